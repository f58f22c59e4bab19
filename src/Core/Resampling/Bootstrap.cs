using NatHist.Core.Numerics;
using NatHist.Core.Randomness;

namespace NatHist.Core.Resampling;

/// <summary>The nonparametric bootstrap (Efron and Tibshirani 1993). A replicate that gave no value is NaN, and is left out.</summary>
internal static class Bootstrap
{
    /// <summary>How often each subject is drawn, in as many draws with replacement as there are subjects.</summary>
    public static double[] Counts(int subjects, RandomStream random)
    {
        var counts = new double[subjects];
        for (var draw = 0; draw < subjects; draw++)
        {
            counts[(int)(random.Uniform() * subjects)]++;
        }

        return counts;
    }

    public static double StandardError(IEnumerable<double> replicates) => Moments.Of(Defined(replicates)).StandardDeviation;

    /// <summary>The limits are the (B + 1)·α-th smallest values, interpolated.</summary>
    public static Interval PercentileInterval(IEnumerable<double> replicates, double level)
    {
        var sorted = Defined(replicates);
        Array.Sort(sorted);
        return new Interval(Quantile(sorted, (1 - level) / 2), Quantile(sorted, (1 + level) / 2));
    }

    /// <summary>The (B + 1)·share-th smallest value, interpolated; NaN for fewer than two. The values may be infinite.</summary>
    public static double Quantile(ReadOnlySpan<double> sorted, double share)
    {
        if (sorted.Length < 2 || double.IsNaN(share))
        {
            return double.NaN;
        }

        var rank = (sorted.Length + 1) * share;
        var whole = (int)rank;
        var below = sorted[Math.Clamp(whole - 1, 0, sorted.Length - 1)];
        var above = sorted[Math.Min(whole, sorted.Length - 1)];
        return rank == whole || double.IsInfinity(below) ? below : below + ((rank - whole) * (above - below));
    }

    private static double[] Defined(IEnumerable<double> replicates) => [.. replicates.Where(value => !double.IsNaN(value))];
}
