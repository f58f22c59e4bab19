using MathNet.Numerics;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;

namespace NatHist.Methods.History.Law;

/// <summary>The law of the median of some ages at diagnosis: the middle one, or the mean of the middle two.</summary>
/// <remarks>The share of the law below the middle one of 2k − 1 ages is a Beta(k, k) variable.</remarks>
internal sealed class MedianLaw
{
    // Up to this many, an even number of ages gets its own law. Beyond, a beta law of the same variance is as good.
    private const int MostForPairs = 20;

    // Where ages are bunched, the middle two more often lie far apart, and the beta law is as good only later.
    private const int MostForBunchedPairs = 200;

    // Below this, the terms of that law underflow.
    private const double LeastLogSplit = -500;

    private readonly int _count;
    private readonly Interval _median;
    private readonly double _shape;
    private readonly double _logBeta;
    private readonly double _logSplits;

    /// <param name="median">The ages that round to the observed median.</param>
    public MedianLaw(int count, Interval median)
    {
        _count = count;
        _median = median;
        _shape = count % 2 == 1 ? (count + 1) / 2.0 : (count / 2) + 1 + (1.0 / count);
        _logBeta = SpecialFunctions.BetaLn(_shape, _shape);
        _logSplits = SpecialFunctions.BinomialLn(count, count / 2);
    }

    /// <summary>An exact draw, or NaN for no ages.</summary>
    public static double Draw(DiagnosisAges ages, int count, RandomStream random)
    {
        if (count == 0)
        {
            return double.NaN;
        }

        var share = SymmetricBeta(random, (count + 1) / 2);
        if (count % 2 == 1)
        {
            return ages.AgeAt(share);
        }

        // The shares below, between and above the middle two are Dirichlet(k, 1, k).
        var outside = Math.Exp(-random.Exponential() / count);
        return (ages.AgeAt(share * outside) + ages.AgeAt(1 - ((1 - share) * outside))) / 2;
    }

    /// <summary>The logarithm of the chance that the median rounds to the observed one.</summary>
    public double LogChance(DiagnosisAges ages)
    {
        var shares = new Interval(ages.ShareUpTo(_median.Lower), ages.ShareUpTo(_median.Upper));
        var isPair = _count % 2 == 0 && _count <= (ages.IsBunched ? MostForBunchedPairs : MostForPairs);
        if (isPair && _count / 2 * Math.Log(shares.Upper * (1 - shares.Lower)) > LeastLogSplit)
        {
            return Math.Log(new MiddlePair(ages, _count / 2, Math.Exp(_logSplits), _median).Chance(shares));
        }

        // Where the design allows no diagnosis, a median can only be the mean of ages on both sides.
        return shares.Width > 0 ? LogBetaChance(shares)
            : _count % 2 == 0 ? _logSplits + (_count / 2 * Math.Log(shares.Lower * (1 - shares.Upper)))
            : double.NegativeInfinity;
    }

    // The projection of a point that is uniform on a sphere (Ulrich 1984).
    private static double SymmetricBeta(RandomStream random, int shape)
    {
        var radius = Math.Sqrt(1 - Math.Exp(-random.Exponential() / (shape - 0.5)));
        return Math.Clamp(0.5 + (0.5 * radius * Math.Cos(Math.PI * random.Uniform())), 1e-15, 1 - 1e-15);
    }

    private double LogBetaChance(Interval shares)
    {
        // By symmetry the work is done in the lower half, where small chances keep their digits.
        shares = shares.Middle <= 0.5 ? shares : new Interval(1 - shares.Upper, 1 - shares.Lower);
        double LogDensity(double share) => ((_shape - 1) * Math.Log(share * (1 - share))) - _logBeta;
        double Slope(double share) => (_shape - 1) * (1 - (2 * share)) / (share * (1 - share));

        var spread = shares.Middle * (1 - shares.Middle) / Math.Sqrt(_shape);
        if (shares.Width < 0.1 * spread && shares.Width * Slope(shares.Middle) < 0.1)
        {
            return LogDensity(shares.Middle) + Math.Log(shares.Width);
        }

        double Below(double share) => SpecialFunctions.BetaRegularized(_shape, _shape, share);
        var chance = Below(shares.Upper) - Below(shares.Lower);

        // Where that underflows, the density falls exponentially from the upper end.
        return chance > 1e-290
            ? Math.Log(chance)
            : LogDensity(shares.Upper) + Math.Log(-Exponentials.MinusOne(-Slope(shares.Upper) * shares.Width) / Slope(shares.Upper));
    }
}
