namespace NatHist.Client.Terminal;

internal sealed record GlossaryEntry(string Term, string Meaning);

/// <summary>Prints terms with their meanings beside them, within the terminal's width.</summary>
internal static class Glossary
{
    private const string Indent = "  ";
    private const int WidestTerm = 28;

    public static void Print(IReadOnlyList<GlossaryEntry> entries, TextWriter writer)
    {
        var termWidth = entries.Select(entry => entry.Term.Length).Where(length => length <= WidestTerm).DefaultIfEmpty().Max();
        var margin = termWidth + (2 * Indent.Length);
        foreach (var entry in entries)
        {
            var start = Indent + entry.Term;
            if (entry.Term.Length > termWidth)
            {
                writer.WriteLine(start);
                start = "";
            }

            foreach (var line in TerminalText.LinesOf(entry.Meaning, TerminalText.Width - margin))
            {
                writer.WriteLine(start.PadRight(margin) + line);
                start = "";
            }
        }
    }
}
