using NatHist.Core.Numerics;

namespace NatHist.Methods.Simfit.Estimation;

internal enum EstimatorKind
{
    Joint,
    Separate,
}

/// <summary>Turns any summaries z into estimates θ̄ + W(z − z̄), and into the statistic of adequacy.</summary>
/// <param name="Weights">W, with a row for each parameter. A summary that was dropped has weight 0.</param>
/// <param name="Covariance">WΣWᵀ, which is that of the estimates from a sample of the simulated size.</param>
/// <param name="ResidualScores">Maps z − z̄ to the whitened residual, whose squared length is eᵀΣ⁻¹e.</param>
[GenerateSerializer, Immutable]
internal sealed record LinearEstimator(
    double[] MeanParameters, double[] MeanSummaries, double[][] Weights, double[][] Covariance, double[][] ResidualScores)
{
    /// <summary>The summaries kept, less the parameters.</summary>
    public int DegreesOfFreedom => ResidualScores.Length - Weights.Length;

    public double[] Variances => [.. Covariance.Select((row, j) => row[j])];

    /// <summary>z − z̄</summary>
    public double[] Centred(double[] summaries) => [.. summaries.Zip(MeanSummaries, (value, mean) => value - mean)];

    /// <summary>δ, from the mean of the simulated parameters to the estimate.</summary>
    public double[] Shift(double[] summaries)
    {
        var centred = Centred(summaries);
        return Array.ConvertAll(Weights, row => VectorAlgebra.Dot(row, centred));
    }

    public double[] Estimate(double[] summaries) => [.. MeanParameters.Zip(Shift(summaries), (mean, shift) => mean + shift)];

    /// <summary>T for a sample of the simulated size; NaN with no degrees of freedom.</summary>
    public double Adequacy(double[] summaries)
    {
        var centred = Centred(summaries);
        var scores = Array.ConvertAll(ResidualScores, row => VectorAlgebra.Dot(row, centred));
        return DegreesOfFreedom > 0 ? VectorAlgebra.Dot(scores, scores) : double.NaN;
    }
}
