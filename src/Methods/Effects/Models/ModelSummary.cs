using MathNet.Numerics;
using NatHist.Core.Numerics;
using NatHist.Core.Results;

namespace NatHist.Methods.Effects.Models;

internal sealed record Coefficient(string Term, Effect Effect, double PValue, bool IsLogRatio);

/// <summary>The coefficients and the measures of fit of a regression that converged.</summary>
/// <param name="terms">The names of its predictors.</param>
internal sealed class ModelSummary(FittedModel fitted, string[] terms, double[] counts, double level)
{
    public const string Intercept = "intercept";

    public Coefficient[] Coefficients => field ??= ListCoefficients();

    /// <summary>Without intercept or cuts.</summary>
    public Coefficient[] Slopes => Model == Model.Ordinal ? Coefficients[..terms.Length] : Coefficients[^terms.Length..];

    /// <summary>Whole: with the −ln y! of a Poisson model, and that of the times for an exponential one.</summary>
    public double LogLikelihood => fitted.Fit.LogLikelihood - Model switch
    {
        Model.Poisson => VectorAlgebra.Dot(counts, Array.ConvertAll(Values, count => SpecialFunctions.GammaLn(count + 1))),
        Model.Exponential => VectorAlgebra.Dot(counts.Times(Values), fitted.Response.LogTimeAtRisk),
        _ => 0,
    };

    public double Subjects => counts.Sum();

    public double Events => Model is Model.Linear or Model.Ordinal ? double.NaN : VectorAlgebra.Dot(counts, Values);

    private Model Model => fitted.Response.Model;

    private double[] Values => fitted.Response.Values;

    public ResultTable CoefficientTable(string name, string caption) => ResultTable.From(
        name,
        caption,
        from row in Coefficients
        let effect = row.Effect
        let statistic = effect.Estimate / effect.StdError
        select new CoefficientRow(row.Term, effect.Cells(), statistic, row.PValue, effect.RatioCells(row.IsLogRatio)));

    public ResultTable FitTable()
    {
        // The variance of a linear model is a parameter too.
        var parameters = fitted.Fit.Point.Length + (Model == Model.Linear ? 1 : 0);
        var logLikelihood = LogLikelihood;
        var row = new FitRow(Subjects, Events, parameters, logLikelihood, 2 * (parameters - logLikelihood), Converged: true);
        return ResultTable.From("fit", "The subjects, and how well the model fits them.", row);
    }

    private Coefficient[] ListCoefficients()
    {
        var fit = fitted.Fit;
        var df = Model == Model.Linear ? Subjects - fit.Point.Length : double.PositiveInfinity;
        var critical = StudentT.CriticalValue(level, df);
        var constants = fit.Coefficients.Length - terms.Length;

        Coefficient At(int index, string term, bool isCut = false)
        {
            var effect = Effect.Wald(isCut ? -fit.Coefficients[index] : fit.Coefficients[index], fit.StandardError(index), critical);
            var pValue = StudentT.TwoSidedTail(effect.Estimate / effect.StdError, df);
            return new Coefficient(term, effect, pValue, !isCut && Model.RatioName() is not null);
        }

        var slopes = terms.Select((term, index) => At(constants + index, term));
        return Model switch
        {
            Model.Ordinal => [.. slopes, .. Enumerable.Range(0, constants).Select(cut => At(cut, $"cut:{cut + 1}", isCut: true))],
            Model.Cox => [.. slopes],
            _ => [At(0, Intercept), .. slopes],
        };
    }

    private sealed record CoefficientRow(string Term, NamedCell[] Effect, double Statistic, double PValue, NamedCell[] Ratio);

    private sealed record FitRow(double N, double Events, int Parameters, double LogLikelihood, double Aic, bool Converged);
}
