using NatHist.Core.Numerics;

namespace NatHist.Core.Resampling;

internal enum IntervalMethod
{
    Percentile,
    Basic,
    Normal,
    Student,
    Bc,
    Bca,
}

/// <summary>The replicates θ* of one estimate θ, and the intervals that they give (Efron and Tibshirani 1993).</summary>
internal sealed class BootstrapDistribution
{
    // Sums in another order can give the same value with other last bits.
    private const double TieTolerance = 1e-12;

    private readonly double _estimate;
    private readonly double[] _sorted;
    private readonly Moments _moments;

    /// <param name="replicates">Those that are NaN are left out.</param>
    public BootstrapDistribution(double estimate, IEnumerable<double> replicates)
    {
        _estimate = estimate;
        _sorted = SortedValues(replicates);
        _moments = Moments.Of(_sorted);
    }

    /// <summary>The replicates that gave a value, in increasing order.</summary>
    public ReadOnlySpan<double> Values => _sorted;

    /// <summary>The replicates' standard deviation; NaN if any is infinite.</summary>
    public double StandardError => _moments.StandardDeviation;

    public double Bias => _moments.Mean - _estimate;

    /// <summary>The share of the replicates below θ, with ties counting half.</summary>
    public double ShareBelow => _sorted.Sum(value => Tie(value, _estimate) ? 0.5 : value < _estimate ? 1 : 0) / _sorted.Length;

    /// <summary>The analytic error of θ, for <see cref="IntervalMethod.Student"/>.</summary>
    public double AnalyticError { get; init; } = double.NaN;

    /// <summary>(θ* − θ)/SE* of each replicate, for <see cref="IntervalMethod.Student"/>.</summary>
    public double[] Pivots { get; init => field = SortedValues(value); } = [];

    /// <summary>The jackknife's a, for <see cref="IntervalMethod.Bca"/>.</summary>
    public double Acceleration { get; init; } = double.NaN;

    /// <summary>The share of the double bootstrap's percentile intervals that hold θ.</summary>
    public double Coverage { get; init; } = double.NaN;

    public static bool Tie(double first, double second) =>
        first == second || (double.IsFinite(first - second) && Math.Abs(first - second) <= TieTolerance * Math.Abs(second));

    /// <summary>A limit that the method cannot give is NaN.</summary>
    public Interval Limits(IntervalMethod method, double level) =>
        new(Limit(method, (1 - level) / 2), Limit(method, (1 + level) / 2));

    private static double[] SortedValues(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Where(value => !double.IsNaN(value))];
        Array.Sort(sorted);
        return sorted;
    }

    private double Limit(IntervalMethod method, double tail) => method switch
    {
        IntervalMethod.Percentile => Bootstrap.Quantile(_sorted, tail),
        IntervalMethod.Basic => (2 * _estimate) - Bootstrap.Quantile(_sorted, 1 - tail),
        IntervalMethod.Normal => _estimate + (StandardNormal.Quantile(tail) * StandardError),
        IntervalMethod.Student => _estimate - (AnalyticError * Bootstrap.Quantile(Pivots, 1 - tail)),
        IntervalMethod.Bc => BiasCorrected(tail, acceleration: 0),
        _ => BiasCorrected(tail, Acceleration),
    };

    // Q(Φ(z₀ + w/(1 − aw))), with w = z₀ + Φ⁻¹(tail).
    private double BiasCorrected(double tail, double acceleration)
    {
        var shareBelow = ShareBelow;
        if (!Interval.Unit.Surrounds(shareBelow) || double.IsNaN(acceleration))
        {
            return double.NaN;
        }

        var z0 = StandardNormal.Quantile(shareBelow);
        var w = z0 + StandardNormal.Quantile(tail);

        // Past the pole at aw = 1 the formula would jump to the other tail.
        var share = acceleration * w < 1 ? StandardNormal.Cdf(z0 + (w / (1 - (acceleration * w)))) : w > 0 ? 1 : 0;
        return Bootstrap.Quantile(_sorted, share);
    }
}
