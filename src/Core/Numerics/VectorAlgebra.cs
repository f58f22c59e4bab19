using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace NatHist.Core.Numerics;

/// <summary>Sums over vectors of doubles, in an order that is the same on every processor.</summary>
internal static class VectorAlgebra
{
    public static double Dot(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        // Always four running sums: a width that followed the hardware would change the rounding.
        var sums = Vector256<double>.Zero;
        ReadOnlySpan<Vector256<double>> firsts = InFours(first), seconds = InFours(second);
        for (var i = 0; i < firsts.Length; i++)
        {
            sums += firsts[i] * seconds[i];
        }

        var total = sums[0] + sums[1] + sums[2] + sums[3];
        for (var i = 4 * firsts.Length; i < first.Length; i++)
        {
            total += first[i] * second[i];
        }

        return total;
    }

    public static double[] Difference(double[] first, double[] second)
    {
        double[] difference = [.. first];
        AddMultiple(difference, -1, second);
        return difference;
    }

    /// <summary>target += factor · source</summary>
    public static void AddMultiple(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        var targets = MemoryMarshal.Cast<double, Vector256<double>>(target);
        var sources = InFours(source);
        for (var i = 0; i < targets.Length; i++)
        {
            targets[i] += factor * sources[i];
        }

        for (var i = 4 * targets.Length; i < target.Length; i++)
        {
            target[i] += factor * source[i];
        }
    }

    /// <summary>The product of each pair, for as many pairs as the target holds.</summary>
    public static void Multiply(ReadOnlySpan<double> first, ReadOnlySpan<double> second, Span<double> target)
    {
        var targets = MemoryMarshal.Cast<double, Vector256<double>>(target);
        ReadOnlySpan<Vector256<double>> firsts = InFours(first), seconds = InFours(second);
        for (var i = 0; i < targets.Length; i++)
        {
            targets[i] = firsts[i] * seconds[i];
        }

        for (var i = 4 * targets.Length; i < target.Length; i++)
        {
            target[i] = first[i] * second[i];
        }
    }

    // Indexing whole vectors takes one check of the bounds, where slicing for each takes two and some arithmetic.
    private static ReadOnlySpan<Vector256<double>> InFours(ReadOnlySpan<double> values) =>
        MemoryMarshal.Cast<double, Vector256<double>>(values);
}
