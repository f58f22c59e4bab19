using System.Globalization;
using System.Text.RegularExpressions;
using NatHist.Core.Text;

namespace NatHist.Methods.Sero.Data;

/// <summary>Bands as people write them, in completed years: 5-9 is the ages from 5 up to 10.</summary>
internal static partial class AgeLabel
{
    private const string First = "(?<first>[0-9]{1,4})";

    /// <summary>Null if the text is not a band. A bare number is not one.</summary>
    public static AgeBand? Parse(string text)
    {
        var label = string.Concat(Names.Narrow(text).Where(letter => !char.IsWhiteSpace(letter)));
        if (Pattern().Match(label) is not { Success: true } match)
        {
            return null;
        }

        int Part(string name) => int.Parse(match.Groups[name].ValueSpan, CultureInfo.InvariantCulture);

        var first = Part("first");
        var band = match.Groups["sign"].Value.ToLowerInvariant() switch
        {
            "" => new AgeBand(first, Part("last") + 1),
            "<" or "under" => new AgeBand(0, first),
            "<=" or "≤" => new AgeBand(0, first + 1),
            ">" => new AgeBand(first + 1, double.PositiveInfinity),
            _ => new AgeBand(first, double.PositiveInfinity),
        };
        return band.To > band.From ? band : null;
    }

    // Word processors turn a hyphen into any of the dashes.
    [GeneratedRegex(
        $@"^(?:{First}(?:[-\u2010-\u2015\u2212]|to)(?<last>[0-9]{{1,4}})|(?<sign><=|≤|<|under|>=|≥|>){First}|{First}(?<sign>\+))" +
        "(?:years?|yrs?|y)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Pattern();
}
