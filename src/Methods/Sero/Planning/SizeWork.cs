using NatHist.Core.Compute;
using NatHist.Core.Numerics;

namespace NatHist.Methods.Sero.Planning;

/// <summary>The sera for one stratum and interval, and what a simple random sample of that many would give.</summary>
/// <param name="Widths">The nominal width at each of the <paramref name="CurveSizes"/>.</param>
[GenerateSerializer, Immutable]
internal sealed record SampleSize(
    BinomialInterval Interval, Stratum Stratum, int Size, double Width, double Coverage, double Assurance,
    int[] CurveSizes, double[] Widths);

/// <param name="Allocated">Each stratum's size, if an allocation has settled it; otherwise each is found by itself.</param>
[GenerateSerializer, Immutable]
internal sealed record SizeWork(BinomialInterval[] Intervals, Stratum[] Strata, SizeGoal Goal, int[]? Allocated)
    : IReplicateWork<SampleSize>
{
    private const int CurvePoints = 200;

    public int Count => Intervals.Length * Strata.Length;

    public SampleSize Run(int index, CancellationToken cancellation)
    {
        var interval = Intervals[index / Strata.Length];
        var stratum = Strata[index % Strata.Length];
        var size = Allocated?[index % Strata.Length] ?? Goal.Size(interval, stratum.Prevalence, stratum.Population, cancellation);
        var outlook = new IntervalOutlook(interval, size);
        var chances = new BinomialChances(size, Goal.Assay.Apparent(stratum.Prevalence));
        int[] curve = [.. new Interval(1, 2.0 * size).Grid(Math.Min(CurvePoints, 2 * size)).Select(point => (int)Math.Round(point))];
        double WidthAt(int sera) => Goal.NominalWidth(interval, stratum.Prevalence, sera);

        return new SampleSize(
            interval, stratum, size, WidthAt(size), outlook.Coverage(chances), outlook.Assurance(chances, Goal.ApparentWidth),
            curve, [.. curve.Select(WidthAt)]);
    }
}
