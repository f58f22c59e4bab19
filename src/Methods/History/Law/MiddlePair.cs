using MathNet.Numerics;
using NatHist.Core.Numerics;

namespace NatHist.Methods.History.Law;

/// <summary>The chance that the mean of the middle two of 2k ages lies in a stretch from L to U, with or without ties.</summary>
/// <remarks>
/// Let X be the lower of the two, G the law of the ages, F = Gᵏ and H = (1 − G)ᵏ. For y above x, X is at x and the other is above y
/// with chance C(2k, k)·dF(x)·H(y). The mean is in the stretch if the other lies between 2L − X and 2U − X.
/// </remarks>
/// <param name="half">k.</param>
/// <param name="splits">C(2k, k).</param>
internal struct MiddlePair(DiagnosisAges ages, int half, double splits, Interval median)
{
    // Half the span of all ages.
    private const double FarthestYears = 64;

    // A piece that holds less than this share of the sum so far is not divided.
    private const double Negligible = 0.002;

    // X counts as evenly spread where neither half of a piece has more than this share of it.
    private const double MostInHalf = 0.6;

    // The chance so far, over C(2k, k).
    private double _sum;

    /// <param name="shares">G(L) and G(U).</param>
    public double Chance(Interval shares)
    {
        _sum = Math.Max((LowerWithin(shares) / splits) - OtherTooHigh(shares), 0);
        var start = median.Lower - FarthestYears;
        Add(new Interval(start, median.Lower), new Interval(AllBelow(start), Power(shares.Lower)), isEven: false);
        return splits * _sum;
    }

    // From the nearer tail, where small chances keep their digits.
    private readonly double LowerWithin(Interval shares) => shares.Middle <= 0.5
        ? SpecialFunctions.BetaRegularized(half, half + 1, shares.Upper) - SpecialFunctions.BetaRegularized(half, half + 1, shares.Lower)
        : SpecialFunctions.BetaRegularized(half + 1, half, 1 - shares.Lower)
            - SpecialFunctions.BetaRegularized(half + 1, half, 1 - shares.Upper);

    // X is in the stretch, but the mean is above it. An odd number of pieces puts a tie at the median in the middle of one.
    private readonly double OtherTooHigh(Interval shares)
    {
        const int Pieces = 5;
        var width = median.Width / Pieces;
        var before = Power(shares.Lower);
        var sum = 0.0;
        for (var piece = 1; piece <= Pieces; piece++)
        {
            var end = piece == Pieces ? median.Upper : median.Lower + (piece * width);
            var after = AllBelow(end);
            sum += (after - before) * AllAbove((2 * median.Upper) - end + (width / 2));
            before = after;
        }

        return sum;
    }

    // X is in a piece below the stretch, at whose ends F has these values. Halving finds any tie, whose mirror image may be one too.
    private void Add(Interval piece, Interval below, bool isEven)
    {
        var mirror = (2 * median.Middle) - piece.Middle;
        var window = 2 * median.Width;
        if (isEven || piece.Width <= window / 8)
        {
            var span = Math.Max(piece.Width, window);
            _sum += below.Width * OtherAround(mirror, span) * window / span;
            return;
        }

        var atMost = below.Width > 0 ? below.Width * OtherAround(mirror, piece.Width + window) : 0;
        var ifEven = atMost * window / (piece.Width + window);
        if (!((ages.IsBunched ? atMost : ifEven) > Negligible * _sum))
        {
            _sum += ifEven;
            return;
        }

        // A wide piece could look even for a tie in each half.
        var middle = AllBelow(piece.Middle);
        var halvesAreEven = piece.Width <= (ages.IsBunched ? 0.125 : 2)
            && Math.Max(middle - below.Lower, below.Upper - middle) <= MostInHalf * below.Width;
        Add(new Interval(piece.Middle, piece.Upper), new Interval(middle, below.Upper), halvesAreEven);
        Add(new Interval(piece.Lower, piece.Middle), new Interval(below.Lower, middle), halvesAreEven);
    }

    private readonly double OtherAround(double age, double span) => Math.Max(AllAbove(age - (span / 2)) - AllAbove(age + (span / 2)), 0);

    private readonly double AllBelow(double age) => Power(ages.ShareUpTo(age));

    private readonly double AllAbove(double age) => Power(1 - ages.ShareUpTo(age));

    // By squaring, which is several times as fast as Math.Pow.
    private readonly double Power(double share)
    {
        var power = 1.0;
        for (var rest = half; rest > 0; rest /= 2, share *= share)
        {
            power *= rest % 2 == 1 ? share : 1;
        }

        return power;
    }
}
