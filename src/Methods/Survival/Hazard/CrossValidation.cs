using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Methods.Survival.Curves;
using NatHist.Methods.Survival.Data;

namespace NatHist.Methods.Survival.Hazard;

[GenerateSerializer, Immutable]
internal sealed record BandwidthScore(double Bandwidth, double Score);

/// <summary>
/// Scores each bandwidth by ∫ĥ² − 2 Σ w_j(t_i)·ΔH_i·ΔH_j over pairs of distinct event times, which estimates the integrated
/// squared error up to a constant.
/// </summary>
/// <param name="Jumps">Those within the support.</param>
[GenerateSerializer, Immutable]
internal sealed record ScoreBandwidths(
    Jumps Jumps, Smoother Smoother, double[] Candidates, Interval Range, int Points, BandwidthCriterion Criterion)
    : IReplicateWork<BandwidthScore>
{
    private const int TimesInBatch = 500_000;

    public int BatchSize => Math.Max(1, TimesInBatch / (Jumps.Times.Length + Points));

    public BandwidthScore Run(int index, CancellationToken cancellation)
    {
        var smoother = Smoother with { Bandwidth = Candidates[index] };
        var pairs = Criterion == BandwidthCriterion.Printed
            ? SumOverPairs(smoother with { Boundary = BoundaryCorrection.None }, smoother.Support)
            : SumOverPairs(smoother, Range);
        return new BandwidthScore(smoother.Bandwidth, IntegralOfSquare(smoother) - (2 * pairs));
    }

    private double IntegralOfSquare(Smoother smoother)
    {
        var sliding = new SlidingSums(Jumps, smoother.Powers);
        double sum = 0;
        foreach (var (index, time) in Range.Grid(Points).Index())
        {
            var hazard = smoother.Support.Contains(time) ? sliding.Weigh(smoother.WindowAt(time)) : 0;
            sum += hazard * hazard * (index == 0 || index == Points - 1 ? 0.5 : 1);
        }

        return sum * Range.Width / (Points - 1);
    }

    private double SumOverPairs(Smoother smoother, Interval range)
    {
        var sliding = new SlidingSums(Jumps, smoother.Powers);
        var scored = Jumps.Times.Within(range);
        double sum = 0;
        for (var i = scored.Start.Value; i < scored.End.Value; i++)
        {
            var window = smoother.WindowAt(Jumps.Times[i]);
            sum += Jumps.Sizes[i] * (sliding.Weigh(window) - (window.WeightOf(Jumps.Times[i]) * Jumps.Sizes[i]));
        }

        return sum;
    }
}

/// <summary>The moments of the jumps in a window that only moves forward, so that each sum costs the same however wide it is.</summary>
internal sealed class SlidingSums(Jumps jumps, int powers)
{
    private readonly double[] _moments = new double[powers];
    private double _origin = double.NegativeInfinity;
    private int _first;
    private int _end;

    public double Weigh(Window window)
    {
        var reach = window.Reach;

        // Powers about a distant origin would cancel. Summing afresh once in each bandwidth also sheds the rounding of removals.
        if (window.Time > _origin + (window.Bandwidth / 2))
        {
            _origin = window.Time + (window.Bandwidth / 2);
            _first = _end = jumps.Times.CountBefore(reach.Lower);
            Array.Clear(_moments);
        }

        for (; _end < jumps.Times.Length && jumps.Times[_end] <= reach.Upper; _end++)
        {
            Add(jumps.Sizes[_end], (jumps.Times[_end] - _origin) / window.Bandwidth);
        }

        for (; _first < _end && jumps.Times[_first] < reach.Lower; _first++)
        {
            Add(-jumps.Sizes[_first], (jumps.Times[_first] - _origin) / window.Bandwidth);
        }

        return _first == _end ? 0 : window.Weigh(_moments, _origin);
    }

    private void Add(double mass, double position)
    {
        foreach (ref var moment in _moments.AsSpan())
        {
            moment += mass;
            mass *= position;
        }
    }
}
