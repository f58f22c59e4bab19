using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Regression;
using NatHist.Methods.Effects.Cox;

namespace NatHist.Methods.Effects.Models;

/// <summary>A regression of any <see cref="Model"/>, whether or not it converged.</summary>
internal sealed record FittedModel(Response Response, RegressionFit Fit)
{
    /// <summary>Null for other models.</summary>
    public CoxModel? Cox { get; private init; }

    /// <summary>The linear predictor. That of a Cox model has the intercept 0.</summary>
    public LinearFit Line => new(Cox is null ? Fit.Coefficients[0] : 0, Fit.Slopes.ToArray());

    /// <param name="counts">The subjects that each row stands for, above 0.</param>
    public static async Task<FittedModel> Of(Response response, double[][] predictors, double[] counts, ICompute compute)
    {
        if (response.Model == Model.Cox)
        {
            var cox = await CoxModel.Of(response, predictors, counts, compute);
            return new FittedModel(response, cox.Fit) { Cox = cox };
        }

        // The likelihood of a constant hazard is that of a Poisson count of 0 or 1, over the time at risk.
        var rows = new GlmRows(predictors, response.Values) { Weights = counts, Offset = response.LogTimeAtRisk };
        var fit = response.Model == Model.Ordinal ? OrdinalModel.Fit(rows, compute) : Glm.Fit(response.Model.Family(), rows, compute);
        return new FittedModel(response, await fit);
    }
}
