using System.Text;
using static NatHist.Client.Reports.Html;

namespace NatHist.Client.Reports;

internal readonly record struct Point(double X, double Y)
{
    /// <summary>As a path gives it.</summary>
    public override string ToString() => $"{X:0.#} {Y:0.#}";
}

/// <summary>One plot as inline SVG. Shapes take their look from the classes of report.css.</summary>
internal sealed class SvgCanvas(double width, double height, string title)
{
    /// <summary>Room for the title above the plot, and for the ticks and the label below it.</summary>
    public const double Top = 26;
    public const double Bottom = 40;

    public const double LineHeight = 13;

    /// <summary>A generous width of one letter of a label, since no font is at hand to measure with.</summary>
    public const double LetterWidth = 6.3;

    // The title is 12 high, and as wide as 13 for being bold.
    private const double TitleSize = 13;

    private readonly StringBuilder _shapes = new();

    public double Width => width;

    /// <summary>Room added below the plot, for a legend.</summary>
    public double Footer { get; init; }

    public double PlotBottom => height - Bottom;

    public static string Fit(string text, double room) => Lettering.Fit(text, room);

    public void Line(Point from, Point to, string style) => Path([from, to], style);

    /// <summary>Points that fall on the one before are left out, so a curve of a million steps stays small.</summary>
    public void Path(IEnumerable<Point> points, string style, bool closed = false)
    {
        string[] places = [.. points.Select(point => point.ToString())];
        var distinct = places.Where((place, index) => index == 0 || place != places[index - 1]);
        Add($"<path class=\"{style}\" d=\"M{string.Join('L', distinct)}{(closed ? "Z" : "")}\"/>");
    }

    public void Dot(Point centre, double radius, string style) =>
        Add($"<circle class=\"{style}\" cx=\"{centre.X:0.#}\" cy=\"{centre.Y:0.#}\" r=\"{radius}\"/>");

    /// <param name="anchor">start, middle or end.</param>
    public void Text(Point at, string text, string anchor, string style = "label", bool upright = false)
    {
        var turn = upright ? $" transform=\"rotate(-90 {at.X:0.#} {at.Y:0.#})\"" : "";
        Add($"<text class=\"{style}\" x=\"{at.X:0.#}\" y=\"{at.Y:0.#}\" text-anchor=\"{anchor}\"{turn}>{Escape(text)}</text>");
    }

    /// <summary>Whatever is drawn meanwhile is cut off above and below the plot.</summary>
    public void Clipped(Action draw)
    {
        var top = Top - 2;
        var depth = PlotBottom + 4 - top;
        Add($"<svg y=\"{top}\" width=\"{width}\" height=\"{depth:0.#}\" viewBox=\"0 {top} {width} {depth:0.#}\">");
        draw();
        Add("</svg>");
    }

    public void HorizontalAxis(Axis axis, double left, double right, string label)
    {
        foreach (var tick in axis.TicksSideBySide())
        {
            Line(new(tick.Position, Top), new(tick.Position, PlotBottom), "grid");
            Centred(new(tick.Position, PlotBottom + 15), tick.Label);
        }

        Line(new(left, PlotBottom), new(right, PlotBottom), "axis");
        Centred(new((left + right) / 2, PlotBottom + 31), Lettering.Fit(label, width));
    }

    // A title of two lines grows upwards, so that nothing else moves.
    public override string ToString()
    {
        var lines = Lettering.Fold(title, width, TitleSize);
        var raised = (lines.Length - 1) * (LineHeight + 1);
        var heading = lines.Select((line, index) =>
            $"<text class=\"title\" x=\"0\" y=\"{14 - raised + (index * (LineHeight + 1))}\">{Escape(line)}</text>\n");
        var depth = height + Footer + raised;
        return $"<svg width=\"{width}\" height=\"{depth:0.#}\" viewBox=\"0 {0 - raised} {width} {depth:0.#}\" role=\"img\">" +
            $"<title>{Escape(title)}</title>\n{string.Concat(heading)}{_shapes}</svg>";
    }

    // It gives way at the edges of the drawing.
    private void Centred(Point at, string text)
    {
        var half = Math.Min(Lettering.WidthOf(text), width) / 2;
        Text(at with { X = Math.Clamp(at.X, half, width - half) }, text, "middle");
    }

    private void Add(string shape) => _shapes.Append(shape).Append('\n');
}
