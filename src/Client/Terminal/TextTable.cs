using NatHist.Client.Output;
using NatHist.Core.Results;

namespace NatHist.Client.Terminal;

/// <summary>Prints a table within the terminal's width. One that is too wide goes on below, as R's do.</summary>
internal static class TextTable
{
    private const string Gap = "  ";
    private const string NarrowGap = " ";
    private const int MostRows = 60;

    // Any two columns of this width fit side by side.
    private const int WidestColumn = (TerminalText.Width - 2) / 2;

    public static void Print(ResultTable table, TextWriter writer)
    {
        var shown = table with { Rows = [.. table.Rows.Take(MostRows)] };
        var display = DisplayTable.ColumnsOf(shown);
        if (display.Length == 0)
        {
            writer.WriteLine("(empty)");
            return;
        }

        var labels = LabelColumns(display);
        var columns = Array.ConvertAll(display, column => Lay(column, foldHeading: false));
        if (WidthOf(columns) > TerminalText.Width)
        {
            columns = Array.ConvertAll(WithLongTextsWrapped(display), column => Lay(column, foldHeading: true));
        }

        // Narrow gaps read better than a second block.
        var needsNarrowGaps = WidthOf(columns) > TerminalText.Width && WidthOf(columns, NarrowGap) <= TerminalText.Width;
        var blocks = needsNarrowGaps ? [[.. columns]] : Blocks(columns, repeated: labels);
        foreach (var (index, block) in blocks.Index())
        {
            writer.Write(index > 0 ? Environment.NewLine : "");
            PrintBlock(block, needsNarrowGaps ? NarrowGap : Gap, writer);
        }

        if (table.Rows.Length > MostRows)
        {
            writer.WriteLine($"... and {table.Rows.Length - MostRows:N0} more rows, which --out and --json give.");
        }
    }

    // A row then takes as many lines as its longest text needs.
    private static DisplayColumn[] WithLongTextsWrapped(DisplayColumn[] columns)
    {
        static string[] LinesOf(string cell) => [.. TerminalText.LinesOf(cell, WidestColumn)];

        int[] heights = [.. columns[0].Cells.Select((_, row) => columns.Max(column => LinesOf(column.Cells[row]).Length))];
        IEnumerable<string> Filled(string cell, int row) => LinesOf(cell).Concat(Enumerable.Repeat("", heights[row])).Take(heights[row]);

        return Array.ConvertAll(columns, column => column with { Cells = [.. column.Cells.SelectMany(Filled)] });
    }

    private static LaidColumn Lay(DisplayColumn column, bool foldHeading)
    {
        var cells = column.IsNumeric ? AlignedOnPoint(column.Cells) : Array.ConvertAll(column.Cells, TerminalText.Line);
        var name = TerminalText.Line(column.Name.Length > WidestColumn ? $"{column.Name[..(WidestColumn - 3)]}..." : column.Name);
        var cellWidth = cells.Select(cell => cell.Length).DefaultIfEmpty().Max();
        var fold = foldHeading && name.Length > cellWidth ? name.LastIndexOf('_') + 1 : 0;
        string[] heading = [name[..fold], name[fold..]];
        var width = Math.Max(cellWidth, heading.Max(line => line.Length));

        string Pad(string text) => column.IsNumeric ? text.PadLeft(width) : text.PadRight(width);

        return new LaidColumn(Array.ConvertAll(heading, Pad), Array.ConvertAll(cells, Pad), width);
    }

    private static string[] AlignedOnPoint(string[] numbers)
    {
        static int Fraction(string number) => number.IndexOfAny(['.', 'e']) is >= 0 and var point ? number.Length - point : 0;

        var longest = numbers.Max(Fraction);
        return Array.ConvertAll(numbers, number => number + new string(' ', longest - Fraction(number)));
    }

    // The fewest leading columns that tell the rows apart.
    private static int LabelColumns(DisplayColumn[] columns)
    {
        var rows = Enumerable.Range(0, columns[0].Cells.Length).ToList();
        var count = 1;
        while (count < columns.Length
            && rows.DistinctBy(row => string.Join('\n', columns[..count].Select(column => column.Cells[row]))).Count() < rows.Count)
        {
            count++;
        }

        return count;
    }

    private static IEnumerable<List<LaidColumn>> Blocks(LaidColumn[] columns, int repeated)
    {
        var widest = columns[repeated..].Select(column => Gap.Length + column.Width).Append(TerminalText.Width / 3).Max();
        var labels = WidthOf(columns[..repeated]) + widest <= TerminalText.Width ? columns[..repeated] : columns[..1];
        List<LaidColumn> block = [.. labels];
        foreach (var column in columns[labels.Length..])
        {
            if (block.Count > labels.Length && WidthOf([.. block, column]) > TerminalText.Width)
            {
                yield return block;
                block = [.. labels];
            }

            block.Add(column);
        }

        yield return block;
    }

    private static void PrintBlock(List<LaidColumn> block, string gap, TextWriter writer)
    {
        string Line(Func<LaidColumn, string> text) => string.Join(gap, block.Select(text)).TrimEnd();

        if (Line(column => column.Heading[0]) is { Length: > 0 } upperHeading)
        {
            writer.WriteLine(upperHeading);
        }

        writer.WriteLine(Line(column => column.Heading[1]));
        writer.WriteLine(Line(column => new string('-', column.Width)));
        for (var row = 0; row < block[0].Cells.Length; row++)
        {
            writer.WriteLine(Line(column => column.Cells[row]));
        }
    }

    private static int WidthOf(LaidColumn[] columns, string gap = Gap) => columns.Sum(column => column.Width + gap.Length) - gap.Length;

    /// <param name="Heading">Two lines, of which the first may be blank.</param>
    private sealed record LaidColumn(string[] Heading, string[] Cells, int Width);
}
