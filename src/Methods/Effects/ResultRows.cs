using NatHist.Core.Numerics;
using NatHist.Core.Results;
using NatHist.Core.Text;

namespace NatHist.Methods.Effects;

/// <summary>An estimate with its error and limits. NaN is no value.</summary>
internal sealed record Effect(double Estimate, double StdError, Interval Limits)
{
    public static Effect Alone(double estimate) => new(estimate, double.NaN, new Interval(double.NaN, double.NaN));

    /// <param name="critical">The normal or t quantile.</param>
    public static Effect Wald(double estimate, double error, double critical) =>
        new(estimate, error, new Interval(estimate - (critical * error), estimate + (critical * error)));

    /// <summary>The columns that every table of estimates has.</summary>
    public NamedCell[] Cells() =>
        [new("estimate", Estimate), new("std_error", StdError), new("lower", Limits.Lower), new("upper", Limits.Upper)];

    /// <summary>The columns of e to the power of the effect, which are empty unless it is the logarithm of a ratio.</summary>
    public NamedCell[] RatioCells(bool isLogRatio)
    {
        var ratio = isLogRatio ? AsRatio() : Alone(double.NaN);
        return [new("ratio", ratio.Estimate), new("ratio_lower", ratio.Limits.Lower), new("ratio_upper", ratio.Limits.Upper)];
    }

    public Effect AsRatio() => new(Math.Exp(Estimate), double.NaN, new Interval(Math.Exp(Limits.Lower), Math.Exp(Limits.Upper)));

    public IntervalMark Mark(string label) => new(label, Limits.Lower, Estimate, Limits.Upper);

    public string InWords(double level) => double.IsNaN(Limits.Lower + Limits.Upper)
        ? NumberText.Rounded(Estimate)
        : $"{Rounded(Estimate)} ({NumberText.Percent(level)} interval {Rounded(Limits.Lower)} to {Rounded(Limits.Upper)})";

    // Two digits of the interval's width show, or the ratio for one small unit would be "1.00 (1.00 to 1.00)".
    private string Rounded(double value) =>
        value != 0 && Limits.Width / Math.Abs(value) is > 1e-9 and < 1
            ? NumberText.Rounded(value, Math.Max(3, 2 + Exponent(value) - Exponent(Limits.Width)))
            : NumberText.Rounded(value);

    private static int Exponent(double value) => (int)Math.Floor(Math.Log10(Math.Abs(value)));
}

internal sealed record TestRow(string Test, double Statistic, double Df, double PValue)
{
    public static TestRow OfChiSquare(string test, double statistic, int df) =>
        new(test, statistic, df, double.IsFinite(statistic) ? ChiSquare.UpperTail(statistic, df) : double.NaN);

    public static TestRow Exact(string test, double pValue) => new(test, double.NaN, double.NaN, pValue);

    public string PInWords() => PValue < 0.001 ? "p < 0.001" : $"p = {NumberText.Rounded(PValue, 2)}";
}
