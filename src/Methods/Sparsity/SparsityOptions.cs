using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Core.Text;
using NatHist.Methods.Sparsity.Inference;
using NatHist.Methods.Sparsity.Laws;

namespace NatHist.Methods.Sparsity;

/// <summary>The options of the commands that estimate sparsity under any law of sizes.</summary>
internal record SizeLawOptions : AnalysisOptions
{
    [Option("How the unbiased estimate is computed. All agree, and direct is the quickest.", "NAME")]
    public UmvueAlgorithm Algorithm { get; init; }

    [Option("Law of the members of a group beyond its minimum.", "NAME")]
    public SizeFamily Family { get; init; }

    [Option("Known shape of the negative binomial law.", "R", Above = 0, AtMost = 1e6)]
    public double? R { get; init; }

    [Option("Smallest size that a group can have.", "K", AtLeast = 1, AtMost = 1e6)]
    public int Minimum { get; init; } = 1;

    [Option("Groups are sampled in proportion to their size to this power.", "A", Above = 0, AtMost = 20)]
    public double Power { get; init; } = 1;

    public SizeLaw Law() => (Family, R) switch
    {
        (SizeFamily.NegativeBinomial, null) =>
            throw new InputException("--family negative-binomial needs its shape. Add --r, as in --r 2."),
        (SizeFamily.Poisson, not null) => throw new InputException("--r is the shape of another law. Add --family negative-binomial."),
        _ => new SizeLaw(Family, R ?? 0, Minimum, Power),
    };
}

/// <summary>What every sparsity command requires of its numbers.</summary>
internal static class SparsityLimits
{
    /// <summary>The law of the sum is held over some tens of its standard deviations, which are a million here.</summary>
    public const double LargestSum = 1e12;

    /// <summary>A list of counts, in order and without repeats.</summary>
    public static long[] WholeNumbers(double[] values, string option) =>
        Array.FindIndex(values, value => !double.IsInteger(value)) is >= 0 and var wrong
            ? throw new InputException($"{option}: {NumberText.Exact(values[wrong])} is not a whole number. Give one.")
            : [.. values.Select(value => (long)value).Distinct().Order()];

    public static void RequireSum(SizeLaw law, long n, long sum)
    {
        if (law.Excess(n, sum) < 0)
        {
            throw new InputException(
                $"--sum {sum} is too small: {n:N0} sizes, each at least the minimum of {law.Minimum}, add up to at least " +
                $"{n * law.Minimum:N0}. Sizes include the sampled person.");
        }
    }

    public static void RequireExpectedSum(long n, double lambda)
    {
        if (n * (1 + lambda) > LargestSum)
        {
            throw new InputException($"{n:N0} sizes with lambda {NumberText.Rounded(lambda)} would add up to over 10^12. Lower either.");
        }
    }
}

internal static class SparsityReferences
{
    public const string Thesis =
        "Bondi L (2022). Models for the Natural History of Breast Cancer. PhD thesis, Bocconi University, Milan. Chapter 3.";
}
