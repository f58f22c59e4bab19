using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Optimisation;
using NatHist.Core.Randomness;
using NatHist.Core.Resampling;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Likelihood;

namespace NatHist.Methods.History.Mle;

/// <summary>Climbs from each starting point, on a sample of the women.</summary>
[GenerateSerializer, Immutable]
internal sealed record ClimbFromStart(ParameterSpace Space, Women Sample, double[][] Starts) : IReplicateWork<Maximum>
{
    private const int MostCases = 3_000;
    private const int MostOthers = 4_000;

    /// <summary>A case-cohort sample. Cases hold nearly all the information, so the others are thinned more, and weighted up.</summary>
    public static Women SampleOf(Women women)
    {
        var weights = new double[women.RowCount];
        foreach (var stratum in Enumerable.Range(0, women.RowCount).GroupBy(woman => women.Outcomes[woman] != Outcome.None))
        {
            int[] members = [.. stratum];
            var kept = Math.Min(members.Length, stratum.Key ? MostCases : MostOthers);
            var weight = (double)members.Length / kept;
            for (var i = 0; i < kept; i++)
            {
                weights[members[(int)((i + 0.5) * weight)]] = weight;
            }
        }

        return women.Reweighted(weights);
    }

    public Maximum Run(int index, CancellationToken cancellation) =>
        new Maximiser { Tolerance = 1e-3, MostEvaluations = 150 }.RunInProcess(Space, Sample, Starts[index], null, cancellation);
}

/// <summary>Fits the model to a resample of the women.</summary>
[GenerateSerializer, Immutable]
internal sealed record RefitResample(ParameterSpace Space, Women Women, double[] Start, double[][]? Curvature, StreamKey Key)
    : IReplicateWork<Maximum>
{
    public Maximum Run(int index, CancellationToken cancellation)
    {
        // This tolerance leaves each estimate within a two-hundredth of a standard error of its maximum.
        var resample = Women.Reweighted(Bootstrap.Counts(Women.RowCount, Key.StreamAt(index)));
        return new Maximiser { Tolerance = 1e-5 }.RunInProcess(Space, resample, Start, Curvature, cancellation);
    }
}

internal static class NestedSearch
{
    /// <summary>A whole search inside one unit of work, where every pass is over by the time that it returns.</summary>
    public static Maximum RunInProcess(
        this Maximiser maximiser, ParameterSpace space, Women women, double[] start, double[][]? curvature, CancellationToken cancellation)
    {
        var shards = new InProcessCompute(cancellation).Shard(women).GetAwaiter().GetResult();
        return maximiser.Run(space.ObjectiveOn(shards), start, curvature).GetAwaiter().GetResult();
    }
}
