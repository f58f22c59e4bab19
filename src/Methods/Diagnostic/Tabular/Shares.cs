using NatHist.Core.Numerics;

namespace NatHist.Methods.Diagnostic.Tabular;

/// <summary>The counts of a test's results against a standard, which is the true state or another test.</summary>
internal readonly record struct TwoByTwo(double TruePositive, double FalsePositive, double FalseNegative, double TrueNegative)
{
    public double Diseased => TruePositive + FalseNegative;

    public double Healthy => FalsePositive + TrueNegative;

    public double Total => Diseased + Healthy;

    /// <param name="cells">In the order of a <see cref="CrossTable"/> of the test and the standard.</param>
    public static TwoByTwo Of(double[] cells) => new(cells[0], cells[1], cells[2], cells[3]);

    /// <summary>The test's accuracy if an imperfect standard is taken for the truth.</summary>
    public TermEstimate[] Naive(double level) =>
    [
        Shares.Binomial("naive_sensitivity", TruePositive, Diseased, level),
        Shares.Binomial("naive_specificity", TrueNegative, Healthy, level),
    ];
}

/// <summary>A ratio Σaf/Σbf over the shares f of a multinomial table, with its variance by the delta method.</summary>
/// <param name="Denominator">Σbf.</param>
internal readonly record struct ShareRatio(double Value, double Variance, double Denominator)
{
    public static ShareRatio Of(double[] counts, double[] above, double[] below)
    {
        var denominator = VectorAlgebra.Dot(counts, below);
        var value = VectorAlgebra.Dot(counts, above) / denominator;

        // The gradient by a cell's count is (a − θb)/Σbn, whose mean over the subjects is 0.
        var squares = counts.Select((count, cell) => count * Math.Pow(above[cell] - (value * below[cell]), 2)).Sum();
        return new ShareRatio(value, squares / (denominator * denominator), denominator / counts.Sum());
    }

    public TermEstimate AsTerm(string term, double level) =>
        new TermEstimate(term, Interval.Unit.Clamp(Value), Interval.Unit).WithError(Math.Sqrt(Variance), level);
}

internal static class Shares
{
    /// <summary>With the binomial error, which one trial cannot give, and Wilson's limits.</summary>
    public static TermEstimate Binomial(string term, double successes, double trials, double level)
    {
        var share = successes / trials;
        return new TermEstimate(term, share, Interval.Unit)
        {
            StdError = trials > 1 ? Math.Sqrt(share * (1 - share) / trials) : double.NaN,
            Limits = new BinomialInterval(BinomialMethod.Wilson, level).For(successes, trials),
        };
    }

    /// <summary>Gives every term but the prevalence the test's name.</summary>
    public static TermEstimate[] Named(IEnumerable<TermEstimate> terms, string test) =>
        [.. terms.Select(row => row.Term == "prevalence" ? row : row with { Variable = test })];

    public static TermEstimate Find(this TermEstimate[] terms, string term) => terms.First(row => row.Term == term);
}
