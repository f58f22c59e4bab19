using System.Runtime.CompilerServices;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;

namespace NatHist.Methods.Abc.Simulators;

/// <summary>N(mu, 1), summarised by its mean (Bondi 2022, chapter 2).</summary>
/// <param name="First">The mean is of this many first values, or of all.</param>
[GenerateSerializer, Immutable]
internal sealed record NormalModel(int? First) : IBuiltInModel
{
    public ModelParameter[] Parameters => [new("mu", AllowedRange.Any, Prior.Normal(0, 2))];

    public string[] SummaryNames => ["mean"];

    public bool IsSizeFree => First is null;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void DrawAbout(double mean, RandomStream random, Span<double> sample)
    {
        foreach (ref var value in sample)
        {
            value = mean + random.Normal();
        }
    }

    public int RowsSummarised(int size) => First ?? size;

    public void Draw(ReadOnlySpan<double> parameters, RandomStream random, Span<double> sample) => DrawAbout(parameters[0], random, sample);

    public void Summarise(Span<double> sample, Span<double> summaries) =>
        summaries[0] = Moments.Of(sample[..RowsSummarised(sample.Length)]).Mean;
}

/// <summary>Two independent normal columns (Bondi 2022, chapter 2).</summary>
[GenerateSerializer, Immutable]
internal sealed record BivariateNormalModel : IBuiltInModel
{
    public ModelParameter[] Parameters =>
    [
        new("mu1", AllowedRange.Any, Prior.Normal(0, 2)),
        new("mu2", AllowedRange.Any, Prior.Normal(0, 2)),
        new("variance1", AllowedRange.Positive, Prior.Constant(2)),
        new("variance2", AllowedRange.Positive, Prior.Constant(3)),
    ];

    public string[] SummaryNames => ["mean1", "mean2", "sd1", "sd2"];

    public int Width => 2;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(ReadOnlySpan<double> parameters, RandomStream random, Span<double> sample)
    {
        for (var start = 0; start < sample.Length; start += Width)
        {
            sample[start] = parameters[0] + (Math.Sqrt(parameters[2]) * random.Normal());
            sample[start + 1] = parameters[1] + (Math.Sqrt(parameters[3]) * random.Normal());
        }
    }

    public void Summarise(Span<double> sample, Span<double> summaries)
    {
        Moments first = default, second = default;
        for (var start = 0; start < sample.Length; start += Width)
        {
            first = first.Add(sample[start]);
            second = second.Add(sample[start + 1]);
        }

        summaries[0] = first.Mean;
        summaries[1] = second.Mean;
        summaries[2] = first.StandardDeviation;
        summaries[3] = second.StandardDeviation;
    }
}

/// <summary>N(mu, 1), summarised by order statistics among which its mean is hidden (Kartsonaki 2014, section 2.2.2).</summary>
/// <param name="IsLogged">The parameter is phi = ln mu, on which the summaries do not depend linearly.</param>
[GenerateSerializer, Immutable]
internal sealed record OrderedNormalModel(bool IsLogged) : IBuiltInModel
{
    public ModelParameter[] Parameters =>
        [IsLogged ? new("phi", AllowedRange.Any, Prior.Normal(0, 2)) : new("mu", AllowedRange.Any, Prior.Normal(0, 10))];

    public string[] SummaryNames => ["midrange", "median", "inner_sum"];

    public int FewestRows => 3;

    public bool IsSizeFree => false;

    public void Draw(ReadOnlySpan<double> parameters, RandomStream random, Span<double> sample) =>
        NormalModel.DrawAbout(IsLogged ? Math.Exp(parameters[0]) : parameters[0], random, sample);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Summarise(Span<double> sample, Span<double> summaries)
    {
        var range = Interval.Empty;
        var sum = 0.0;
        foreach (var value in sample)
        {
            range = range.Including(value);
            sum += value;
        }

        summaries[0] = range.Middle;
        summaries[1] = OrderStatistics.Median(sample);
        summaries[2] = sum - range.Lower - range.Upper;
    }
}
