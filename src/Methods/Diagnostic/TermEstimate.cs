using NatHist.Core.Numerics;
using NatHist.Core.Resampling;
using NatHist.Core.Results;
using NatHist.Core.Text;

namespace NatHist.Methods.Diagnostic;

/// <summary>A row of this area's table of estimates. NaN is no value, and a key that does not apply is null.</summary>
/// <param name="Range">The values that the term can take, to which limits are cut.</param>
internal sealed record TermEstimate(string Term, double Estimate, Interval Range)
{
    /// <summary>The column, as the file spells it.</summary>
    public string? Variable { get; init; }

    public string? Population { get; init; }

    /// <summary>Class 1 is healthy, and class 2 diseased.</summary>
    public int? Class { get; init; }

    public double StdError { get; init; } = double.NaN;

    public Interval Limits { get; init; } = new(double.NaN, double.NaN);

    /// <summary>The user set the value, so no bootstrap gives it an error.</summary>
    public bool IsHeld { get; init; }

    /// <summary>The term and its keys, as in "mean (age, class 2)".</summary>
    public string Label
    {
        get
        {
            string[] keys = [.. new[] { Variable, Population, Class is null ? null : $"class {Class}" }.OfType<string>()];
            return keys.Length == 0 ? Term : $"{Term} ({string.Join(", ", keys)})";
        }
    }

    public NamedCell[] Keys => [new("term", Term), new("variable", Variable), new("population", Population), new("class", Cell.Of(Class))];

    public static ResultTable TableOf(string caption, IEnumerable<TermEstimate> estimates) => ResultTable.From(
        "estimates", caption, estimates.Select(row => new Row(row.Keys, row.Estimate, row.StdError, row.Limits.Lower, row.Limits.Upper)));

    public static TermValues ValuesOf(IReadOnlyList<TermEstimate> estimates) =>
        new([.. estimates.Select(row => row.Estimate)], [.. estimates.Select(row => row.StdError)]);

    public TermEstimate Within(Interval limits) =>
        this with { Limits = new Interval(Range.Clamp(limits.Lower), Range.Clamp(limits.Upper)) };

    /// <summary>With this error, and the limits estimate ± z·SE.</summary>
    public TermEstimate WithError(double error, double level)
    {
        var margin = StandardNormal.CriticalValue(level) * error;
        return Within(new Interval(Estimate - margin, Estimate + margin)) with { StdError = error };
    }

    /// <summary>For a sentence: "0.731 (95% CI 0.630 to 0.833)".</summary>
    public string InWords(double level)
    {
        if (!double.IsFinite(Estimate))
        {
            return "undefined";
        }

        var decimals = Limits.Width is > 1e-9 and < 1e9 ? Math.Max(NumberText.DecimalsFor(Limits.Width, 2), Range.Width <= 2 ? 3 : 1) : -1;
        string Text(double value) => decimals < 0 ? NumberText.Rounded(value) : NumberText.Fixed(value, decimals);

        return double.IsFinite(Limits.Width)
            ? $"{Text(Estimate)} ({NumberText.Percent(level)} CI {Text(Limits.Lower)} to {Text(Limits.Upper)})"
            : Text(Estimate);
    }

    public IntervalMark ToMark() => new(Label, Limits.Lower, Estimate, Limits.Upper);

    private sealed record Row(NamedCell[] Keys, double Estimate, double StdError, double Lower, double Upper);
}
