using System.Text.RegularExpressions;

namespace NatHist.Client.Reports;

/// <summary>report.css, which is built into the program.</summary>
internal static partial class ReportStyles
{
    public static string Page { get; } = BuiltInFiles.Text("report.css");

    /// <summary>The rules for plots alone, with the light colours spelled out, since drawing programs know no CSS variables.</summary>
    public static string Plot { get; } = Variable().Replace(
        string.Concat(Page.Split('\n').Where(line => line.StartsWith("svg", StringComparison.Ordinal))),
        use => FirstValueOf(use.Groups[1].Value));

    private static string FirstValueOf(string variable) => Page.Split($"{variable}: ")[1].Split(';')[0];

    [GeneratedRegex(@"var\((--[a-z-]+)\)")]
    private static partial Regex Variable();
}
