using NatHist.Core.Results;

namespace NatHist.Client.Reports;

/// <summary>Gives each name among a panel's curves a colour, and lists the names in rows below the plot.</summary>
internal sealed class Legend
{
    private const int Colours = 7;
    private const double RowHeight = 16;
    private const double SampleWidth = 18;
    private const double Gap = 5;

    private readonly Curve[] _curves;
    private readonly string[] _names;
    private readonly List<Entry> _entries = [];

    public Legend(Curve[] curves, double left, double right)
    {
        _curves = curves;
        _names = [.. curves.Select(curve => curve.Name).Where(name => name.Length > 0).Distinct()];
        var x = left;
        var row = 0;
        foreach (var name in _names.Length > 1 ? _names : [])
        {
            var text = Lettering.Fit(name, right - left - SampleWidth - Gap);
            var width = SampleWidth + Gap + Lettering.WidthOf(text);
            if (x > left && x + width > right)
            {
                x = left;
                row++;
            }

            _entries.Add(new Entry(name, text, x, row));
            x += width + (2 * Gap);
        }
    }

    public double Height => _entries.Count == 0 ? 0 : (_entries[^1].Row + 1) * RowHeight;

    /// <summary>The classes of report.css that colour this curve. When the colours come round again, lines are dotted.</summary>
    public string ColourOf(Curve curve) => Array.IndexOf(_names, curve.Name) switch
    {
        < 0 => "guide",
        < Colours and var position => $"series-{position}",
        var position => $"series-{position % Colours} again",
    };

    public void Draw(SvgCanvas canvas)
    {
        foreach (var entry in _entries)
        {
            var y = canvas.PlotBottom + SvgCanvas.Bottom + ((entry.Row + 0.5) * RowHeight);
            foreach (var curve in _curves.Where(curve => curve.Name == entry.Name).DistinctBy(curve => curve.Style))
            {
                DrawSample(canvas, curve, new Point(entry.X, y));
            }

            canvas.Text(new(entry.X + SampleWidth + Gap, y + 4), entry.Text, "start");
        }
    }

    private void DrawSample(SvgCanvas canvas, Curve curve, Point start)
    {
        var end = start with { X = start.X + SampleWidth };
        var colour = ColourOf(curve);
        if (curve.Style is CurveStyle.Band or CurveStyle.Filled)
        {
            Point[] box = [new(start.X, start.Y - 5), new(end.X, end.Y - 5), new(end.X, end.Y + 5), new(start.X, start.Y + 5)];
            canvas.Path(box, $"area {colour}", closed: true);
        }

        if (curve.Style == CurveStyle.Points)
        {
            canvas.Dot(start with { X = start.X + (SampleWidth / 2) }, 3.5, $"point {colour}");
        }
        else if (curve.Style == CurveStyle.Whiskers)
        {
            var middle = start.X + (SampleWidth / 2);
            canvas.Line(new(middle, start.Y - 6), new(middle, start.Y + 6), $"whisker {colour}");
        }
        else if (curve.Style != CurveStyle.Band)
        {
            canvas.Line(start, end, $"{(curve.Style == CurveStyle.Dashed ? "dashed" : "curve")} {colour}");
        }
    }

    private sealed record Entry(string Name, string Text, double X, int Row);
}
