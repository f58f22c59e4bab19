using System.Numerics;
using MathNet.Numerics;
using NatHist.Core.Numerics;

namespace NatHist.Methods.Sparsity.Laws;

/// <summary>Sizes 1 + Poisson(λ), sampled by size. The excess of their sum is Poisson(nλ) plus K ~ Binomial(n, 1 − μ).</summary>
internal sealed class UsualSizes() : SizeModel(SizeLaw.Usual)
{
    private const double NegligibleWeight = 1e-25;

    public static double MeanExcess(double lambda) => lambda + (lambda / (1 + lambda));

    public static Stretch StretchOfSum(long n, double lambda, double deviationsBelow = 12) =>
        Stretch.Around(n * MeanExcess(lambda), Math.Sqrt(n * Variance(lambda)), deviationsBelow);

    /// <summary>T₃ at each excess of a stretch, from the direct sum at its ends.</summary>
    /// <remarks>
    /// The generating function e^(nz)(1 + z)ⁿ gives T(m + 1) = 1 − (m + 1)T(m)/(n(1 + T(m))). That damps an error going up to
    /// m = 2n, and going down to there from above.
    /// </remarks>
    public static double[] Umvues(long n, Stretch stretch)
    {
        var umvues = new double[stretch.Length];
        var rising = (int)Math.Clamp((2 * n) - stretch.First, 0, umvues.Length);
        for (var i = 0; i < rising; i++)
        {
            var m = stretch.First + i;
            umvues[i] = i == 0 ? DirectSum(n, m) : 1 - (m * umvues[i - 1] / (n * (1 + umvues[i - 1])));
        }

        for (var i = umvues.Length - 1; i >= rising; i--)
        {
            var m = stretch.First + i;
            var share = m == stretch.Last ? double.NaN : n * (1 - umvues[i + 1]) / (m + 1);
            umvues[i] = m == stretch.Last ? DirectSum(n, m) : share / (1 - share);
        }

        return umvues;
    }

    /// <summary>The law of the excess on a stretch that holds its mean, walking outward from there so that nothing overflows.</summary>
    public static DiscreteLaw SumLaw(long n, double lambda, Stretch stretch)
    {
        var umvues = Umvues(n, stretch);
        double Rise(int i) => lambda * RatioOfCoefficients(n, stretch.First + i, umvues[i]);

        var weights = new double[umvues.Length];
        var middle = (int)((long)(n * MeanExcess(lambda)) - stretch.First);
        weights[middle] = 1;
        for (var i = middle; i + 1 < weights.Length; i++)
        {
            weights[i + 1] = weights[i] * Rise(i);
        }

        for (var i = middle; i > 0; i--)
        {
            weights[i - 1] = weights[i] / Rise(i - 1);
        }

        return DiscreteLaw.Normalised(stretch.First, weights);
    }

    /// <summary>The law of one size's excess h given m, in proportion to c(h) times the chance that the rest have m − h.</summary>
    public static DiscreteLaw Conditional(long n, long m)
    {
        if (n == 1)
        {
            return new DiscreteLaw(m, [1]);
        }

        // Farther out, the probabilities underflow.
        var reach = 1_000 + (40 * Math.Sqrt((double)m / n));
        var (first, last) = ((long)Math.Max(0, (m / n) - reach), (long)Math.Min(m, (m / n) + reach));
        var others = Umvues(n - 1, new Stretch(m - last, m - first));
        var logs = new double[others.Length];
        for (var i = 1; i < logs.Length; i++)
        {
            var h = first + i;
            logs[i] = logs[i - 1] + Math.Log((h + 1.0) / h / h / RatioOfCoefficients(n - 1, m - h, others[^(i + 1)]));
        }

        return DiscreteLaw.OfLogWeights(first, logs);
    }

    // The root of λ² + (2 − x)λ − x, in whichever form does not cancel.
    public override double Mle(double meanExcess)
    {
        var root = Math.Sqrt((meanExcess * meanExcess) + 4);
        return meanExcess < 2 ? 2 * meanExcess / (2 - meanExcess + root) : (meanExcess - 2 + root) / 2;
    }

