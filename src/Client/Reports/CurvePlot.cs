using NatHist.Core.Numerics;
using NatHist.Core.Results;

namespace NatHist.Client.Reports;

/// <summary>Draws a <see cref="CurvePanel"/>.</summary>
internal sealed class CurvePlot
{
    private const double RightMargin = 16;
    private const double TickSpacing = 30;
    private const double NearZero = 0.2;

    // More points than this are drawn small and translucent, so that their density shows.
    private const int Crowd = 60;

    private readonly CurvePanel _panel;
    private readonly string[] _yLabel;
    private readonly Legend _legend;
    private readonly AtRiskTable _atRisk;
    private readonly SvgCanvas _canvas;
    private readonly Axis _across;
    private readonly Axis _up;
    private readonly double _left;
    private readonly double _right;

    private CurvePlot(CurvePanel panel, PlotSize size)
    {
        _panel = panel;
        var margin = panel.Curves.Any(curve => curve.Style is CurveStyle.Points or CurveStyle.Whiskers) ? 0.04 : 0;
        var bottom = size.Height - SvgCanvas.Bottom;
        _up = new Axis(Heights(panel), bottom, SvgCanvas.Top + 2, panel.YLimits is null ? margin : 0, panel.YScale);
        _yLabel = panel.YLabel is null ? [] : Lettering.Fold(panel.YLabel, bottom);

        var widestTick = _up.Ticks(TickSpacing).Select(tick => Lettering.WidthOf(tick.Label)).DefaultIfEmpty().Max();
        _left = panel.YLabel is null ? 14 : Math.Max(48, Math.Ceiling((_yLabel.Length * SvgCanvas.LineHeight) + widestTick + 14));
        _right = Math.Min(size.Width - RightMargin, panel.IsSquare ? _left + bottom - SvgCanvas.Top : double.PositiveInfinity);
        double[] places = [.. panel.Curves.SelectMany(curve => curve.X)];
        _across = new Axis(places, _left, _right, margin, panel.XScale)
        {
            IsWhole = panel.AtRisk is null && places.All(double.IsInteger) && places.Any(place => Math.Abs(place) > 1),
        };
        _legend = new Legend(panel.Curves, _left, size.Width);
        _atRisk = new AtRiskTable(panel.AtRisk ?? []);
        _canvas = new SvgCanvas(size.Width, size.Height, panel.Title) { Footer = _legend.Height + _atRisk.Height };
    }

    public static string Draw(CurvePanel panel, PlotSize size) => new CurvePlot(panel, size).Draw();

    private static double[] Heights(CurvePanel panel)
    {
        var limits = panel.YLimits ?? Interval.All;
        var heights = panel.Curves.SelectMany(curve => curve.Y.Concat(curve.Style == CurveStyle.Filled ? [0] : curve.Upper ?? []));
        double[] shown = [.. heights.Select(limits.Clamp).Append(limits.Lower).Append(limits.Upper).Where(double.IsFinite)];

        // A curve that ends on an axis just short of 0 would seem to reach it.
        var isNearZero = shown.Length > 0 && shown.Min(Math.Abs) <= NearZero * shown.Max(Math.Abs) && limits.Contains(0);
        return isNearZero ? [.. shown, 0] : shown;
    }

    private static bool IsFinite(Point point) => double.IsFinite(point.X + point.Y);

    private static Point Pixel(Point point) => new(Math.Round(point.X), Math.Round(point.Y));

    private static Point[] InSteps(Point[] points) =>
        [.. points.Take(1), .. points.Zip(points.Skip(1), (from, to) => new[] { to with { Y = from.Y }, to }).SelectMany(step => step)];

    private string Draw()
    {
        if (!_panel.Curves.Any(curve => Place(curve, curve.Y).Any(IsFinite)))
        {
            _canvas.Text(new(_canvas.Width / 2, _canvas.PlotBottom / 2), "There is no value to draw.", "middle");
            return _canvas.ToString();
        }

        _canvas.HorizontalAxis(_across, _left, _right, _panel.XLabel);
        DrawVerticalAxis();
        if (_panel.YLimits is null)
        {
            DrawCurves();
        }
        else
        {
            _canvas.Clipped(DrawCurves);
        }

        var labels = _panel.Curves.Where(curve => curve.Labels is not null)
            .SelectMany(curve => Place(curve, curve.Y).Zip(curve.Labels!, (point, text) => new LabelledPoint(point, text)));
        var lines = _panel.Curves.Where(curve => curve.Style is CurveStyle.Line or CurveStyle.Steps or CurveStyle.Dashed);
        PointLabels.Draw(_canvas, labels, lines.Select(curve => Array.FindAll(Place(curve, curve.Y), IsFinite)), _left, _right);
        _legend.Draw(_canvas);
        _atRisk.Draw(_canvas, _across, _legend);
        return _canvas.ToString();
    }

