using System.Text.RegularExpressions;
using NatHist.Core.Results;

namespace NatHist.Client.Reports;

/// <summary>A plot of the report as a file of its own, which a link in the report holds whole.</summary>
internal static partial class SvgFile
{
    private const int LongestName = 80;

    /// <param name="svg">An svg element of the report.</param>
    public static string Of(string svg)
    {
        var content = svg.IndexOf('>') + 1;
        var attributes = svg["<svg".Length..content];
        return $"<svg xmlns=\"http://www.w3.org/2000/svg\"{attributes}<style>{ReportStyles.Plot}</style>{svg[content..]}";
    }

    /// <summary>The file as a data URL. Spaces need no escape there, and are common enough to matter.</summary>
    public static string Address(string svg) => $"data:image/svg+xml;charset=utf-8,{Uri.EscapeDataString(Of(svg)).Replace("%20", " ")}";

    public static string NameFor(Figure figure, Panel panel)
    {
        var title = figure.Panels.Length > 1 ? $"{panel.Title} {figure.Title}" : figure.Title;
        var name = string.Join('-', Word().Matches(title).Select(word => word.Value.ToLowerInvariant()).DefaultIfEmpty("plot"));
        return $"{name[..Math.Min(name.Length, LongestName)]}.svg";
    }

    [GeneratedRegex(@"[\p{L}\p{N}]+")]
    private static partial Regex Word();
}
