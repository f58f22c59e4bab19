using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using NatHist.Core.Numerics;

namespace NatHist.Methods.Diagnostic.Roc;

/// <summary>A marker's distinct values in increasing order, with the healthy and the diseased subjects at each.</summary>
[GenerateSerializer, Immutable]
internal sealed record ValueCounts(double[] Values, double[] Healthy, double[] Diseased)
{
    private const ulong SignBit = 1UL << 63;

    // Above the key of every number, so that a merge needs no test for the end of either side.
    private const ulong EndKey = ulong.MaxValue;

    /// <param name="values">A NaN is left out.</param>
    /// <param name="disease">1 or 0 for each value.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ValueCounts Of(ReadOnlySpan<double> values, ReadOnlySpan<double> disease)
    {
        // The healthy fill the keys from the front and the diseased from the back. Writing to both spares a branch.
        var rented = ArrayPool<ulong>.Shared.Rent(values.Length + 2);
        var keys = rented.AsSpan(0, values.Length + 2);
        int healthyEnd = 0, diseasedStart = values.Length + 1;
        for (var row = 0; row < values.Length; row++)
        {
            if (!double.IsNaN(values[row]))
            {
                keys[healthyEnd] = keys[diseasedStart - 1] = KeyOf(values[row]);
                healthyEnd += 1 - (int)disease[row];
                diseasedStart -= (int)disease[row];
            }
        }

        // With many rows, touching fresh memory costs more than sorting does. So the result's memory is first the sort's.
        var counts = WithRoomFor(healthyEnd + (keys.Length - 1 - diseasedStart));
        var spare = MemoryMarshal.Cast<double, ulong>(counts.Values.AsSpan());
        RadixSort.Sort(keys[..healthyEnd], spare);
        RadixSort.Sort(keys[diseasedStart..^1], spare);
        keys[healthyEnd] = keys[^1] = EndKey;
        counts = counts.FilledFrom(keys[..(healthyEnd + 1)], keys[diseasedStart..]);
        ArrayPool<ulong>.Shared.Return(rented);
        return counts;
    }

    /// <summary>Halves are merged first, so that each value is copied only log₂(parts) times.</summary>
    public static ValueCounts Merge(ReadOnlySpan<ValueCounts> parts) =>
        parts is [var only] ? only : Merge(parts[..(parts.Length / 2)]).MergedWith(Merge(parts[(parts.Length / 2)..]));

    // Keys are in the order of their numbers. Adding 0 turns -0 into 0.
    private static ulong KeyOf(double value)
    {
        var bits = BitConverter.DoubleToInt64Bits(value + 0.0);
        return (ulong)bits ^ ((ulong)(bits >> 63) | SignBit);
    }

    private static double ValueOf(ulong key) => BitConverter.UInt64BitsToDouble(key >= SignBit ? key ^ SignBit : ~key);

    private static ValueCounts WithRoomFor(int size) => new(new double[size], new double[size], new double[size]);

    private ValueCounts CutTo(int size) => size == Values.Length ? this : new(Values[..size], Healthy[..size], Diseased[..size]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ValueCounts FilledFrom(ReadOnlySpan<ulong> healthy, ReadOnlySpan<ulong> diseased)
    {
        int nextHealthy = 0, nextDiseased = 0, size = 0;
        for (ulong key; (key = Math.Min(healthy[nextHealthy], diseased[nextDiseased])) != EndKey; size++)
        {
            Values[size] = ValueOf(key);
            Healthy[size] = Pass(healthy, key, ref nextHealthy);
            Diseased[size] = Pass(diseased, key, ref nextDiseased);
        }

        return CutTo(size);
    }

    // The first step is taken without a branch, since which group comes next is unpredictable.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Pass(ReadOnlySpan<ulong> sorted, ulong key, ref int next)
    {
        var first = next;
        next += sorted[next] == key ? 1 : 0;
        while (sorted[next] == key)
        {
            next++;
        }

        return next - first;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ValueCounts MergedWith(ValueCounts other)
    {
        var merged = WithRoomFor(Values.Length + other.Values.Length);
        int here = 0, there = 0, size = 0;
        for (; here < Values.Length || there < other.Values.Length; size++)
        {
            var mine = here < Values.Length ? Values[here] : double.PositiveInfinity;
            var theirs = there < other.Values.Length ? other.Values[there] : double.PositiveInfinity;
            merged.Values[size] = Math.Min(mine, theirs);
            merged.Healthy[size] = (mine <= theirs ? Healthy[here] : 0) + (theirs <= mine ? other.Healthy[there] : 0);
            merged.Diseased[size] = (mine <= theirs ? Diseased[here++] : 0) + (theirs <= mine ? other.Diseased[there++] : 0);
        }

        return merged.CutTo(size);
    }
}
