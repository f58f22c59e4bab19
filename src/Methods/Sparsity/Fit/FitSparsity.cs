using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Methods.Sparsity.Inference;
using NatHist.Methods.Sparsity.Laws;

namespace NatHist.Methods.Sparsity.Fit;

/// <summary>The parts of a fit that take time.</summary>
/// <param name="Intervals">In the order of <see cref="FitSparsity.Methods"/>.</param>
/// <param name="PValue">Of the exact test; NaN without one.</param>
[GenerateSerializer, Immutable]
internal sealed record ExactFindings(double Umvue, double UmvueError, Interval[] Intervals, double PValue);

[GenerateSerializer, Immutable]
internal sealed record FitSparsity(SizeLaw Law, long N, long Excess, UmvueAlgorithm Algorithm, double Level, double Uniform, double? Null)
    : IReplicateWork<ExactFindings>
{
    public SparsityInterval[] Methods =>
        Array.FindAll(Enum.GetValues<SparsityInterval>(), method => method != SparsityInterval.WaldLambda || Law == SizeLaw.Usual);

    public ExactFindings Run(int index, CancellationToken cancellation)
    {
        var model = Law.Model();
        var sample = new SampleSum(model, N, Excess);
        return new ExactFindings(
            Umvue.Of(model, N, Excess, Algorithm, cancellation),
            Excess == 0 ? 0 : model.UmvueError(N, sample.Lambda),
            Array.ConvertAll(Methods, method => sample.Limits(method, Level, Uniform)),
            Null is { } mu ? sample.Test.PValue(mu) : double.NaN);
    }
}
