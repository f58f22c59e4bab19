using MathNet.Numerics.LinearAlgebra;

namespace NatHist.Methods.Simfit.Estimation;

/// <summary>Makes variables uncorrelated and of variance 1, by the inverse Cholesky factor of their correlations.</summary>
/// <remarks>It takes the variables in order, and drops any that is constant or a linear function of those kept.</remarks>
internal sealed class Whitening
{
    /// <summary>A variance that falls below this share of itself has vanished.</summary>
    public const double Negligible = 1e-10;

    // A standardised coefficient below this is rounding error, and ties no variable to a dropped one.
    private const double LeastTie = 1e-4;

    private readonly List<int> _kept = [];
    private readonly SortedSet<int> _entangled = [];

    /// <param name="isConstant">For each variable.</param>
    public Whitening(Matrix<double> covariance, IReadOnlyList<bool> isConstant)
    {
        var size = covariance.RowCount;
        var spreads = covariance.Diagonal().MapIndexed((i, variance) => isConstant[i] ? 1 : Math.Sqrt(variance));
        var rows = new List<Vector<double>>();
        for (var i = 0; i < size; i++)
        {
            var correlations = covariance.Column(i).PointwiseDivide(spreads) / spreads[i];

            // The coefficients of its regression on the variables kept, and the share of its variance that they leave.
            var coefficients = Vector<double>.Build.Dense(size);
            var remainder = 1.0;
            foreach (var row in isConstant[i] ? [] : rows)
            {
                var loading = row * correlations;
                coefficients += loading * row;
                remainder -= loading * loading;
            }

            if (isConstant[i] || remainder < Negligible)
            {
                _entangled.UnionWith(_kept.Where(other => Math.Abs(coefficients[other]) > LeastTie).Append(i));
                continue;
            }

            coefficients[i] = -1;
            rows.Add(coefficients / -Math.Sqrt(remainder));
            _kept.Add(i);
        }

        Map = Matrix<double>.Build.Dense(rows.Count, size, (row, i) => rows[row][i] / spreads[i]);
    }

    public IReadOnlyList<int> Kept => _kept;

    /// <summary>The variables that were dropped, and those of which they are functions.</summary>
    public IReadOnlyCollection<int> Entangled => _entangled;

    /// <summary>A row for each variable kept, and a column for every variable. The columns of the dropped ones are 0.</summary>
    public Matrix<double> Map { get; }

    /// <summary>The inverse covariance of the variables kept, with 0 for the others.</summary>
    public Matrix<double> Precision => Map.TransposeThisAndMultiply(Map);
}
