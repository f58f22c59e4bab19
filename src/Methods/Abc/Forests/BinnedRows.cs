using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NatHist.Methods.Abc.Forests;

/// <summary>The summaries of a table as 16-bit codes, row by row: 32 summaries fill one cache line.</summary>
/// <param name="Levels">The value of each code of each summary, in increasing order.</param>
/// <param name="Bytes">The codes. As bytes, they are serialised in one copy.</param>
[GenerateSerializer, Immutable]
internal sealed record BinnedRows(double[][] Levels, byte[] Bytes)
{
    /// <summary>A summary is rounded to at most 2¹⁴ of the values that it takes, in an even sample of twice as many rows.</summary>
    public const int CodeBits = 14;

    private const int MostLevels = 1 << CodeBits;
    private const int RowsPerPass = 16_384;

    public int Width => Levels.Length;

    public int Count => Bytes.Length / sizeof(ushort) / Width;

    public ReadOnlySpan<ushort> Codes => MemoryMarshal.Cast<byte, ushort>(Bytes);

    public ReadOnlySpan<ushort> this[int row] => Codes.Slice(row * Width, Width);

    public static BinnedRows Of(double[][] columns)
    {
        var count = columns[0].Length;
        var rows = new BinnedRows(Array.ConvertAll(columns, LevelsOf), new byte[checked(count * columns.Length * sizeof(ushort))]);
        var codes = MemoryMarshal.Cast<byte, ushort>(rows.Bytes.AsSpan());
        var edges = Array.ConvertAll(rows.Levels, EdgesOf);
        for (var start = 0; start < count; start += RowsPerPass)
        {
            for (var summary = 0; summary < columns.Length; summary++)
            {
                var values = columns[summary].AsSpan(start, Math.Min(RowsPerPass, count - start));
                Encode(values, edges[summary], codes[((start * columns.Length) + summary)..], stride: columns.Length);
            }
        }

        return rows;
    }

    public ushort[] Encode(double[] summaries)
    {
        var codes = new ushort[Width];
        for (var summary = 0; summary < Width; summary++)
        {
            Encode(summaries.AsSpan(summary, 1), EdgesOf(Levels[summary]), codes.AsSpan(summary), stride: 1);
        }

        return codes;
    }

    /// <summary>The last code whose value is at most halfway from one code's to another's.</summary>
    public int Midpoint(int summary, int below, int above)
    {
        var between = Levels[summary].AsSpan(below..above);
        var position = between.BinarySearch((between[0] / 2) + (Levels[summary][above] / 2));
        return below + (position >= 0 ? position : Math.Max(0, ~position - 1));
    }

    private static double[] LevelsOf(double[] column)
    {
        var sample = Thinning.Of(column, 2 * MostLevels);
        Array.Sort(sample);
        var distinct = sample.Where((value, i) => i == 0 || value != sample[i - 1]).ToArray();
        return distinct.Length <= MostLevels
            ? distinct
            : [.. Enumerable.Range(0, MostLevels).Select(level => distinct[level * (distinct.Length - 1) / (MostLevels - 1)])];
    }

    // Halfway between neighbouring levels, and padded so that every search takes the same steps.
    private static double[] EdgesOf(double[] levels)
    {
        var edges = new double[MostLevels];
        for (var level = 0; level < edges.Length; level++)
        {
            edges[level] = level + 1 < levels.Length ? (levels[level] / 2) + (levels[level + 1] / 2) : double.PositiveInfinity;
        }

        return edges;
    }

    // Binary searches that advance together, a step at a time: none waits for its own last load, and none branches.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Encode(ReadOnlySpan<double> values, double[] edges, Span<ushort> codes, int stride)
    {
        Span<ushort> found = stackalloc ushort[values.Length];
        for (var step = MostLevels / 2; step > 0; step /= 2)
        {
            for (var i = 0; i < values.Length; i++)
            {
                found[i] += (ushort)(step * (edges[found[i] + step - 1] < values[i] ? 1 : 0));
            }
        }

        for (var i = 0; i < values.Length; i++)
        {
            codes[i * stride] = found[i];
        }
    }
}
