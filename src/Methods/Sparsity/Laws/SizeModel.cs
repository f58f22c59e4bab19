using NatHist.Core;

namespace NatHist.Methods.Sparsity.Laws;

/// <summary>The standard errors of a sample of one, which those of n are 1/√n of.</summary>
/// <param name="Theta">Of the maximum likelihood estimate of θ.</param>
/// <param name="Mle">Of that of μ.</param>
/// <param name="T2">Of the mean of X⁻ᵃ.</param>
internal readonly record struct UnitErrors(double Theta, double Mle, double T2);

/// <summary>The law of one sampled size's excess, and ln Σ c(h)θʰ/c(0).</summary>
internal sealed record OneSize(DiscreteLaw Law, double LogTotal);

/// <summary>Computes with a <see cref="SizeLaw"/>. Sums are given as their excess m over n times the minimum.</summary>
internal abstract class SizeModel(SizeLaw law)
{
    public const int LargestSize = 4_000_000;

    // Terms this far below the largest, on the log scale, change no digit.
    private const double Negligible = 48;

    private readonly List<double> _logCoefficients = [];

    public SizeLaw Law { get; } = law;

    /// <summary>The λ at which a sampled size has this mean excess.</summary>
    public abstract double Mle(double meanExcess);

    public abstract double Mu(double lambda);

    public abstract double LambdaOf(double mu);

    public abstract UnitErrors ErrorsAt(double lambda);

    public abstract DiscreteLaw SumLaw(long n, double lambda);

    /// <summary>The same law, by inverting its characteristic function.</summary>
    public abstract DiscreteLaw SumLawByFourier(long n, double lambda);

    /// <summary>ln(P_λ(m)/P_reference(m)).</summary>
    public abstract double LogLikelihoodRatio(long n, long m, double lambda, double reference);

    /// <summary>T₃ = E(X₁⁻ᵃ | m), for n above 1 and m above 0.</summary>
    public abstract double Umvue(long n, long m);

    /// <summary>The standard deviation of T₃ over the law of the sum.</summary>
    public abstract double UmvueError(long n, double lambda);

    /// <summary>T₃ from the law of the other n − 1 sizes, at a λ that makes m likely.</summary>
    public double UmvueFrom(DiscreteLaw others, long m, double lambda)
    {
        var one = OneSizeAt(lambda).Law;
        return one.Expect(h => Law.Inverse(h) * others[m - h]) / one.Expect(h => others[m - h]);
    }

    public double LogCoefficient(long h)
    {
        if (h > LargestSize)
        {
            return Law.LogCoefficient(h);
        }

        while (_logCoefficients.Count <= h)
        {
            _logCoefficients.Add(Law.LogCoefficient(_logCoefficients.Count));
        }

        return _logCoefficients[(int)h];
    }

    public OneSize OneSizeAt(double lambda)
    {
        var logTheta = Math.Log(Law.Theta(lambda));
        List<double> logs = [0];
        double peak = 0;
        for (var h = 1; lambda > 0 && (h < 3 || logs[^1] > Math.Min(logs[^2], peak - Negligible)); h++)
        {
            logs.Add(h <= LargestSize ? LogCoefficient(h) + (h * logTheta) : throw new NoAnswerException(
                $"This needs the chances of groups of over {LargestSize:N0}. Use the default law and algorithm, or lower --level."));
            peak = Math.Max(peak, logs[^1]);
        }

        // A small size that is negligible in itself may still count in the mean of X⁻²ᵃ.
        var atPeak = Law.Inverse(logs.IndexOf(peak));
        var first = 0;
        while (logs[first] + (2 * Math.Log(Law.Inverse(first) / atPeak)) < peak - Negligible)
        {
            first++;
        }

        double[] weights = [.. logs.Skip(first).Select(log => Math.Exp(log - peak))];
        return new OneSize(DiscreteLaw.Normalised(first, weights), peak + Math.Log(weights.Sum()));
    }
}
