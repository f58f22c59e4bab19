namespace NatHist.Client.Reports;

/// <summary>Fits the texts of a plot into their room. No font is at hand to measure with, so widths are a generous guess.</summary>
internal static class Lettering
{
    /// <summary>The font size of labels in report.css.</summary>
    public const double LabelSize = 11;

    public static double WidthOf(string text, double size = LabelSize) => size * text.Sum(Breadth);

    /// <summary>A text that would pass this width loses its middle, since names often differ at their ends.</summary>
    public static string Fit(string text, double room, double size = LabelSize)
    {
        var fitted = text;
        for (var kept = Math.Min(text.Length - 1, (int)room); kept >= 2 && WidthOf(fitted, size) > room; kept--)
        {
            fitted = $"{text[..(kept / 2)]}…{text[^(kept - (kept / 2))..]}";
        }

        return fitted;
    }

    /// <summary>The text on one line if it fits, and otherwise on two, broken at the space that evens them best.</summary>
    public static string[] Fold(string text, double room, double size = LabelSize)
    {
        int[] spaces = [.. Enumerable.Range(0, text.Length).Where(position => text[position] == ' ')];
        if (WidthOf(text, size) <= room || spaces.Length == 0)
        {
            return [Fit(text, room, size)];
        }

        var cut = spaces.MinBy(position => Math.Abs((2 * position) - text.Length));
        return [Fit(text[..cut], room, size), Fit(text[(cut + 1)..], room, size)];
    }

    // In units of the font size, for Helvetica and Arial.
    private static double Breadth(char letter) => letter switch
    {
        ' ' or '.' or ',' or ':' or ';' or '\'' or '/' or 'i' or 'j' or 'l' or 'f' or 't' or 'I' => 0.29,
        'r' or '(' or ')' or '-' or '[' or ']' => 0.35,
        'm' or 'w' or 'M' or 'W' or '%' or '…' or '@' => 0.95,
        (>= 'A' and <= 'Z') or '=' or '+' or '<' or '>' => 0.73,
        < '\u0100' => 0.57,
        < '\u2E80' => 0.7,
        _ => 1,
    };
}
