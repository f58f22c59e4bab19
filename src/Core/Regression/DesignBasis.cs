using NatHist.Core.Numerics;

namespace NatHist.Core.Regression;

/// <summary>
/// Predictors recombined so that they have mean 0 and variance 1 and are uncorrelated. A fit in this basis loses no digits to
/// units, to a large mean or to near collinearity. A predictor that is a linear function of earlier ones is left out.
/// </summary>
internal sealed class DesignBasis
{
    private const double CollinearityTolerance = 1e-7;

    // A spread below this share of the mean is the rounding of a constant.
    private const double ConstancyTolerance = 1e-13;

    // A predictor takes part in a direction if it moves the linear predictor by this share of the whole.
    private const double LeastShare = 0.01;

    private readonly QrFactor _whole;
    private readonly QrFactor _factor;
    private readonly int[] _kept;
    private readonly double _rootWeight;

    /// <param name="factor">Its first columns are the predictors. Any others are responses.</param>
    public DesignBasis(QrFactor factor, int predictorCount)
    {
        _whole = _factor = factor;
        _rootWeight = Math.Sqrt(factor.Weight);
        PredictorCount = predictorCount;
        List<int> kept = [.. Enumerable.Range(0, factor.Means.Length)];
        List<int> aliased = [];
        for (var position = 0; position < predictorCount - aliased.Count; position++)
        {
            if (IsRedundant(position))
            {
                aliased.Add(kept[position]);
                kept.RemoveAt(position--);
                _factor = factor.Keeping([.. kept]);
            }
        }

        _kept = [.. kept.Take(predictorCount - aliased.Count)];
        Aliased = [.. aliased];
    }

    public int PredictorCount { get; }

    public int Rank => _kept.Length;

    /// <summary>The predictors that were left out.</summary>
    public int[] Aliased { get; }

    /// <summary>The weighted means of the predictors.</summary>
    public ReadOnlySpan<double> Means => _whole.Means.AsSpan(0, PredictorCount);

    /// <summary>The first response's least-squares coefficients in this basis.</summary>
    public double[] ResponseCoordinates => Array.ConvertAll(_factor.Columns[Rank][..Rank], entry => entry / _rootWeight);

    public double ResidualSumOfSquares => _factor.Columns[Rank][Rank] * _factor.Columns[Rank][Rank];

    public static DesignBasis Of(IReadOnlyList<double[]> predictors, double[] weights) =>
        new(QrFactor.Of(predictors, weights), predictors.Count);

    /// <summary>The columns of the basis, for the rows of these predictors.</summary>
    /// <param name="overwrite">The predictors are a copy that nothing else needs.</param>
    public double[][] Apply(IReadOnlyList<double[]> predictors, bool overwrite = false)
    {
        var columns = new double[Rank][];
        for (var position = 0; position < Rank; position++)
        {
            var entries = _factor.Columns[position];
            var source = predictors[_kept[position]];
            var column = columns[position] = overwrite ? source : new double[source.Length];
            var mean = _factor.Means[position];
            var scale = _rootWeight / entries[position];
            for (var row = 0; row < column.Length; row++)
            {
                column[row] = (source[row] - mean) * scale;
            }

            for (var earlier = 0; earlier < position; earlier++)
            {
                VectorAlgebra.AddMultiple(column, -entries[earlier] / entries[position], columns[earlier]);
            }
        }

        return columns;
    }

    /// <summary>A point's coefficients on the predictors themselves. Those left out have 0.</summary>
    /// <param name="point">Any number of intercepts, and then <see cref="Rank"/> slopes in this basis.</param>
    public double[] ToCoefficients(ReadOnlySpan<double> point)
    {
        var intercepts = point.Length - Rank;
        var coefficients = new double[intercepts + PredictorCount];
        var slopes = coefficients.AsSpan(intercepts);
        var rest = point[intercepts..].ToArray();
        for (var position = Rank - 1; position >= 0; position--)
        {
            var entries = _factor.Columns[position];
            var slope = rest[position] / entries[position];
            VectorAlgebra.AddMultiple(rest.AsSpan(0, position), -slope, entries);
            slopes[_kept[position]] = slope * _rootWeight;
        }

        var atMeans = VectorAlgebra.Dot(slopes, Means);
        for (var index = 0; index < intercepts; index++)
        {
            coefficients[index] = point[index] - atMeans;
        }

        return coefficients;
    }

    /// <summary>The inverse of <see cref="ToCoefficients"/>, for coefficients that are 0 on the predictors left out.</summary>
    public double[] ToPoint(ReadOnlySpan<double> coefficients)
    {
        var intercepts = coefficients.Length - PredictorCount;
        var slopes = coefficients[intercepts..];
        var point = new double[intercepts + Rank];
        var atMeans = 0.0;
        for (var position = 0; position < Rank; position++)
        {
            var slope = slopes[_kept[position]];
            VectorAlgebra.AddMultiple(point.AsSpan(intercepts, position + 1), slope / _rootWeight, _factor.Columns[position]);
            atMeans += slope * _factor.Means[position];
        }

        for (var index = 0; index < intercepts; index++)
        {
            point[index] = coefficients[index] + atMeans;
        }

        return point;
    }

    /// <summary>The predictors whose coefficients change along a direction, which is given as a point is.</summary>
    public int[] MovedAlong(double[] direction)
    {
        var slopes = ToCoefficients(direction)[^PredictorCount..];
        var least = LeastShare * Math.Sqrt(VectorAlgebra.Dot(direction, direction));
        return [.. _kept.Where(predictor => Math.Abs(slopes[predictor]) * Length(_whole.Columns[predictor]) / _rootWeight > least)];
    }

    /// <summary>The predictors that were left out, and those of which they are functions.</summary>
    public int[] Collinear() => [.. Aliased.Concat(Aliased.SelectMany(PartnersOf)).Distinct().Order()];

    private static double Length(double[] column) => Math.Sqrt(VectorAlgebra.Dot(column, column));

    private int[] PartnersOf(int aliased)
    {
        var regression = new DesignBasis(_whole.Keeping([.. _kept, aliased]), Rank);
        var isConstant = Length(_whole.Columns[aliased]) <= ConstancyTolerance * _rootWeight * Math.Abs(_whole.Means[aliased]);
        return isConstant ? [] : Array.ConvertAll(regression.MovedAlong(regression.ResponseCoordinates), position => _kept[position]);
    }

    private bool IsRedundant(int position)
    {
        var entries = _factor.Columns[position];
        var rounding = ConstancyTolerance * _rootWeight * Math.Abs(_factor.Means[position]);
        return entries[position] <= Math.Max(CollinearityTolerance * Length(entries), rounding);
    }
}
