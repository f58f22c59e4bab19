using System.Runtime.CompilerServices;
using NatHist.Core.Numerics;

namespace NatHist.Methods.Diagnostic.Roc;

/// <summary>The area under an observed ROC curve, and its variances. Each takes one pass over the distinct values.</summary>
internal sealed class EmpiricalRoc
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public EmpiricalRoc(ValueCounts counts)
    {
        // These sums are of halves of whole numbers below 2⁵², and so are exact.
        double healthyBelow = 0, diseased = 0, orderedPairs = 0;
        for (var value = 0; value < counts.Values.Length; value++)
        {
            orderedPairs += counts.Diseased[value] * (healthyBelow + (counts.Healthy[value] * 0.5));
            healthyBelow += counts.Healthy[value];
            diseased += counts.Diseased[value];
        }

        Counts = counts;
        Healthy = healthyBelow;
        Diseased = diseased;
        Area = orderedPairs / (Healthy * Diseased);
    }

    public ValueCounts Counts { get; }

    public double Healthy { get; }

    public double Diseased { get; }

    /// <summary>P(diseased > healthy) + ½P(tie); NaN if a group is empty.</summary>
    public double Area { get; }

    public double SmallerGroup => Math.Min(Healthy, Diseased);

    /// <summary>That of the groups' moments.</summary>
    public double Unit => UnitOf(Counts.Values);

    public Moments HealthyMoments => MomentsOf(Counts.Values, Counts.Healthy, Unit);

    public Moments DiseasedMoments => MomentsOf(Counts.Values, Counts.Diseased, Unit);

    /// <summary>A power of 2 of the size of these values. Dividing by it is exact, and keeps their squares within range.</summary>
    public static double UnitOf(double[] sorted) =>
        Math.ScaleB(1, Math.Clamp(Math.ILogB(Math.MaxMagnitude(sorted[0], sorted[^1])), -1_000, 1_000));

    /// <summary>Of values that stand for so many subjects each. Centring on one of them keeps a constant's variance exactly 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Moments MomentsOf(ReadOnlySpan<double> values, ReadOnlySpan<double> counts, double unit = 1)
    {
        var scale = 1 / unit;
        var origin = scale * values[Math.Max(counts.IndexOfAnyExcept(0.0), 0)];
        double total = 0, sum = 0, squares = 0;
        for (var i = 0; i < values.Length; i++)
        {
            total += counts[i];
            sum += counts[i] * ((scale * values[i]) - origin);
        }

        var mean = origin + (sum / total);
        for (var i = 0; i < values.Length; i++)
        {
            var deviation = (scale * values[i]) - mean;
            squares += counts[i] * deviation * deviation;
        }

        return new Moments((long)total, mean, squares);
    }

    /// <summary>At each value, the share of the other group that a subject there orders correctly, ties counting half.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Placements(bool ofDiseased)
    {
        var others = ofDiseased ? Counts.Healthy : Counts.Diseased;
        var placements = GC.AllocateUninitializedArray<double>(others.Length);
        double below = 0;
        for (var value = 0; value < others.Length; value++)
        {
            var beaten = below + (others[value] * 0.5);
            placements[value] = ofDiseased ? beaten / Healthy : (Diseased - beaten) / Diseased;
            below += others[value];
        }

        return placements;
    }

    /// <summary>NaN for a group of one.</summary>
    public double Variance(AreaVariance formula)
    {
        if (SmallerGroup < 2)
        {
            return double.NaN;
        }

        if (formula == AreaVariance.Delong)
        {
            return DeLongVariance();
        }

        // Q₁ − A² and Q₂ − A², for Q₁ = A/(2 − A) and Q₂ = 2A²/(1 + A), in a form that cannot round below 0.
        var twoDiseased = Area * (1 - Area) * (1 - Area) / (2 - Area);
        var twoHealthy = Area * Area * (1 - Area) / (1 + Area);
        return ((Area * (1 - Area)) + ((Diseased - 1) * twoDiseased) + ((Healthy - 1) * twoHealthy)) / (Diseased * Healthy);
    }

    /// <summary>The rank-sum statistic as a normal deviate, corrected for ties but not for continuity.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double WilcoxonDeviate()
    {
        // n³ − n − Σ(t³ − t) = Σt(n − t)(n + t), which loses no digits when nearly all are tied.
        var n = Healthy + Diseased;
        double untied = 0;
        for (var value = 0; value < Counts.Values.Length; value++)
        {
            var tie = Counts.Healthy[value] + Counts.Diseased[value];
            untied += tie * (n - tie) * (n + tie);
        }

        return (Area - 0.5) * Healthy * Diseased / Math.Sqrt(Healthy * Diseased * untied / (12 * n * (n - 1)));
    }

    // The placements of either group have the area as their mean.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double DeLongVariance()
    {
        double healthyBelow = 0, diseasedAbove = Diseased, ofDiseased = 0, ofHealthy = 0;
        for (var value = 0; value < Counts.Values.Length; value++)
        {
            var (healthy, diseased) = (Counts.Healthy[value], Counts.Diseased[value]);
            var diseasedGap = ((healthyBelow + (healthy * 0.5)) / Healthy) - Area;
            var healthyGap = ((diseasedAbove - (diseased * 0.5)) / Diseased) - Area;
            ofDiseased += diseased * diseasedGap * diseasedGap;
            ofHealthy += healthy * healthyGap * healthyGap;
            healthyBelow += healthy;
            diseasedAbove -= diseased;
        }

        return (ofDiseased / (Diseased - 1) / Diseased) + (ofHealthy / (Healthy - 1) / Healthy);
    }
}
