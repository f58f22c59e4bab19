using MathNet.Numerics.LinearAlgebra;
using NatHist.Core.Text;

namespace NatHist.Methods.Simfit.Estimation;

/// <summary>How the summaries respond to the parameters near the design: their slopes J, and their covariance Σ.</summary>
internal sealed class LinearResponse
{
    // A spread this far below a summary's size, or below its change between points, is rounding error.
    private const double LastDigits = 1e-14;
    private const double ShareOfChange = 1e-12;

    public LinearResponse(SimulationMoments moments)
    {
        Parameters = moments.Parameters;
        Summaries = moments.Summaries;
        Points = [.. moments.Points.Where(point => point.Count > 0)];
        Rows = Points.Sum(point => point.Count);
        MeanParameters = Mean(point => point.Parameters);
        MeanSummaries = Mean(point => point.Means);

        // A regression on the points' means, weighted by their counts, has the slopes of one on the rows.
        var design = Weighted(point => point.Parameters, MeanParameters);
        var responses = Weighted(point => point.Means, MeanSummaries);
        Scatter = design.TransposeThisAndMultiply(design);
        var orthogonaliser = RequireSeparable(Scatter);
        var basis = design.TransposeAndMultiply(orthogonaliser.Map);
        var loadings = basis.TransposeThisAndMultiply(responses);
        var residuals = responses - (basis * loadings);
        Slopes = loadings.TransposeThisAndMultiply(orthogonaliser.Map);
        InverseScatter = orthogonaliser.Precision;

        IsPooled = Points.All(point => point.Count >= 2);
        var freedom = IsPooled ? Rows - Points.Length : Rows - Parameters.Length - 1;
        var products = IsPooled ? moments.Within : moments.Within + residuals.TransposeThisAndMultiply(residuals);
        Covariance = products / Math.Max(freedom, 1);
        var isConstant = ConstantSummaries(responses);
        RequireFreedom(freedom, freedom > 0 ? isConstant.Count(constant => !constant) : Summaries.Length);
        Whitening = new Whitening(Covariance, isConstant);
        Linearity = residuals.TransposeAndMultiply(Whitening.Map).Enumerate().Sum(score => score * score);
    }

    public string[] Parameters { get; }

    public string[] Summaries { get; }

    /// <summary>The distinct points that have a usable row.</summary>
    public PointTally[] Points { get; }

    /// <summary>N, the usable rows.</summary>
    public int Rows { get; }

    public double[] MeanParameters { get; }

    public double[] MeanSummaries { get; }

    /// <summary>S = Σ(θ − θ̄)(θ − θ̄)ᵀ over the rows.</summary>
    public Matrix<double> Scatter { get; }

    public Matrix<double> InverseScatter { get; }

    /// <summary>J, with a row for each summary.</summary>
    public Matrix<double> Slopes { get; }

    /// <summary>Σ is the covariance within points, and not that of the regression's residuals.</summary>
    public bool IsPooled { get; }

    public Matrix<double> Covariance { get; }

    /// <summary>Of the summaries.</summary>
    public Whitening Whitening { get; }

    /// <summary>Σ nᵢ rᵢᵀΣ⁻¹rᵢ, for the mean residual rᵢ at each point.</summary>
    public double Linearity { get; }

    /// <summary>0 if linearity cannot be tested.</summary>
    public int LinearityDegreesOfFreedom => IsPooled ? Whitening.Kept.Count * (Points.Length - Parameters.Length - 1) : 0;

    private static void RequireFreedom(int freedom, int summaries)
    {
        if (freedom < summaries)
        {
            throw new UnfittableException(
                $"The covariance of the {summaries} summaries has only {Math.Max(freedom, 0)} degrees of freedom, and needs as many " +
                "as there are summaries. Simulate more runs, or use fewer --summaries.");
        }
    }

    private static void RequireFinite(string[] names, Vector<double> squares)
    {
        if (names.Where((_, i) => !double.IsFinite(squares[i])).ToList() is [_, ..] huge)
        {
            throw new UnfittableException($"The values of {Names.List(huge)} are too large to square. Rescale them, or take logarithms.");
        }
    }

    // Summing the differences from the first point gives a constant exactly its own value.
    private double[] Mean(Func<PointTally, double[]> values) =>
        [.. values(Points[0]).Select((first, i) => first + (Points.Sum(point => point.Count * (values(point)[i] - first)) / Rows))];

    private Matrix<double> Weighted(Func<PointTally, double[]> values, double[] mean) => Matrix<double>.Build.Dense(
        Points.Length, mean.Length, (row, i) => Math.Sqrt(Points[row].Count) * (values(Points[row])[i] - mean[i]));

    private Whitening RequireSeparable(Matrix<double> scatter)
    {
        RequireFinite(Parameters, scatter.Diagonal());
        var whitening = new Whitening(scatter, [.. scatter.Diagonal().Select(squares => squares == 0)]);
        return whitening.Entangled.Count == 0 ? whitening : throw new UnfittableException(
            $"The design is confounded in {Names.List(whitening.Entangled.Select(j => Parameters[j]))}: over the usable simulations " +
            "they are constant or move together. Simulate at the points of 'simfit design', or leave a parameter out.");
    }

    private bool[] ConstantSummaries(Matrix<double> responses)
    {
        var changes = responses.ColumnNorms(2) / Math.Sqrt(Rows);
        RequireFinite(Summaries, Covariance.Diagonal() + changes);
        var rounding = MeanSummaries.Zip(changes, (mean, change) => (LastDigits * Math.Abs(mean)) + (ShareOfChange * change));
        return [.. rounding.Zip(Covariance.Diagonal(), (error, variance) => Math.Sqrt(variance) <= error)];
    }
}
