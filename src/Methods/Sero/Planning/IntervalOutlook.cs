using NatHist.Core.Numerics;

namespace NatHist.Methods.Sero.Planning;

/// <summary>What an interval will do in a survey of one size, whose count is not yet known.</summary>
/// <remarks>
/// Beta limits are costly, and a large survey has thousands of likely counts. Limits rise with the count, and the width rises to
/// one peak and falls, so only a few counts need their limits.
/// </remarks>
internal sealed class IntervalOutlook(BinomialInterval interval, int size)
{
    // With less spread, the counts at which a limit is cut to 0 still have some chance, and the width has a corner there.
    private const double LeastSmoothDeviation = 16;

    // This far from either end, a sum over the counts is its integral to about 10⁻¹².
    private const int EndCounts = 2_000;
    private const int MiddlePanels = 64;

    private readonly Dictionary<int, Interval> _limits = [];

    /// <summary>No count with any real chance gives a narrower interval.</summary>
    public double LeastWidth(BinomialChances chances) => Math.Min(Limits(chances.First).Width, Limits(chances.Last).Width);

    public double ExpectedWidth(BinomialChances chances)
    {
        // The trapezoid rule is exact to rounding on a smooth bell with four points to a standard deviation.
        var stride = chances.StandardDeviation < LeastSmoothDeviation ? 1 : (int)(chances.StandardDeviation / 4);
        double sum = 0;
        for (var count = chances.First; count <= chances.Last; count += stride)
        {
            sum += chances[count] * Limits(count).Width;
        }

        return stride * sum;
    }

    /// <summary>The chance that the interval is no wider than this.</summary>
    public double Assurance(BinomialChances chances, double width)
    {
        var stride = Math.Max(1, (int)(chances.StandardDeviation / 4));
        var widest = interval.Method == BinomialMethod.Bayes ? (size + interval.PriorB - interval.PriorA) / 2 : size / 2.0;
        bool IsNarrow(int count) => Limits(count).Width <= width;

        // A block whose ends agree is taken whole, unless it holds the count around which the answer may turn twice.
        double sum = 0;
        for (var first = chances.First; first <= chances.Last; first += stride)
        {
            var last = Math.Min(first + stride - 1, chances.Last);
            var atFirst = IsNarrow(first);
            var isUniform = atFirst == IsNarrow(last) && !new Interval(first - 1, last + 1).Contains(widest);
            for (var count = first; count <= last; count++)
            {
                sum += (isUniform ? atFirst : IsNarrow(count)) ? chances[count] : 0;
            }
        }

        // Less than this is only the edge of the counts that were kept.
        return sum < 1e-16 ? 0 : Math.Min(sum, 1);
    }

    public double Coverage(BinomialChances chances)
    {
        var reaching = FirstWhere(chances, limits => limits.Upper >= chances.Probability);
        var past = FirstWhere(chances, limits => limits.Lower > chances.Probability);
        return chances.Chance(count => count >= reaching && count < past);
    }

    /// <summary>The coverage, averaged over a uniform probability.</summary>
    public double MeanCoverage()
    {
        // As a function of p, the chance of a count is a beta density over n + 1.
        double Covered(double count, Interval limits)
        {
            var law = new BetaLaw(count + 1, size - count + 1);
            return law.Cdf(limits.Upper) - law.Cdf(limits.Lower);
        }

        double Sum(int first, int counts) => Enumerable.Range(first, counts).Sum(count => Covered(count, Limits(count)));

        if (size < 3 * EndCounts)
        {
            return Sum(0, size + 1) / (size + 1);
        }

        // Adding 1 makes the tolerance absolute, since under a strong prior the integral can be next to nothing.
        var middle = new Interval(EndCounts - 0.5, size - EndCounts + 0.5);
        var raised = Quadrature.Integrate(count => 1 + Covered(count, interval.For(count, size)), middle, middle.Grid(MiddlePanels), 1e-9);
        return (Sum(0, EndCounts) + (raised - middle.Width) + Sum(size + 1 - EndCounts, EndCounts)) / (size + 1);
    }

    private Interval Limits(int count) => _limits.TryGetValue(count, out var known) ? known : _limits[count] = interval.For(count, size);

    // By bisection. One past the last count if it holds for none.
    private int FirstWhere(BinomialChances chances, Func<Interval, bool> holds)
    {
        var (low, high) = (chances.First, chances.Last + 1);
        while (low < high)
        {
            var middle = low + ((high - low) / 2);
            (low, high) = holds(Limits(middle)) ? (low, middle) : (middle + 1, high);
        }

        return low;
    }
}
