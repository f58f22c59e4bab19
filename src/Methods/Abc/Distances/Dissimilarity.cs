using System.Numerics;
using System.Runtime.CompilerServices;

namespace NatHist.Methods.Abc.Distances;

internal enum DissimilarityKind
{
    Euclidean,
    Squared,
    Manhattan,
    Hamming,
    Matching,
}

/// <summary>How two rows differ.</summary>
[GenerateSerializer, Immutable]
internal sealed record Dissimilarity(DissimilarityKind Kind, double Indel = 1, double Substitution = 2)
{
    /// <summary>It asks only whether two values are the same, so they may be text.</summary>
    public bool IsOfStates => Kind is DissimilarityKind.Hamming or DissimilarityKind.Matching;

    public static Dissimilarity Of(DissimilarityOptions options) => new(options.Dissimilarity, options.Indel, options.Substitution);

    /// <summary>Each pair of rows once: row 1 with row 0, row 2 with rows 0 and 1, and so on.</summary>
    public void Within(Sample sample, Span<double> target)
    {
        var columns = ColumnsOf(sample);
        for (int row = 1, start = 0; row < sample.Count; start += row++)
        {
            FromRow(sample[row], sample, columns, target.Slice(start, row));
        }
    }

    /// <summary>Each row of the first in turn, with every row of the second.</summary>
    public void Between(Sample first, Sample second, Span<double> target)
    {
        var columns = ColumnsOf(second);
        for (var row = 0; row < first.Count; row++)
        {
            FromRow(first[row], second, columns, target.Slice(row * second.Count, second.Count));
        }
    }

    // Padded, so that the last vector can be loaded whole.
    private static double[][] ColumnsOf(Sample sample) =>
        [.. Enumerable.Range(0, sample.Width).Select(column => (double[])[.. sample.Column(column), .. new double[Vector<double>.Count]])];

    private static ReadOnlySpan<double> SequenceIn(ReadOnlySpan<double> row) =>
        row.IndexOf(double.NaN) is >= 0 and var end ? row[..end] : row;

    // Each lane is a pair of its own, so the width of the vectors changes no digit.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FromRow(ReadOnlySpan<double> row, Sample others, double[][] columns, Span<double> target)
    {
        if (Kind == DissimilarityKind.Matching)
        {
            for (var other = 0; other < target.Length; other++)
            {
                target[other] = CheapestEdit(SequenceIn(row), SequenceIn(others[other]));
            }

            return;
        }

        for (var start = 0; start < target.Length; start += Vector<double>.Count)
        {
            var sums = Vector<double>.Zero;
            for (var column = 0; column < row.Length; column++)
            {
                var gaps = new Vector<double>(columns[column], start) - new Vector<double>(row[column]);
                sums += Kind switch
                {
                    DissimilarityKind.Manhattan => Vector.Abs(gaps),
                    DissimilarityKind.Hamming => Vector.AndNot(Vector<double>.One, Vector.Equals<double>(gaps, Vector<double>.Zero)),
                    _ => gaps * gaps,
                };
            }

            sums = Kind == DissimilarityKind.Euclidean ? Vector.SquareRoot(sums) : sums;
            if (!sums.TryCopyTo(target[start..]))
            {
                for (var lane = 0; start + lane < target.Length; lane++)
                {
                    target[start + lane] = sums[lane];
                }
            }
        }
    }

    // Optimal matching: costs[j] is the cheapest way to turn what has been read of the first into j states of the second.
    private double CheapestEdit(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        var costs = second.Length < 1_024 ? stackalloc double[second.Length + 1] : new double[second.Length + 1];
        for (var j = 0; j < costs.Length; j++)
        {
            costs[j] = j * Indel;
        }

        foreach (var state in first)
        {
            var diagonal = costs[0];
            costs[0] += Indel;
            for (var j = 1; j < costs.Length; j++)
            {
                var replaced = diagonal + (state == second[j - 1] ? 0 : Substitution);
                diagonal = costs[j];
                costs[j] = Math.Min(replaced, Math.Min(costs[j], costs[j - 1]) + Indel);
            }
        }

        return costs[^1];
    }
}