    private Point[] Place(Curve curve, double[] heights) => [.. curve.X.Zip(heights, (x, y) => new Point(_across[x], _up[y]))];

    // Bands lie behind all else.
    private void DrawCurves()
    {
        foreach (var curve in _panel.Curves.OrderBy(curve => curve.Style != CurveStyle.Band))
        {
            if (curve.Style is CurveStyle.Band or CurveStyle.Whiskers)
            {
                DrawLimits(curve);
            }
            else if (Array.FindAll(Place(curve, curve.Y), IsFinite) is { Length: > 0 } points)
            {
                DrawCurve(curve.Style, _legend.ColourOf(curve), points);
            }
        }
    }

    private void DrawLimits(Curve curve)
    {
        // A limit that is infinite, or 0 on a log scale, runs to the edge of the plot.
        Point Bounded(Point point) =>
            double.IsInfinity(point.Y) ? point with { Y = Math.Clamp(point.Y, SvgCanvas.Top, _canvas.PlotBottom) } : point;

        var colour = _legend.ColourOf(curve);
        var spans = Place(curve, curve.Y).Zip(Place(curve, curve.Upper ?? []), (lower, upper) => new Span(Bounded(lower), Bounded(upper)))
            .Where(span => IsFinite(span.Lower) && IsFinite(span.Upper)).ToList();
        if (curve.Style == CurveStyle.Whiskers)
        {
            spans.ForEach(span => _canvas.Line(span.Lower, span.Upper, $"whisker {colour}"));
        }
        else if (spans.Count > 0)
        {
            var isStepped = _panel.Curves.Any(other => other.Name == curve.Name && other.Style == CurveStyle.Steps);
            IEnumerable<Point> Edge(Func<Span, Point> end) => isStepped ? InSteps([.. spans.Select(end)]) : spans.Select(end);

            _canvas.Path([.. Edge(span => span.Lower), .. Edge(span => span.Upper).Reverse()], $"area {colour}", closed: true);
        }
    }

    private void DrawCurve(CurveStyle style, string colour, Point[] points)
    {
        // A line through one point would not show.
        switch (points.Length == 1 ? CurveStyle.Points : style)
        {
            case CurveStyle.Points:
                var isCrowd = points.Length > Crowd;
                foreach (var point in isCrowd ? points.DistinctBy(Pixel) : points)
                {
                    _canvas.Dot(point, isCrowd ? 1.8 : 3.5, $"{(isCrowd ? "crowd" : "point")} {colour}");
                }

                break;
            case CurveStyle.Steps:
                _canvas.Path(InSteps(points), $"curve {colour}");
                break;
            case CurveStyle.Filled:
                var floor = Math.Min(_up[0], _canvas.PlotBottom);
                _canvas.Path([points[0] with { Y = floor }, .. points, points[^1] with { Y = floor }], $"area {colour}", closed: true);
                _canvas.Path(points, $"curve {colour}");
                break;
            default:
                _canvas.Path(points, $"{(style == CurveStyle.Dashed ? "dashed" : "curve")} {colour}");
                break;
        }
    }

    private void DrawVerticalAxis()
    {
        foreach (var tick in _panel.YLabel is null ? [] : _panel.IsSquare ? _up.TicksSideBySide() : _up.Ticks(TickSpacing))
        {
            _canvas.Line(new(_left, tick.Position), new(_right, tick.Position), "grid");
            _canvas.Text(new(_left - 6, tick.Position + 4), tick.Label, "end");
        }

        var middle = (SvgCanvas.Top + _canvas.PlotBottom) / 2;
        foreach (var (index, line) in _yLabel.Index())
        {
            _canvas.Text(new(11 + (index * SvgCanvas.LineHeight), middle), line, "middle", upright: true);
        }
    }

    private readonly record struct Span(Point Lower, Point Upper);
}
