using NatHist.Core.Compute;
using NatHist.Core.Numerics;

namespace NatHist.Core.Regression;

/// <summary>Fits a generalised linear model with an intercept by maximum likelihood. Errors come from the expected information.</summary>
/// <remarks>
/// The log-likelihood of a binomial or Poisson model leaves out the binomial coefficient and ln y!. That of a normal model is
/// whole, at the variance RSS/n, while its dispersion is RSS/(n − terms).
/// </remarks>
internal static class Glm
{
    /// <summary>On the calling thread, for the many small fits of a search or a bootstrap.</summary>
    /// <param name="start">Coefficients near the answer, if some are known.</param>
    public static RegressionFit Fit(GlmFamily family, GlmRows rows, double[]? start = null)
    {
        rows = rows.PerTrial();
        if (family.Link == GlmLink.Identity)
        {
            return LeastSquaresFit(new FactorPass().Map(rows, default));
        }

        var basis = DesignBasis.Of(rows.Predictors, rows.Weights!);
        var standard = rows with { Predictors = basis.Apply(rows.Predictors) };
        var first = start is null || basis.Aliased.Length > 0 ? FlatStart(family, standard) : basis.ToPoint(start);
        var search = NewtonSearch.Run(first, point => new GlmPass(family, point, Expected: false).Map(standard, default));
        return NeedsLastPass(family, search)
            ? new RegressionFit(basis, search) { Information = LastPass(family, search).Map(standard, default).Curvature! }
            : new RegressionFit(basis, search);
    }

    /// <summary>Over shards, which return a QR factor, or the log-likelihood, score and information.</summary>
    public static async Task<RegressionFit> Fit(GlmFamily family, GlmRows rows, ICompute compute)
    {
        rows = rows.PerTrial();
        if (family.Link == GlmLink.Identity)
        {
            return LeastSquaresFit(await (await compute.Shard(rows)).Reduce(new FactorPass()));
        }

        var basis = DesignBasis.Of(rows.Predictors, rows.Weights!);
        var standard = rows with { Predictors = basis.Apply(rows.Predictors) };
        var shards = await compute.Shard(standard);
        var first = FlatStart(family, standard);
        var search = await NewtonSearch.RunAsync(first, point => shards.Reduce(new GlmPass(family, point, Expected: false)));
        return NeedsLastPass(family, search)
            ? new RegressionFit(basis, search) { Information = (await shards.Reduce(LastPass(family, search))).Curvature! }
            : new RegressionFit(basis, search);
    }

    private static bool NeedsLastPass(GlmFamily family, NewtonSearch search) =>
        family.StepsByObservedInformation && search.Status == FitStatus.Converged;

    private static GlmPass LastPass(GlmFamily family, NewtonSearch search) => new(family, search.Point, Expected: true);

    private static RegressionFit LeastSquaresFit(QrFactor factor)
    {
        var basis = new DesignBasis(factor, factor.Means.Length - 1);
        double[] point = [factor.Means[^1], .. basis.ResponseCoordinates];
        var information = Array.ConvertAll(point, _ => new double[point.Length]);
        for (var index = 0; index < point.Length; index++)
        {
            information[index][index] = factor.Weight;
        }

        var logLikelihood = -factor.Weight / 2 * (Math.Log(2 * Math.PI * basis.ResidualSumOfSquares / factor.Weight) + 1);
        return new RegressionFit(basis, point, logLikelihood, information)
        {
            Dispersion = factor.Weight > point.Length ? basis.ResidualSumOfSquares / (factor.Weight - point.Length) : double.NaN,
        };
    }

    // No slopes, and about the intercept that fits the mean. Half a count keeps it finite when all responses agree.
    private static double[] FlatStart(GlmFamily family, GlmRows rows)
    {
        var weights = rows.Weights!;
        var total = weights.Sum();
        var count = VectorAlgebra.Dot(weights, rows.Response) + 0.5;
        var start = new double[rows.Predictors.Length + 1];
        if (family.Link == GlmLink.Log)
        {
            start[0] = Math.Log(count / (rows.Offset is { } logs ? VectorAlgebra.Dot(weights, Array.ConvertAll(logs, Math.Exp)) : total));
        }
        else
        {
            start[0] = family.Linked(count / (total + 1)) - (rows.Offset is { } offset ? VectorAlgebra.Dot(weights, offset) / total : 0);
        }

        return start;
    }
}
