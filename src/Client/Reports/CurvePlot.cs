using NatHist.Core.Results;

namespace NatHist.Client.Reports;

/// <param name="Style">The class of report.css that lays out panels of this size.</param>
internal sealed record PlotSize(double Width, double Height, string Style)
{
    public static PlotSize Usual { get; } = new(540, 300, "usual");

    /// <summary>Many curves are drawn small. Labelled points need room, so a lone panel of them takes the whole width.</summary>
    public static PlotSize For(Panel[] panels) => panels switch
    {
        [CurvePanel only] when only.Curves.Any(curve => curve.Labels is not null) => new(900, 440, "wide"),
        [CurvePanel { AtRisk: not null }] => new(900, 400, "wide"),
        { Length: > 2 } when panels.All(panel => panel is CurvePanel) => new(260, 170, "small"),
        _ => Usual,
    };
}

internal static class CurvePlot
{
    private const double RightMargin = 16;

    // More points than this are drawn small and translucent, so that their density shows.
    private const int Crowd = 60;

    public static string Draw(CurvePanel panel, PlotSize size)
    {
        double left = panel.YLabel is null ? 14 : 60;
        var right = size.Width - RightMargin;
        var legend = new Legend(panel.Curves, left, right);
        var atRisk = new AtRiskTable(panel.AtRisk ?? []);
        var canvas = new SvgCanvas(size.Width, size.Height, panel.Title) { Footer = legend.Height + atRisk.Height };
        var margin = panel.Curves.Any(curve => curve.Style == CurveStyle.Points) ? 0.06 : 0;
        var across = new Axis(panel.Curves.SelectMany(curve => curve.X), left, right, margin);
        var up = new Axis(panel.Curves.SelectMany(HeightsOf), canvas.PlotBottom, SvgCanvas.Top + 2, margin);
        canvas.HorizontalAxis(across, left, right, panel.XLabel);
        if (panel.YLabel is { } label)
        {
            DrawVerticalAxis(canvas, up, left, label);
        }

        var labels = new List<LabelledPoint>();
        foreach (var curve in panel.Curves.OrderBy(curve => curve.Style != CurveStyle.Band))
        {
            Point[] Place(double[] heights) => [.. curve.X.Zip(heights, (x, y) => new Point(across[x], up[y]))];

            var points = Place(curve.Y);
            DrawCurve(canvas, curve.Style, legend.ColourOf(curve), Finite(points), Finite(Place(curve.Upper ?? [])), floor: up[0]);
            labels.AddRange(points.Zip(curve.Labels ?? [], (point, text) => new LabelledPoint(point, text)));
        }

        PointLabels.Draw(canvas, labels, left, right);
        legend.Draw(canvas);
        atRisk.Draw(canvas, across, legend);
        return canvas.ToString();
    }

    private static IEnumerable<double> HeightsOf(Curve curve) =>
        curve.Style == CurveStyle.Filled ? curve.Y.Append(0) : curve.Y.Concat(curve.Upper ?? []);

    private static Point[] Finite(Point[] points) => Array.FindAll(points, point => double.IsFinite(point.X + point.Y));

    private static void DrawCurve(SvgCanvas canvas, CurveStyle style, string colour, Point[] points, Point[] upper, double floor)
    {
        if (points.Length == 0)
        {
            return;
        }

        switch (style)
        {
            case CurveStyle.Band:
                canvas.Path([.. points, .. Enumerable.Reverse(upper)], $"area {colour}", closed: true);
                break;
            case CurveStyle.Points:
                var isCrowd = points.Length > Crowd;
                Array.ForEach(points, point => canvas.Dot(point, isCrowd ? 1.8 : 3.5, $"{(isCrowd ? "crowd" : "point")} {colour}"));
                break;
            case CurveStyle.Steps:
                var corners = points.Zip(points.Skip(1), (from, to) => new[] { to with { Y = from.Y }, to });
                canvas.Path([points[0], .. corners.SelectMany(corner => corner)], $"curve {colour}");
                break;
            case CurveStyle.Filled:
                canvas.Path([points[0] with { Y = floor }, .. points, points[^1] with { Y = floor }], $"area {colour}", closed: true);
                canvas.Path(points, $"curve {colour}");
                break;
            default:
                canvas.Path(points, $"{(style == CurveStyle.Dashed ? "dashed" : "curve")} {colour}");
                break;
        }
    }

    private static void DrawVerticalAxis(SvgCanvas canvas, Axis axis, double left, string label)
    {
        foreach (var tick in axis.Ticks(spacing: 30))
        {
            canvas.Line(new(left, tick.Position), new(canvas.Width - RightMargin, tick.Position), "grid");
            canvas.Text(new(left - 6, tick.Position + 4), tick.Label, "end");
        }

        canvas.Text(new(12, (SvgCanvas.Top + canvas.PlotBottom) / 2), label, "middle", upright: true);
    }
}
