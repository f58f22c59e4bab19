using MathNet.Numerics;

namespace NatHist.Core.Numerics;

/// <summary>The gamma law of rate 1, with quantiles that hold in the far tails. A shape of 0 puts all the mass at 0.</summary>
/// <remarks>Everything is worked on ln x, whose density is log-concave.</remarks>
internal readonly record struct GammaLaw(double Shape)
{
    public double Cdf(double x) => x <= 0 ? 0 : Shape == 0 ? 1 : Math.Exp(Tail(Math.Log(x), above: false).Probability);

    public double UpperTail(double x) => x <= 0 ? 1 : Shape == 0 ? 0 : Math.Exp(Tail(Math.Log(x), above: true).Probability);

    public double Quantile(double probability)
    {
        if (probability <= 0 || Shape == 0)
        {
            return 0;
        }

        if (probability > 0.5)
        {
            return UpperQuantile(1 - probability);
        }

        var law = this;
        var start = FirstGuess(StandardNormal.Quantile(probability), probability);
        return Math.Exp(LogTail.Solve(logX => law.Tail(logX, above: false), probability, start));
    }

    /// <summary>The value with this probability above it.</summary>
    public double UpperQuantile(double probability)
    {
        if (probability > 0.5 || Shape == 0)
        {
            return Quantile(1 - probability);
        }

        if (probability <= 0)
        {
            return double.PositiveInfinity;
        }

        var law = this;
        var start = FirstGuess(-StandardNormal.Quantile(probability), 1 - probability);
        return Math.Exp(-LogTail.Solve(minusLogX => law.Tail(-minusLogX, above: true), probability, -start));
    }

    public Interval EqualTails(double level) => new(Quantile((1 - level) / 2), UpperQuantile((1 - level) / 2));

    private LogTail Tail(double logX, bool above)
    {
        // ln(xᵃe⁻ˣ/Γ(a)), measured from the mode at x = a.
        var x = Math.Exp(logX);
        var fromMode = logX - Math.Log(Shape);
        var density = (Math.Log(Shape) / 2) - Constants.LogSqrt2Pi - LogTail.StirlingError(Shape)
            + (Shape * (fromMode - Exponentials.MinusOne(fromMode)));
        var isHigh = x > Shape + 1;
        var ratio = isHigh ? TailRatios.UpperGamma(Shape, x) : TailRatios.LowerGamma(Shape, x);
        var tail = new LogTail(density + Math.Log(ratio.Value), density);
        return isHigh == above ? tail : tail.Opposite;
    }

    // Wilson and Hilferty's cube, or near 0 the first term of the series, which never overstates x.
    private double FirstGuess(double z, double below)
    {
        var root = 1 - (1 / (9 * Shape)) + (z / (3 * Math.Sqrt(Shape)));
        var nearZero = (Math.Log(below) + SpecialFunctions.GammaLn(Shape + 1)) / Shape;
        return root > 0 ? Math.Max(nearZero, Math.Log(Shape) + (3 * Math.Log(root))) : nearZero;
    }
}
