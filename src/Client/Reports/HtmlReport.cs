using NatHist.Client.Output;
using NatHist.Core.Results;
using static NatHist.Client.Reports.Html;

namespace NatHist.Client.Reports;

/// <summary>report.html: the answer, the figures, the tables, and how to cite and repeat the run. It loads nothing.</summary>
internal static class HtmlReport
{
    private const int MostRows = 2_000;
    private const int OpenRows = 60;
    private const int NarrowHeadings = 70;
    private const int LongText = 48;

    public static void Write(FinishedJob job, TextWriter html)
    {
        var result = job.Result;
        var dataName = Path.GetFileName(job.Definition.Data?.Path ?? "");
        var hashes = job.Definition.AllTables().Select(table => $" SHA-256 of {Path.GetFileName(table.Path)}: {table.Sha256}.");
        html.WriteLine($"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>{Escape($"{job.Definition.Analysis} {dataName}")}</title>
            <style>{ReportStyles.Page}</style>
            </head>
            <body>
            <main>
            <h1>{Escape(job.Definition.Analysis)} <small>{Escape(dataName)}</small></h1>
            """);
        WriteEach(html, result.Answer.Split('\n'), "p", "answer");
        WriteEach(html, result.Warnings, "p", "warning");
        foreach (var table in result.Tables.Take(1))
        {
            WriteTable(html, table);
        }

        foreach (var figure in result.Figures.Where(figure => figure.Panels.Length > 0))
        {
            WriteFigure(html, figure);
        }

        foreach (var table in result.Tables.Skip(1))
        {
            WriteTable(html, table);
        }

        html.WriteLine("<h2>Method</h2>");
        WriteEach(html, result.Method.Split('\n'), "p", "method");
        html.Write(result.References.Length > 0 ? "<h2>References</h2>\n" : "");
        WriteEach(html, result.References, "p", "reference");
        html.WriteLine($"""
            <h2>To repeat this run</h2>
            <pre>{Escape(job.Command)}</pre>
            <p class="note">nathist {Escape(job.Definition.Version)}, build {Escape(job.Definition.Build)}.
            {Escape(string.Concat(hashes))}</p>
            </main>
            </body>
            </html>
            """);
    }

    private static void WriteEach(TextWriter html, IEnumerable<string> texts, string element, string style)
    {
        foreach (var text in texts)
        {
            html.WriteLine($"<{element} class=\"{style}\">{Escape(text)}</{element}>");
        }
    }

    private static void WriteFigure(TextWriter html, Figure figure)
    {
        var size = PlotSize.For(figure.Panels);
        html.WriteLine($"<figure>\n<h2>{Escape(figure.Title)}</h2>\n<div class=\"panels {size.Style}\">");
        foreach (var panel in figure.Panels)
        {
            var svg = Plots.Draw(panel, size);
            var link = $"href=\"{SvgFile.Address(svg)}\" download=\"{SvgFile.NameFor(figure, panel)}\"";
            html.WriteLine($"<div class=\"panel\">{svg}\n<a class=\"save\" {link}>Save as SVG</a></div>");
        }

        html.WriteLine($"</div>\n<figcaption>{Escape(figure.HowToRead)}</figcaption>\n</figure>");
    }

    private static void WriteTable(TextWriter html, ResultTable table)
    {
        var rows = Math.Min(table.Rows.Length, MostRows);
        var columns = DisplayTable.ColumnsOf(table with { Rows = table.Rows[..rows] });
        var styles = Array.ConvertAll(columns, StyleOf);
        string Row(string element, Func<DisplayColumn, string> markup) =>
            string.Concat(columns.Zip(styles, (column, style) => $"<{element}{style}>{markup(column)}</{element}>"));

        // The headings of a wide table may fold after an underscore.
        var underscore = columns.Sum(column => column.Name.Length) > NarrowHeadings ? "_<wbr>" : "_";
        string Heading(DisplayColumn column) => Escape(column.Name).Replace("_", underscore);

        var more = rows < table.Rows.Length ? $" The first {rows:N0} rows; {table.Name}.csv has them all." : "";
        html.WriteLine($"<details{(table.IsDetail || rows > OpenRows ? "" : " open")}>\n<summary><h2>{Escape(table.Name)}</h2></summary>");
        html.WriteLine($"<p class=\"note\">{Escape(table.Caption + more)}</p>\n<div class=\"scroll\"><table>");
        html.WriteLine($"<thead><tr>{Row("th", Heading)}</tr></thead>");
        for (var row = 0; row < rows; row++)
        {
            html.WriteLine($"<tr>{Row("td", column => Escape(column.Cells[row]))}</tr>");
        }

        html.WriteLine("</table></div>\n</details>");
    }

    private static string StyleOf(DisplayColumn column) =>
        column.IsNumeric ? " class=\"number\"" : column.Cells.Any(cell => cell.Length > LongText) ? " class=\"prose\"" : "";
}
