using NatHist.Core.Text;
using NatHist.Methods.Survival.Curves;
using NatHist.Methods.Survival.Data;

namespace NatHist.Methods.Survival.Output;

/// <summary>Phrases that the answers and methods share.</summary>
internal static class Wording
{
    public static string Events(RiskHistory history) => $"Of {history.Subjects:N0} subjects, {history.Events:N0} had the event.";

    public static string Limits(string lower, string upper, double level) => $"({NumberText.Percent(level)} limits {lower} to {upper})";

    /// <summary>Such as "0.61 (95% limits 0.48 to 0.72) at time 5".</summary>
    public static string At(CurveRows rows, int row, double level)
    {
        var (lower, upper) = rows.Limits[row];
        var limits = double.IsFinite(lower + upper) ? $" {Limits(NumberText.Rounded(lower), NumberText.Rounded(upper), level)}" : "";
        return $"{NumberText.Rounded(rows.Estimates[row].Value)}{limits} at time {TimeAxis.Words(rows.Times[row])}";
    }

    public static string Test(ChiSquareTest test) =>
        $"a chi-square of {NumberText.Rounded(test.Statistic)} on {test.Df} df " +
        (test.PValue < 1e-4 ? "(p < 0.0001)" : $"(p = {NumberText.Rounded(test.PValue, 2)})");

    public static string Entry(SurvivalOptions options) =>
        (options.Entry is null ? "" : " Subjects were at risk from just after their entry.") +
        (options is BandOptions { Start: { } start } ? $" Results are conditional on survival to time {TimeAxis.Words(start)}." : "");
}