    public override double Mu(double lambda) => 1 / (1 + lambda);

    public override double LambdaOf(double mu) => (1 - mu) / mu;

    // 1 − (1 + λ)e^(−λ) is the distribution function of Gamma(2), which does not cancel near 0.
    public override UnitErrors ErrorsAt(double lambda)
    {
        var error = lambda / Math.Sqrt(Variance(lambda));
        var mu = Mu(lambda);
        return lambda == 0 ? default : new UnitErrors(error, error * mu * mu, mu * Math.Sqrt(new GammaLaw(2).Cdf(lambda) / lambda));
    }

    public override DiscreteLaw SumLaw(long n, double lambda) => SumLaw(n, lambda, StretchOfSum(n, lambda));

    // (e^(λ(z − 1))·(1 + λz)/(1 + λ))ⁿ at z = e^(−it), by its modulus and its angle.
    public override DiscreteLaw SumLawByFourier(long n, double lambda)
    {
        var stretch = StretchOfSum(n, lambda);
        var transform = new Complex[DiscreteLaw.TransformLength(stretch.Length)];
        for (var k = 0; k < transform.Length; k++)
        {
            var t = 2 * Math.PI * (k <= transform.Length / 2 ? k : k - transform.Length) / transform.Length;
            var fall = 2 * lambda * Math.Pow(Math.Sin(t / 2), 2);
            var logModulus = (SpecialFunctions.Log1p(Math.Max(-1, -2 * fall / ((1 + lambda) * (1 + lambda)))) / 2) - fall;
            var angle = (lambda * Math.Sin(t)) + Math.Atan2(lambda * Math.Sin(t), 1 + (lambda * Math.Cos(t)));
            transform[k] = Complex.FromPolarCoordinates(Math.Exp(n * logModulus), -n * angle);
        }

        return DiscreteLaw.OfTransform(transform, stretch);
    }

    public override double LogLikelihoodRatio(long n, long m, double lambda, double reference)
    {
        var change = lambda - reference;
        var logRatio = lambda > reference / 2 ? SpecialFunctions.Log1p(change / reference) : Math.Log(lambda / reference);
        return (m * logRatio) - (n * (change + SpecialFunctions.Log1p(change / (1 + reference))));
    }

    public override double Umvue(long n, long m) => DirectSum(n, m);

    public override double UmvueError(long n, double lambda)
    {
        var stretch = StretchOfSum(n, lambda);
        var umvues = Umvues(n, stretch);
        double At(long m) => umvues[m - stretch.First];

        return Math.Sqrt(SumLaw(n, lambda, stretch).Covariance(At, At));
    }

    private static double Variance(double lambda) => lambda + (lambda / ((1 + lambda) * (1 + lambda)));

    // P(m + 1)/(λ·P(m)).
    private static double RatioOfCoefficients(long n, long m, double umvue) => n * (1 + umvue) / (m + 1);

    // T₃ = E(1 − K/n | m), where K has weights w(k + 1)/w(k) = (n − k)(m − k)/(n(k + 1)). They are summed outward from the largest.
    private static double DirectSum(double n, double m)
    {
        double Rise(double k) => (n - k) * (m - k) / (n * (k + 1));

        var level = 2 * n * (m - 1) / ((2 * n) + m + Math.Sqrt((4 * n * (n + 1)) + (m * m)));
        var peak = Math.Clamp(Math.Ceiling(level), 0, Math.Min(n, m));
        double total = 1, sum = n - peak;
        for (double k = peak, weight = 1; weight > NegligibleWeight; k++)
        {
            weight *= Rise(k);
            total += weight;
            sum += (n - k - 1) * weight;
        }

        for (double k = peak - 1, weight = 1; k >= 0 && weight > NegligibleWeight; k--)
        {
            weight /= Rise(k);
            total += weight;
            sum += (n - k) * weight;
        }

        return sum / (n * total);
    }
}
