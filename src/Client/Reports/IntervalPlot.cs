using NatHist.Core.Numerics;
using NatHist.Core.Results;

namespace NatHist.Client.Reports;

internal static class IntervalPlot
{
    private const double Width = 540;
    private const double RowHeight = 24;
    private const double FoldedRowHeight = 32;
    private const double WidestLabel = 270;

    public static string Draw(IntervalPanel panel)
    {
        var labels = Array.ConvertAll(panel.Rows, row => Lettering.Fold(row.Label, WidestLabel));
        var labelWidth = labels.SelectMany(lines => lines).Select(line => Lettering.WidthOf(line) + 4).DefaultIfEmpty().Max();
        var rowHeight = labels.Any(lines => lines.Length > 1) ? FoldedRowHeight : RowHeight;
        var canvas = new SvgCanvas(Width, SvgCanvas.Top + (rowHeight * panel.Rows.Length) + SvgCanvas.Bottom, panel.Title);
        var left = labelWidth + 10;
        var right = Width - 18;
        var values = panel.Rows.SelectMany(row => new[] { row.Lower, row.Centre, row.Upper, row.Observed });
        var axis = new Axis(values.Append(panel.Reference ?? double.NaN), left, right, margin: 0.05, panel.XScale);
        canvas.HorizontalAxis(axis, left, right, panel.XLabel);
        if (panel.Reference is { } reference)
        {
            canvas.Line(new(axis[reference], SvgCanvas.Top), new(axis[reference], canvas.PlotBottom), "dashed guide");
        }

        foreach (var (index, row) in panel.Rows.Index())
        {
            var y = SvgCanvas.Top + (rowHeight * (index + 0.5));
            DrawLabel(canvas, labels[index], new Point(labelWidth, y));
            DrawMark(canvas, axis, new Interval(left, right), row, y);
        }

        return canvas.ToString();
    }

    private static void DrawLabel(SvgCanvas canvas, string[] lines, Point end)
    {
        foreach (var (index, line) in lines.Index())
        {
            var offset = Lettering.LabelSize * (index - ((lines.Length - 1) / 2.0));
            canvas.Text(end with { Y = end.Y + 4 + offset }, line, "end");
        }
    }

    private static void DrawMark(SvgCanvas canvas, Axis axis, Interval edges, IntervalMark mark, double y)
    {
        // An interval without end runs to the edge.
        if (!double.IsNaN(axis[mark.Lower]) && !double.IsNaN(axis[mark.Upper]))
        {
            canvas.Line(new(edges.Clamp(axis[mark.Lower]), y), new(edges.Clamp(axis[mark.Upper]), y), "curve");
        }

        if (double.IsFinite(axis[mark.BoxLower] + axis[mark.BoxUpper]))
        {
            canvas.Line(new(axis[mark.BoxLower], y), new(axis[mark.BoxUpper], y), "box");
        }

        if (double.IsFinite(axis[mark.Centre]))
        {
            canvas.Dot(new(axis[mark.Centre], y), 3.5, "centre");
        }

        if (double.IsFinite(axis[mark.Observed]))
        {
            var x = axis[mark.Observed];
            canvas.Path([new(x - 5, y), new(x, y - 6), new(x + 5, y), new(x, y + 6)], "observed", closed: true);
        }
    }
}
