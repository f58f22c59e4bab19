using MathNet.Numerics;

namespace NatHist.Core.Numerics;

/// <summary>The beta law with shapes above 0. Unlike MathNet's, its quantiles hold in the far tails and for huge shapes.</summary>
/// <remarks>Everything is worked on the logit, whose density is log-concave and which keeps both x and 1 − x precise.</remarks>
internal readonly record struct BetaLaw(double A, double B)
{
    private BetaLaw Mirrored => new(B, A);

    public double Cdf(double x) => x <= 0 ? 0 : x >= 1 ? 1 : Math.Exp(TailBelow(Logit(x)).Probability);

    public double UpperTail(double x) => x <= 0 ? 1 : x >= 1 ? 0 : Math.Exp(Mirrored.TailBelow(-Logit(x)).Probability);

    /// <summary>For x between 0 and 1.</summary>
    public double Density(double x) => Math.Exp(LogDensityOfLogit(Logit(x))) / (x * (1 - x));

    public double Quantile(double probability) => Logistic.Of(LogitQuantile(probability));

    /// <summary>The value with this probability above it.</summary>
    public double UpperQuantile(double probability) => Logistic.Of(-Mirrored.LogitQuantile(probability));

    public Interval EqualTails(double level) => new(Quantile((1 - level) / 2), UpperQuantile((1 - level) / 2));

    public double LogitQuantile(double probability)
    {
        if (probability > 0.5)
        {
            return -Mirrored.LogitQuantile(1 - probability);
        }

        return probability <= 0 ? double.NegativeInfinity : LogTail.Solve(TailBelow, probability, FirstGuess(probability));
    }

    public LogTail TailBelow(double logit)
    {
        var density = LogDensityOfLogit(logit);
        return logit < Math.Log((A + 1) / (B + 1))
            ? new LogTail(density + Math.Log(TailRatios.LowerBeta(A, B, Logistic.Of(logit)).Value), density)
            : new LogTail(density + Math.Log(TailRatios.LowerBeta(B, A, Logistic.Of(-logit)).Value), density).Opposite;
    }

    private static double Logit(double x) => Math.Log(x) - SpecialFunctions.Log1p(-x);

    private static double LogOfLogistic(double logit) => Math.Min(logit, 0) - SpecialFunctions.Log1p(Math.Exp(-Math.Abs(logit)));

    // ln(xᵃ(1 − x)ᵇ/B(a, b)), measured from the mode at x = a/(a + b).
    private double LogDensityOfLogit(double logit)
    {
        var atMode = (Math.Log(A / (A + B) * B) / 2) - Constants.LogSqrt2Pi
            + LogTail.StirlingError(A + B) - LogTail.StirlingError(A) - LogTail.StirlingError(B);
        return atMode
            + (A * (LogOfLogistic(logit) + SpecialFunctions.Log1p(B / A)))
            + (B * (LogOfLogistic(-logit) + SpecialFunctions.Log1p(A / B)));
    }

    // The Cornish-Fisher expansion of the logit, to its skewness.
    private double FirstGuess(double probability)
    {
        if (Math.Min(A, B) < 1)
        {
            return Math.Log(A / B);
        }

        var z = StandardNormal.Quantile(probability);
        var (a, b) = (A - 0.5, B - 0.5);
        return Math.Log(a / b) + (z * Math.Sqrt((1 / a) + (1 / b))) + (((z * z) - 1) * ((1 / b) - (1 / a)) / 6);
    }
}
