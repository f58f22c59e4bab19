using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Optimisation;
using NatHist.Core.Regression;
using NatHist.Methods.Effects.Models;

namespace NatHist.Methods.Effects.Cox;

/// <summary>A proportional hazards model, fitted by partial likelihood over shards of time.</summary>
/// <param name="Rows">Their predictors are in the fit's basis.</param>
/// <param name="NullLogLikelihood">With every coefficient at 0.</param>
internal sealed record CoxModel(CoxRows Rows, PartialLikelihood Likelihood, RegressionFit Fit, double NullLogLikelihood)
{
    // A risk set this many times smaller than one of a later time has only half its digits left, if it was found by subtraction.
    private const double LargestFall = 1e8;

    /// <summary>By running sums, and once more without them if taking out the late entries cost too many digits.</summary>
    public static async Task<CoxModel> Of(Response response, double[][] predictors, double[] counts, ICompute compute)
    {
        var cox = await Of(CoxRows.Of(response, predictors, counts), response.Ties, compute);
        return cox.Rows.Weights.Any(weight => weight < 0) && !(cox.Fit.HasMaximum && cox.KeepsItsDigits())
            ? await Of(CoxRows.Of(response, predictors, counts, withEnds: true), response.Ties, compute)
            : cox;
    }

    /// <param name="rows">The model takes them over, and overwrites their predictors.</param>
    public static async Task<CoxModel> Of(CoxRows rows, Ties ties, ICompute compute)
    {
        // Each subject counts once, though one who enters late has two changes.
        var subjects = rows.Weights.Min() < 0 ? Array.ConvertAll(rows.Weights, weight => Math.Max(weight, 0)) : rows.Weights;
        var basis = DesignBasis.Of(rows.Predictors, subjects);
        rows = rows with { Predictors = basis.Apply(rows.Predictors, overwrite: true) };
        var likelihood = new PartialLikelihood(await compute.Shard(rows), rows.RowCount > rows.ShardSize, ties);
        var search = await NewtonSearch.RunAsync(new double[basis.Rank], point => likelihood.At(point));
        return new CoxModel(rows, likelihood, new RegressionFit(basis, search), search.FirstValue);
    }

    /// <summary>The risk sets of all times at the fitted coefficients.</summary>
    public RiskSums Sums(Workspace workspace) => new(Rows, Fit.Point, later: 0, workspace);

    /// <summary>Breslow's estimate, whatever the rule for ties.</summary>
    public Baseline Baseline()
    {
        using var workspace = new Workspace();
        var sums = Sums(workspace);
        var hazards = new double[Rows.RowCount];
        var cumulative = 0.0;
        for (var step = 0; step < hazards.Length; step++)
        {
            hazards[step] = cumulative += sums.EventCounts[^(step + 1)] / sums.AtRisk[^(step + 1)];
        }

        double[] times = [.. Rows.Times];
        Array.Reverse(times);
        return new Baseline(new StepFunction(times, hazards), VectorAlgebra.Dot(Fit.Slopes, Fit.Basis.Means));
    }

    private bool KeepsItsDigits()
    {
        using var workspace = new Workspace();
        var peak = 0.0;
        foreach (var risk in Sums(workspace).AtRisk)
        {
            peak = Math.Max(peak, risk);
            if (!(peak < LargestFall * risk))
            {
                return false;
            }
        }

        return true;
    }
}

internal sealed record PartialLikelihood(IShards<CoxRows> Shards, bool HasSeveralShards, Ties Ties)
{
    /// <param name="timeWeights">Multiplies the score and the information of each event time, latest first.</param>
    public async Task<Evaluation> At(double[] point, double[]? timeWeights = null)
    {
        List<RiskTotals> later = [RiskTotals.None(point.Length)];
        foreach (var part in HasSeveralShards ? await Shards.Reduce(new TotalsPass(point)) : [])
        {
            later.Add(later[^1].Plus(part));
        }

        return await Shards.Reduce(new CoxPass(point, Ties, [.. later], timeWeights));
    }
}

/// <summary>A function that is 0 before the first time, and holds each value from its own time up to the next.</summary>
internal sealed record StepFunction(double[] Times, double[] Values)
{
    public double At(double time)
    {
        var found = Array.BinarySearch(Times, time);
        var last = found >= 0 ? found : ~found - 1;
        return last < 0 ? 0 : Values[last];
    }
}

/// <summary>The cumulative hazard at the linear predictor <paramref name="Centre"/>. That at 0 can overflow.</summary>
internal sealed record Baseline(StepFunction CumulativeHazard, double Centre);
