namespace NatHist.Core.Numerics;

/// <summary>The Cholesky factor L of a small information matrix. Unlike MathNet's, it reports a singular one without throwing.</summary>
internal sealed class InformationFactor
{
    // Each row ends at the diagonal.
    private readonly double[][] _rows;

    private InformationFactor(double[][] rows) => _rows = rows;

    /// <summary>Null if a pivot is not above the least. Only the lower triangle is read.</summary>
    public static InformationFactor? Of(double[][] matrix, double leastPivot = 0)
    {
        var rows = new double[matrix.Length][];
        for (var i = 0; i < rows.Length; i++)
        {
            var row = rows[i] = new double[i + 1];
            for (var j = 0; j < i; j++)
            {
                row[j] = (matrix[i][j] - VectorAlgebra.Dot(row.AsSpan(0, j), rows[j])) / rows[j][j];
            }

            var pivot = matrix[i][i] - VectorAlgebra.Dot(row, row);
            if (!(pivot > leastPivot))
            {
                return null;
            }

            row[i] = Math.Sqrt(pivot);
        }

        return new InformationFactor(rows);
    }

    /// <summary>The inverse of the matrix, times a vector.</summary>
    public double[] Solve(ReadOnlySpan<double> vector)
    {
        var solution = vector.ToArray();
        for (var i = 0; i < solution.Length; i++)
        {
            solution[i] = (solution[i] - VectorAlgebra.Dot(solution.AsSpan(0, i), _rows[i])) / _rows[i][i];
        }

        SolveUpper(solution);
        return solution;
    }

    /// <summary>A column of L⁻ᵀ. The outer products of all these add up to the inverse of the matrix.</summary>
    public double[] InverseRoot(int column)
    {
        var root = new double[_rows.Length];
        root[column] = 1;
        SolveUpper(root);
        return root;
    }

    private void SolveUpper(double[] vector)
    {
        for (var i = vector.Length - 1; i >= 0; i--)
        {
            vector[i] /= _rows[i][i];
            VectorAlgebra.AddMultiple(vector.AsSpan(0, i), -vector[i], _rows[i]);
        }
    }
}
