using System.Runtime.Intrinsics;

namespace NatHist.Core.Numerics;

/// <summary>Sums over vectors of doubles, in an order that is the same on every processor.</summary>
internal static class VectorAlgebra
{
    public static double Dot(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        // Always four running sums: a width that followed the hardware would change the rounding.
        var sums = Vector256<double>.Zero;
        var i = 0;
        for (; i + 4 <= first.Length; i += 4)
        {
            sums += Vector256.Create(first[i..]) * Vector256.Create(second[i..]);
        }

        var total = sums[0] + sums[1] + sums[2] + sums[3];
        for (; i < first.Length; i++)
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
        var i = 0;
        for (; i + 4 <= target.Length; i += 4)
        {
            (Vector256.Create<double>(target[i..]) + (factor * Vector256.Create(source[i..]))).CopyTo(target[i..]);
        }

        for (; i < target.Length; i++)
        {
            target[i] += factor * source[i];
        }
    }

    /// <summary>The product of each pair, for as many pairs as the target holds.</summary>
    public static void Multiply(ReadOnlySpan<double> first, ReadOnlySpan<double> second, Span<double> target)
    {
        var i = 0;
        for (; i + 4 <= target.Length; i += 4)
        {
            (Vector256.Create(first[i..]) * Vector256.Create(second[i..])).CopyTo(target[i..]);
        }

        for (; i < target.Length; i++)
        {
            target[i] = first[i] * second[i];
        }
    }
}
