using NatHist.Core.Compute;
using NatHist.Core.Numerics;

namespace NatHist.Methods.Sero.Planning;

/// <summary>How one interval performs at one size.</summary>
/// <param name="Coverage">At each of the probabilities that were asked for, as is <paramref name="ExpectedLength"/>.</param>
/// <param name="MeanCoverage">Over a uniform probability.</param>
/// <param name="Drawn">The coverage at each of <see cref="CoverageWork.DrawnProbabilities"/>; empty for a size that is not drawn.</param>
[GenerateSerializer, Immutable]
internal sealed record Performance(
    BinomialInterval Interval, int Size, double[] Coverage, double[] ExpectedLength, double MeanCoverage, double[] Drawn);

/// <summary>Exact sums over every possible count. A unit is one interval at one size, whose limits serve all probabilities.</summary>
[GenerateSerializer, Immutable]
internal sealed record CoverageWork(BinomialInterval[] Intervals, int[] Sizes, double[] Probabilities, int[] DrawnSizes)
    : IReplicateWork<Performance>
{
    private const double CountsInBatch = 50_000;

    public static double[] DrawnProbabilities { get; } = new Interval(0.002, 0.998).Grid(499);

    public int Count => Intervals.Length * Sizes.Length;

    public int BatchSize => (int)Math.Clamp(CountsInBatch / (Sizes.Max() + Probabilities.Length), 1, 1_000);

    public Performance Run(int index, CancellationToken cancellation)
    {
        var interval = Intervals[index / Sizes.Length];
        var size = Sizes[index % Sizes.Length];
        var outlook = new IntervalOutlook(interval, size);
        BinomialChances ChancesAt(double p)
        {
            cancellation.ThrowIfCancellationRequested();
            return new BinomialChances(size, p);
        }

        var coverages = new double[Probabilities.Length];
        var widths = new double[Probabilities.Length];
        foreach (var (position, chances) in Probabilities.Select(ChancesAt).Index())
        {
            coverages[position] = outlook.Coverage(chances);
            widths[position] = outlook.ExpectedWidth(chances);
        }

        var drawn = DrawnSizes.Contains(size) ? Array.ConvertAll(DrawnProbabilities, p => outlook.Coverage(ChancesAt(p))) : [];
        return new Performance(interval, size, coverages, widths, outlook.MeanCoverage(), drawn);
    }
}

/// <summary>How far the count is from normal, at one size and probability.</summary>
[GenerateSerializer, Immutable]
internal sealed record NormalityRow(int N, double P, double WaldBias, double CramerVonMises);

[GenerateSerializer, Immutable]
internal sealed record NormalityWork(int[] Sizes, double[] Probabilities) : IReplicateWork<NormalityRow>
{
    public int Count => Sizes.Length * Probabilities.Length;

    public int BatchSize => 1_000;

    public NormalityRow Run(int index, CancellationToken cancellation)
    {
        var n = Sizes[index / Probabilities.Length];
        var p = Probabilities[index % Probabilities.Length];

        // The mean of the Wald statistic, to the order of Del Fava's (2007) equation 2.44.
        var (offCentre, variance) = (p - 0.5, n * p * (1 - p));
        var bias = offCentre / Math.Sqrt(variance) * (1 + (3.5 / n) + (4.5 * offCentre * offCentre / variance));
        return new NormalityRow(n, p, bias, new BinomialChances(n, p).CramerVonMises());
    }
}
