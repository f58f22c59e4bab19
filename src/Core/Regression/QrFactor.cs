using System.Runtime.CompilerServices;
using NatHist.Core.Numerics;

namespace NatHist.Core.Regression;

/// <summary>The triangular factor R of weighted, centred columns. Factors of two sets of rows merge, so shards can return them.</summary>
/// <remarks>By modified Gram-Schmidt, whose R is as accurate as Householder's (Björck and Paige 1992).</remarks>
/// <param name="Weight">The total weight of the rows.</param>
/// <param name="Columns">The columns of R, each of full length. RᵀR is the matrix of sums of squares and products.</param>
[GenerateSerializer, Immutable]
internal sealed record QrFactor(double Weight, double[] Means, double[][] Columns)
{
    // What is left of a column below this share of its length is rounding, and has no direction.
    private const double Rounding = 1e-15;

    // Rows at a time, so that the work stays in the cache and needs no copy of the data.
    private const int Block = 2_048;

    /// <param name="weights">Not negative.</param>
    public static QrFactor Of(IReadOnlyList<double[]> columns, double[] weights)
    {
        var roots = new double[Math.Min(Block, weights.Length)];
        var centred = new double[columns.Count][];
        for (var index = 0; index < centred.Length; index++)
        {
            centred[index] = new double[roots.Length];
        }

        var factor = OfBlock(columns, weights, 0, roots, centred);
        for (var start = Block; start < weights.Length; start += Block)
        {
            factor = factor.Merge(OfBlock(columns, weights, start, roots, centred));
        }

        return factor;
    }

    public QrFactor Merge(QrFactor other)
    {
        if (other.Weight == 0)
        {
            return this;
        }

        // The distance between the two means is one more row.
        var total = Weight + other.Weight;
        var root = Math.Sqrt(Weight * other.Weight / total);
        double[] shifts = [.. other.Means.Zip(Means, (later, earlier) => later - earlier)];
        double[][] stacked = [.. Columns.Select((column, index) => (double[])[.. column, .. other.Columns[index], root * shifts[index]])];
        double[] means = [.. Means.Zip(shifts, (mean, shift) => mean + (shift * other.Weight / total))];
        return new QrFactor(total, means, Triangulate(stacked));
    }

    /// <summary>The factor of some of the columns alone.</summary>
    public QrFactor Keeping(int[] kept) =>
        new(Weight, Array.ConvertAll(kept, index => Means[index]), Triangulate(Array.ConvertAll(kept, index => Columns[index].ToArray())));

    // The last two arguments are room to work in. A short last block is filled up with rows of no weight.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static QrFactor OfBlock(IReadOnlyList<double[]> columns, double[] allWeights, int start, double[] roots, double[][] centred)
    {
        var weights = allWeights.AsSpan(start, Math.Min(roots.Length, allWeights.Length - start));
        var total = 0.0;
        Array.Clear(roots);
        for (var row = 0; row < weights.Length; row++)
        {
            total += weights[row];
            roots[row] = Math.Sqrt(weights[row]);
        }

        var means = new double[columns.Count];
        for (var index = 0; index < centred.Length; index++)
        {
            var source = columns[index].AsSpan(start, weights.Length);
            var column = centred[index];
            var roughMean = total > 0 ? VectorAlgebra.Dot(weights, source) / total : 0;
            column.AsSpan(source.Length).Clear();
            for (var row = 0; row < source.Length; row++)
            {
                column[row] = roots[row] * (source[row] - roughMean);
            }

            // A second pass takes out what rounding left of a large mean.
            var rest = total > 0 ? VectorAlgebra.Dot(roots, column) / total : 0;
            VectorAlgebra.AddMultiple(column, -rest, roots);
            means[index] = roughMean + rest;
        }

        return new QrFactor(total, means, Triangulate(centred));
    }

    // It overwrites the columns with their parts that are orthogonal to those before.
    private static double[][] Triangulate(double[][] columns)
    {
        var factor = new double[columns.Length][];
        for (var index = 0; index < columns.Length; index++)
        {
            var column = columns[index];
            var entries = factor[index] = new double[columns.Length];
            for (var earlier = 0; earlier < index; earlier++)
            {
                var length = factor[earlier][earlier];
                if (length > 0)
                {
                    entries[earlier] = VectorAlgebra.Dot(columns[earlier], column) / length;
                    VectorAlgebra.AddMultiple(column, -entries[earlier] / length, columns[earlier]);
                }
            }

            var remainder = Math.Sqrt(VectorAlgebra.Dot(column, column));
            entries[index] = remainder > Rounding * Math.Sqrt(VectorAlgebra.Dot(entries, entries)) ? remainder : 0;
        }

        return factor;
    }
}
