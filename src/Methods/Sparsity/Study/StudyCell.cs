namespace NatHist.Methods.Sparsity.Study;

/// <summary>One sample size at one truth.</summary>
[GenerateSerializer, Immutable]
internal sealed record StudyCell(long N, double Mu, double Lambda)
{
    /// <summary>The least variance that an unbiased estimate of μ can have (Cramér and Rao).</summary>
    public double VarianceBound => Lambda * Mu * Mu / (N * ((Lambda * (Lambda + 2)) + 2));
}

[GenerateSerializer, Immutable]
internal sealed record EstimatorPerformance(double Mean, double Deviation, double MeanSquaredError);

[GenerateSerializer, Immutable]
internal sealed record IntervalPerformance(double Coverage, double MeanWidth);

/// <param name="Intervals">In the order of the methods that were asked for.</param>
[GenerateSerializer, Immutable]
internal sealed record CellPerformance(
    StudyCell Cell, EstimatorPerformance Umvue, EstimatorPerformance T2, EstimatorPerformance Mle, IntervalPerformance[] Intervals);
