using System.Text;

namespace NatHist.Client.Terminal;

/// <summary>Makes text safe to print: nothing from a user's file may move the cursor, change colours or reorder a line.</summary>
internal static class TerminalText
{
    public const int Width = 100;

    /// <summary>The characters that change the direction of the text after them.</summary>
    public const string Reordering = "\u202A\u202B\u202C\u202D\u202E\u2066\u2067\u2068\u2069";

    public static string Line(string text) => string.Concat(text.Select(Harmless));

    public static string Paragraphs(string text) => string.Join(Environment.NewLine, text.Split('\n').Select(line => Line(line.TrimEnd())));

    /// <summary>Paragraphs, with lines broken between words.</summary>
    public static string Wrapped(string text) =>
        string.Join(Environment.NewLine, text.Split('\n').SelectMany(paragraph => LinesOf(paragraph, Width)));

    /// <summary>One paragraph in lines of at most this width. Only a word that is longer than a line is split.</summary>
    public static IEnumerable<string> LinesOf(string paragraph, int width)
    {
        var line = new StringBuilder();
        foreach (var word in Line(paragraph).Split(' ').SelectMany(word => word.Chunk(width)))
        {
            if (line.Length > 0 && line.Length + 1 + word.Length > width)
            {
                yield return line.ToString();
                line.Clear();
            }

            line.Append(line.Length > 0 ? " " : "").Append(word);
        }

        yield return line.ToString();
    }

    private static char Harmless(char letter) => letter switch
    {
        '\n' or '\r' or '\t' => ' ',
        _ => char.IsControl(letter) || Reordering.Contains(letter) ? '\uFFFD' : letter,
    };
}
