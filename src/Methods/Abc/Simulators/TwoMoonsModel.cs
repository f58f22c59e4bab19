using MathNet.Numerics;
using NatHist.Core.Randomness;

namespace NatHist.Methods.Abc.Simulators;

/// <summary>A point on a half circle, whose posterior is two crescents. The point is its own summary.</summary>
[GenerateSerializer, Immutable]
internal sealed record TwoMoonsModel : IBuiltInModel
{
    public ModelParameter[] Parameters =>
        [new("theta1", AllowedRange.Any, Prior.Uniform(-1, 1)), new("theta2", AllowedRange.Any, Prior.Uniform(-1, 1))];

    public string[] SummaryNames => ["x1", "x2"];

    public int Width => 2;

    public bool IsSizeFree => false;

    public int RowsSummarised(int size) => 1;

    public void Draw(ReadOnlySpan<double> parameters, RandomStream random, Span<double> sample)
    {
        for (var start = 0; start < sample.Length; start += Width)
        {
            var angle = Math.PI * (random.Uniform() - 0.5);
            var radius = 0.1 + (0.01 * random.Normal());
            sample[start] = (radius * Math.Cos(angle)) + 0.25 - (Math.Abs(parameters[0] + parameters[1]) / Constants.Sqrt2);
            sample[start + 1] = (radius * Math.Sin(angle)) + ((parameters[1] - parameters[0]) / Constants.Sqrt2);
        }
    }

    public void Summarise(Span<double> sample, Span<double> summaries) => sample[..Width].CopyTo(summaries);
}
