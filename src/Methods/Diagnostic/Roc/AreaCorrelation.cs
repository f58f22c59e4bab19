using NatHist.Core.Numerics;

namespace NatHist.Methods.Diagnostic.Roc;

/// <summary>The correlation of two markers' areas, which Hanley and McNeil (1983) give as a table.</summary>
internal static class AreaCorrelation
{
    /// <summary>G(ρ/2)/G(½), for G(x) = ∫₀ˣ exp(−h²/(1 + t))/√(1 − t²) dt and h = Φ⁻¹(area).</summary>
    /// <param name="correlation">The mean of the markers' correlations within the two groups.</param>
    public static double Of(double correlation, double meanArea)
    {
        if (double.IsNaN(correlation) || !Interval.Unit.Surrounds(meanArea))
        {
            return double.NaN;
        }

        var h = StandardNormal.Quantile(meanArea);
        double G(double x) =>
            x * Quadrature.Integrate(s => Math.Exp(-h * h / (1 + (x * s))) / Math.Sqrt(1 - (x * s * x * s)), Interval.Unit, []);

        return G(correlation / 2) / G(0.5);
    }

    /// <summary>The correlation of a sample's two markers; NaN if either is constant.</summary>
    /// <param name="weights">Of the cells, with 0 outside the group.</param>
    public static double OfMarkers(CorrelationKind kind, RankedMarker first, RankedMarker second, double[] weights) =>
        Math.Clamp(kind == CorrelationKind.Pearson ? Pearson(first, second, weights) : Kendall(first, second, weights), -1, 1);

    private static double Pearson(RankedMarker first, RankedMarker second, double[] weights)
    {
        static double[] ValuesOf(RankedMarker marker)
        {
            var unit = EmpiricalRoc.UnitOf(marker.Values);
            return Array.ConvertAll(marker.Ranks, rank => marker.Values[rank] / unit);
        }

        var (x, y) = (ValuesOf(first), ValuesOf(second));
        var (ofX, ofY) = (EmpiricalRoc.MomentsOf(x, weights), EmpiricalRoc.MomentsOf(y, weights));
        var products = weights.Select((weight, cell) => weight * (x[cell] - ofX.Mean) * (y[cell] - ofY.Mean)).Sum();
        return products / Math.Sqrt(ofX.SquaredDeviations) / Math.Sqrt(ofY.SquaredDeviations);
    }

    // Tau-b. The cells are taken in order of the first marker, so those of lower rank are already in the tree of the second.
    private static double Kendall(RankedMarker first, RankedMarker second, double[] weights)
    {
        var earlier = new RunningCounts(second.Values.Length);
        int[] cells = [.. Enumerable.Range(0, weights.Length).Where(cell => weights[cell] > 0).OrderBy(cell => first.Ranks[cell])];
        double excess = 0;
        var entered = 0;
        foreach (var cell in cells)
        {
            for (; first.Ranks[cells[entered]] < first.Ranks[cell]; entered++)
            {
                earlier.Add(second.Ranks[cells[entered]], weights[cells[entered]]);
            }

            var concordant = earlier.Below(second.Ranks[cell]);
            var discordant = earlier.Below(second.Values.Length) - earlier.Below(second.Ranks[cell] + 1);
            excess += weights[cell] * (concordant - discordant);
        }

        return excess / Math.Sqrt(UntiedPairs(first, weights) * UntiedPairs(second, weights));
    }

    private static double UntiedPairs(RankedMarker marker, double[] weights)
    {
        var ties = new double[marker.Values.Length];
        for (var cell = 0; cell < weights.Length; cell++)
        {
            ties[marker.Ranks[cell]] += weights[cell];
        }

        var total = ties.Sum();
        return ties.Sum(tie => tie * (total - tie)) / 2;
    }

    /// <summary>A Fenwick tree of counts by rank.</summary>
    private sealed class RunningCounts(int ranks)
    {
        private readonly double[] _sums = new double[ranks + 1];

        public void Add(int rank, double count)
        {
            for (var node = rank + 1; node < _sums.Length; node += node & -node)
            {
                _sums[node] += count;
            }
        }

        public double Below(int rank)
        {
            double total = 0;
            for (var node = rank; node > 0; node -= node & -node)
            {
                total += _sums[node];
            }

            return total;
        }
    }
}
