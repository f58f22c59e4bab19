using System.Text.RegularExpressions;
using System.Xml.Linq;
using NatHist.Client.Reports;
using NatHist.Client.Terminal;

namespace NatHist.Tests.Manual;

/// <summary>What holds for the printed result and the report of every analysis.</summary>
internal static partial class ResultLooks
{
    public static IEnumerable<string> FaultsOf(string printed, string report) =>
    [
        .. printed.Split('\n').Where(line => line.TrimEnd().Length > TerminalText.Width).Select(line => $"This line is too wide: {line}"),
        .. Unrounded().Matches(printed).Select(number => $"This is not fit to print: {number}"),
        .. Frame().IsMatch(report) ? [] : new[] { "The report lacks its answer, its method, its references or its command." },
        .. Plot().Matches(report).SelectMany(plot => FaultsOf(XElement.Parse(plot.Groups[1].Value))),
    ];

    private static IEnumerable<string> FaultsOf(XElement plot)
    {
        var title = plot.Element("title")!.Value;
        if (!plot.Descendants().Any(shape => shape.Name.LocalName is "path" or "circle"))
        {
            yield return $"The plot '{title}' is empty.";
        }

        if (plot.Descendants().Attributes().Any(attribute => attribute.Value.Contains("NaN") || attribute.Value.Contains("Infinity")))
        {
            yield return $"The plot '{title}' has a point that is no number.";
        }

        foreach (var text in plot.Elements("text").Where(text => text.Attribute("transform") is null))
        {
            var width = Lettering.WidthOf(text.Value);
            var shareBefore = (string?)text.Attribute("text-anchor") switch { "end" => 1, "middle" => 0.5, _ => 0 };
            var left = (double)text.Attribute("x")! - (width * shareBefore);
            if (left < -1 || left + width > (double)plot.Attribute("width")! + 1)
            {
                yield return $"The label '{text.Value}' passes the edge of the plot '{title}'.";
            }
        }
    }

    [GeneratedRegex(@"\d\.\d{10,}|\bNaN\b|\bInfinity\b")]
    private static partial Regex Unrounded();

    [GeneratedRegex(
        """</h1>\s+<p class="answer">[^<].*<p class="method">[^<].*<p class="reference">[^<].*<pre>nathist """, RegexOptions.Singleline)]
    private static partial Regex Frame();

    [GeneratedRegex("""<div class="panel">(.*?)\s+<a class="save" href="data:image/svg""", RegexOptions.Singleline)]
    private static partial Regex Plot();
}
