using NatHist.Core.Numerics;

namespace NatHist.Methods.Effects.Models;

/// <summary>Arithmetic on data that are held by column.</summary>
internal static class Columns
{
    public static T[] Take<T>(this T[] column, int[] rows)
        where T : struct
    {
        var taken = new T[rows.Length];
        for (var row = 0; row < taken.Length; row++)
        {
            taken[row] = column[rows[row]];
        }

        return taken;
    }

    public static double[][] Take(this double[][] columns, int[] rows) => Array.ConvertAll(columns, column => column.Take(rows));

    public static double[][] Zeros(int count, int length) => [.. Enumerable.Range(0, count).Select(_ => new double[length])];

    public static double[] Times(this double[] first, double[] second)
    {
        var product = new double[first.Length];
        VectorAlgebra.Multiply(first, second, product);
        return product;
    }

    /// <summary>Adds factor · Σ weight·x·xᵀ, over the rows x of the columns, to the last rows and columns of a matrix.</summary>
    public static void AddProducts(double[][] matrix, double factor, ArraySegment<double>[] columns, ReadOnlySpan<double> weights)
    {
        using var workspace = new Workspace();
        var first = matrix.Length - columns.Length;
        var weighted = workspace.Zeros(weights.Length);
        for (var i = 0; i < columns.Length; i++)
        {
            VectorAlgebra.Multiply(columns[i], weights, weighted);
            for (var j = 0; j <= i; j++)
            {
                matrix[first + i][first + j] += factor * VectorAlgebra.Dot(weighted, columns[j]);
                matrix[first + j][first + i] = matrix[first + i][first + j];
            }
        }
    }

    /// <summary>Writes Σ coefficient · column over the target.</summary>
    public static void Combine(double[][] columns, ReadOnlySpan<double> coefficients, Span<double> target)
    {
        target.Clear();
        for (var index = 0; index < columns.Length; index++)
        {
            VectorAlgebra.AddMultiple(target, coefficients[index], columns[index]);
        }
    }
}
