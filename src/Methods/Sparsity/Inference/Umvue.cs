using NatHist.Core;
using NatHist.Core.Options;
using NatHist.Methods.Sparsity.Laws;

namespace NatHist.Methods.Sparsity.Inference;

internal enum UmvueAlgorithm
{
    Direct,
    Enumerate,
    Partitions,
    Fft,
}

/// <summary>The unbiased estimate of least variance, T₃ = E(X₁⁻ᵃ | S), by each algorithm.</summary>
internal static class Umvue
{
    private const double MostTerms = 1e8;

    public static double Of(SizeModel model, long n, long m, UmvueAlgorithm algorithm, CancellationToken cancellation)
    {
        if (n == 1 || m == 0)
        {
            return model.Law.Inverse(m);
        }

        if (algorithm == UmvueAlgorithm.Direct)
        {
            return model.Umvue(n, m);
        }

        if (algorithm == UmvueAlgorithm.Fft)
        {
            var lambda = model.Mle((double)m / n);
            return model.UmvueFrom(model.SumLawByFourier(n - 1, lambda), m, lambda);
        }

        var samples = new SampleEnumeration(model, n - 1, cancellation);
        return algorithm == UmvueAlgorithm.Enumerate ? samples.InEveryOrder(m) : samples.ByPartitions(m);
    }

    /// <summary>Refuses an enumeration that would not end soon.</summary>
    public static void RequireFeasible(SizeLaw law, long n, long sum, UmvueAlgorithm algorithm)
    {
        if (Terms(n, law.Excess(n, sum), algorithm) > MostTerms)
        {
            throw new InputException(
                $"--algorithm {OptionText.Format(algorithm)} would take over {MostTerms:N0} terms for n = {n:N0} and a sum of {sum:N0}. " +
                "Use --algorithm direct, which gives the same answer at once.");
        }
    }

    /// <summary>The terms that an algorithm sums. The count stops once it is past the limit.</summary>
    public static double Terms(long n, long m, UmvueAlgorithm algorithm) => algorithm switch
    {
        UmvueAlgorithm.Enumerate => Compositions(n, m),
        UmvueAlgorithm.Partitions => Partitions(n - 1, m),
        _ => 0,
    };

    // C(m + n − 1, n − 1)
    private static double Compositions(long n, long m)
    {
        double count = 1;
        for (long i = 1; i <= Math.Min(n - 1, m) && count <= MostTerms; i++)
        {
            count = count * (Math.Max(n - 1, m) + i) / i;
        }

        return count;
    }

    // The partitions of 0 to m into at most so many parts, which are as many as those into parts of at most that size.
    private static double Partitions(long parts, long m)
    {
        if (parts < 2)
        {
            return 1 + (parts * m);
        }

        // Two parts alone give this many.
        var total = (double)m * m / 4;
        if (total > MostTerms)
        {
            return total;
        }

        var counts = new double[m + 1];
        counts[0] = total = 1;
        for (var size = 1; size <= Math.Min(parts, m) && total <= MostTerms; size++)
        {
            for (var sum = size; sum <= m; sum++)
            {
                counts[sum] += counts[sum - size];
            }

            total = counts.Sum();
        }

        return total;
    }
}
