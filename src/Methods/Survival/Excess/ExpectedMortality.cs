using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Methods.Survival.Data;
using NatHist.Methods.Survival.Hazard;

namespace NatHist.Methods.Survival.Excess;

/// <summary>What the general population would have suffered in the cohort's place, known at the times that were asked for.</summary>
internal sealed class ExpectedMortality
{
    private readonly SumRates _work;
    private readonly RateSums _sums;
    private readonly double[] _cumulative;
    private readonly double _lastExit;

    private ExpectedMortality(SumRates work, RateSums sums, double lastExit)
    {
        _work = work;
        _sums = sums;
        _lastExit = lastExit;
        double total = 0;
        _cumulative = Array.ConvertAll(sums.Increments, increment => total += increment);
    }

    public double Events => _sums.ExpectedEvents;

    /// <param name="times">Where the cumulative hazard will be wanted, besides entries and exits.</param>
    public static async Task<ExpectedMortality> Sum(
        ICompute compute, IShards<FollowUp> shards, RiskHistory history, PopulationRates[] strata, double[] times, WindowEdges windows)
    {
        compute.BeginStage("Summing the population's rates");
        var grid = TimeAxis.Union([0, .. history.Sets.Times, .. times, .. windows.Edges]);
        var work = new SumRates(strata, grid, Array.ConvertAll(grid, time => history.At(time).AtRisk), windows);
        return new ExpectedMortality(work, await shards.Reduce(work), history.Span.Upper);
    }

    /// <summary>The edges that smoothing at these times needs.</summary>
    public static WindowEdges EdgesFor(Smoother smoother, IEnumerable<double> times)
    {
        var windows = times.Where(smoother.Support.Contains).Select(time => WindowOf(smoother, time));
        var edges = TimeAxis.Union([.. windows.SelectMany(ends => new[] { ends.Lower, ends.Upper })]);
        return new WindowEdges(edges, smoother.Bandwidth, smoother.Powers);
    }

    /// <summary>Q, the sum of the rates of those at risk.</summary>
    public double RateSumAt(double time) => _sums.AtTimes[_work.Grid.CountBefore(time)];

    /// <summary>Θ; NaN past the last exit.</summary>
    public double CumulativeHazardAt(double time) => time > _lastExit ? double.NaN : _cumulative[_work.Grid.CountBefore(time)];

    /// <summary>∫ K_t((t − u)/b)/b dΘ(u) over the support.</summary>
    public double SmoothedHazardAt(Smoother smoother, double time)
    {
        if (!smoother.Support.Contains(time))
        {
            return double.NaN;
        }

        var (edges, _, powers) = _work.Windows;
        var window = smoother.WindowAt(time);
        var ends = WindowOf(smoother, time);
        double sum = 0;
        for (var stretch = edges.CountBefore(ends.Lower); edges[stretch] < ends.Upper; stretch++)
        {
            sum += window.Weigh(_sums.Moments.AsSpan(stretch * powers, powers), edges[stretch]);
        }

        return sum;
    }

    private static Interval WindowOf(Smoother smoother, double time) =>
        new Interval(time - smoother.Bandwidth, time + smoother.Bandwidth).Intersect(smoother.Support);
}
