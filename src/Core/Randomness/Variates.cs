using MathNet.Numerics;
using NatHist.Core.Numerics;

namespace NatHist.Core.Randomness;

/// <summary>Draws from the standard laws.</summary>
internal static class Variates
{
    public static bool Chance(this RandomStream random, double probability) => random.Uniform() < probability;

    public static double Exponential(this RandomStream random) => -Math.Log(random.Uniform());

    public static double Normal(this RandomStream random) => StandardNormal.Quantile(random.Uniform());

    /// <summary>A standard normal variate, given that it is above <paramref name="lowest"/>.</summary>
    public static double NormalAbove(this RandomStream random, double lowest)
    {
        // Far in the tail, plain rejection would never end: propose from an exponential (Robert 1995).
        var rate = (lowest + Math.Sqrt((lowest * lowest) + 4)) / 2;
        while (true)
        {
            var z = lowest > 0 ? lowest + (random.Exponential() / rate) : random.Normal();
            if (lowest > 0 ? random.Exponential() >= (z - rate) * (z - rate) / 2 : z > lowest)
            {
                return z;
            }
        }
    }

    /// <summary>The logarithm of a gamma variate of rate 1, which stays finite for shapes near 0 (Marsaglia and Tsang 2000).</summary>
    public static double LogGamma(this RandomStream random, double shape)
    {
        if (shape < 1)
        {
            return random.LogGamma(shape + 1) - (random.Exponential() / shape);
        }

        var d = shape - (1.0 / 3);
        var c = 1 / Math.Sqrt(9 * d);
        while (true)
        {
            var z = random.Normal();
            if (c * z <= -1)
            {
                continue;
            }

            var logCube = 3 * SpecialFunctions.Log1p(c * z);
            var u = random.Uniform();

            // The first test is a lower bound on the second, and settles most draws without a logarithm.
            if (u < 1 - (0.0331 * z * z * z * z) || Math.Log(u) < (z * z / 2) + (d * (logCube - Exponentials.MinusOne(logCube))))
            {
                return Math.Log(d) + logCube;
            }
        }
    }

    /// <summary>The logit of a beta variate, which stays finite where the variate would round to 0 or 1.</summary>
    public static double LogitBeta(this RandomStream random, double a, double b) => random.LogGamma(a) - random.LogGamma(b);

    /// <summary>An exact binomial variate, in a time that does not grow with the number of trials.</summary>
    public static int Binomial(this RandomStream random, int trials, double probability)
    {
        if (probability > 0.5)
        {
            return trials - random.Binomial(trials, 1 - probability);
        }

        return trials * probability < 10 ? ByWaitingTimes(random, trials, probability) : ByRejection(random, trials, probability);
    }

    // The trials between successes are geometric.
    private static int ByWaitingTimes(RandomStream random, int trials, double probability)
    {
        var hazard = -SpecialFunctions.Log1p(-probability);
        var successes = 0;
        double used = 0;
        while (hazard > 0 && (used += Math.Floor(random.Exponential() / hazard) + 1) <= trials)
        {
            successes++;
        }

        return successes;
    }

    // Transformed rejection, algorithm BTRS of Hörmann (1993), in his notation.
    private static int ByRejection(RandomStream random, int n, double p)
    {
        var sd = Math.Sqrt(n * p * (1 - p));
        var b = 1.15 + (2.53 * sd);
        var a = -0.0873 + (0.0248 * b) + (0.01 * p);
        var mode = Math.Floor((n + 1.0) * p);
        while (true)
        {
            var u = random.Uniform() - 0.5;
            var v = random.Uniform();
            var edge = 0.5 - Math.Abs(u);
            var k = Math.Floor((((2 * a / edge) + b) * u) + (n * p) + 0.5);
            if (k < 0 || k > n)
            {
                continue;
            }

            if (edge >= 0.07 && v <= 0.92 - (4.2 / b))
            {
                return (int)k;
            }

            var logHat = Math.Log(v * (2.83 + (5.1 / b)) * sd / ((a / (edge * edge)) + b));
            var logRatio = LogFactorials(n, mode) - LogFactorials(n, k) + ((k - mode) * Math.Log(p / (1 - p)));
            if (logHat <= logRatio)
            {
                return (int)k;
            }
        }
    }

    private static double LogFactorials(int n, double k) => SpecialFunctions.GammaLn(k + 1) + SpecialFunctions.GammaLn(n - k + 1);
}
