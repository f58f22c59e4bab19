using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using NatHist.Core.Numerics;

namespace NatHist.Core.Mcmc;

/// <summary>How well the chains of one quantity have mixed, from their halves (Gelman et al. 2013, sections 11.4 and 11.5).</summary>
/// <param name="RHat">The spread of all draws over the spread within half a chain. It falls to 1 as the chains come to agree.</param>
/// <param name="EffectiveSize">The number of independent draws whose mean would be as precise.</param>
internal readonly record struct ChainDiagnostics(double RHat, double EffectiveSize)
{
    public const double HighestRHat = 1.05;
    public const double LeastEffectiveSize = 400;

    // Up to this lag, one dot product for each lag costs less than a Fourier transform for all.
    private const int DirectLags = 512;

    /// <summary>The chains have one length. Both figures are NaN for under four draws a chain, or for draws that are all equal.</summary>
    public static ChainDiagnostics Of(IReadOnlyList<double[]> chains)
    {
        var length = chains[0].Length / 2;
        if (length < 2)
        {
            return new ChainDiagnostics(double.NaN, double.NaN);
        }

        double[][] halves = [.. chains.SelectMany(chain => new[] { chain[..length], chain[^length..] })];
        var means = Array.ConvertAll(halves, Centre);
        var within = halves.Sum(half => VectorAlgebra.Dot(half, half)) / halves.Length / (length - 1);
        var total = (within * (length - 1) / length) + Math.Pow(Moments.Of(means).StandardDeviation, 2);
        if (!(total > 0))
        {
            return new ChainDiagnostics(double.NaN, double.NaN);
        }

        double[]? transformed = null;
        double Correlation(int lag)
        {
            var products = lag < DirectLags
                ? halves.Sum(half => VectorAlgebra.Dot(half.AsSpan(lag), half))
                : (transformed ??= LaggedProducts(halves))[lag];
            return lag == 0 ? 1 : 1 - ((within - (products / halves.Length / length)) / total);
        }

        var draws = (double)halves.Length * length;
        var time = Math.Max(AutocorrelationTime(Correlation, length), 1 / Math.Log10(Math.Max(draws, 10)));
        return new ChainDiagnostics(Math.Sqrt(total / within), draws / time);
    }

    // Sums of neighbouring correlations are positive and falling, so the sum ends where noise makes them otherwise (Geyer 1992).
    private static double AutocorrelationTime(Func<int, double> correlation, int length)
    {
        var sum = 0.0;
        var pair = double.PositiveInfinity;
        for (var lag = 0; lag + 1 < length; lag += 2)
        {
            pair = Math.Min(pair, correlation(lag) + correlation(lag + 1));
            if (pair <= 0)
            {
                break;
            }

            sum += pair;
        }

        return (2 * sum) - 1;
    }

    // Summing differences from the first draw leaves exact zeros for a chain that never moved.
    private static double Centre(double[] draws)
    {
        var first = draws[0];
        var sum = 0.0;
        foreach (var draw in draws)
        {
            sum += draw - first;
        }

        var mean = first + (sum / draws.Length);
        foreach (ref var draw in draws.AsSpan())
        {
            draw -= mean;
        }

        return mean;
    }

    // Σ x[t]·x[t + lag] over all halves, for every lag. The padding keeps the transform from wrapping round.
    private static double[] LaggedProducts(double[][] halves)
    {
        var size = (int)BitOperations.RoundUpToPowerOf2((uint)(2 * halves[0].Length));
        var power = new Complex[size];
        foreach (var half in halves)
        {
            var spectrum = new Complex[size];
            for (var i = 0; i < half.Length; i++)
            {
                spectrum[i] = half[i];
            }

            Fourier.Forward(spectrum, FourierOptions.Matlab);
            for (var i = 0; i < size; i++)
            {
                power[i] += spectrum[i] * Complex.Conjugate(spectrum[i]);
            }
        }

        Fourier.Inverse(power, FourierOptions.Matlab);
        return Array.ConvertAll(power, product => product.Real);
    }
}
