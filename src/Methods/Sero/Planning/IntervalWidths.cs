using NatHist.Core.Numerics;

namespace NatHist.Methods.Sero.Planning;

/// <summary>What an interval will do in a survey whose count is not yet known.</summary>
/// <remarks>
/// Beta limits are costly, and a large survey has thousands of likely counts. Limits rise with the count, and the width rises to
/// one peak and falls, so only a few counts need their limits.
/// </remarks>
internal sealed class IntervalWidths(BinomialInterval interval, int size, double probability)
{
    private readonly BinomialChances _chances = new(size, probability);

    /// <summary>No count with any real chance gives a narrower interval.</summary>
    public double Least => Math.Min(Width(_chances.First), Width(_chances.Last));

    // The trapezoid rule is exact to rounding on a smooth bell with four points to a standard deviation.
    private int Stride => Math.Max(1, (int)(_chances.StandardDeviation / 4));

    public double Expected()
    {
        double sum = 0;
        for (var count = _chances.First; count <= _chances.Last; count += Stride)
        {
            sum += _chances[count] * Width(count);
        }

        return Stride * sum;
    }

    /// <summary>The chance that the interval is no wider than this.</summary>
    public double Assurance(double width)
    {
        var widest = interval.Method == BinomialMethod.Bayes ? (size + interval.PriorB - interval.PriorA) / 2 : size / 2.0;
        return ChanceByBlocks(count => Width(count) <= width, widest);
    }

    public double Coverage() => ChanceByBlocks(count => interval.For(count, size).Contains(probability), _chances.Mean);

    private double Width(int count) => interval.For(count, size).Width;

    // A block whose ends agree is taken whole, unless it holds the count around which the answer may turn twice.
    private double ChanceByBlocks(Func<int, bool> happens, double turn)
    {
        double sum = 0;
        for (var first = _chances.First; first <= _chances.Last; first += Stride)
        {
            var last = Math.Min(first + Stride - 1, _chances.Last);
            var atFirst = happens(first);
            var isUniform = first == last || (atFirst == happens(last) && !new Interval(first - 1, last + 1).Contains(turn));
            for (var count = first; count <= last; count++)
            {
                sum += (isUniform ? atFirst : happens(count)) ? _chances[count] : 0;
            }
        }

        // Less than this is only the edge of the counts that were kept.
        return sum < 1e-16 ? 0 : Math.Min(sum, 1);
    }
}
