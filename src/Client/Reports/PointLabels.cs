namespace NatHist.Client.Reports;

internal readonly record struct LabelledPoint(Point At, string Text);

/// <summary>Writes texts beside points, each in the nearby place that covers fewest points and texts, and then least of any line.</summary>
internal static class PointLabels
{
    private const double LineHeight = 12;
    private const double Offset = 6;
    private static readonly double[] Lifts = [9, -9, 21, -21];

    public static void Draw(SvgCanvas canvas, IEnumerable<LabelledPoint> points, IEnumerable<Point[]> lines, double left, double right)
    {
        var visible = points.Where(point => double.IsFinite(point.At.X + point.At.Y)).ToList();
        var taken = visible.Select(point => new Box(point.At.X - (Offset / 2), point.At.X + (Offset / 2), point.At.Y)).ToList();
        var traces = visible.Count == 0 ? [] : lines.SelectMany(Trace).ToHashSet();
        foreach (var (point, label) in visible.Where(point => point.Text.Length > 0))
        {
            var text = Lettering.Fit(label, ((right - left) / 2) - Offset);
            var width = Lettering.WidthOf(text);
            var places = from lift in Lifts
                         from start in new[] { point.X + Offset, point.X - Offset - width }
                         where start >= left / 2 && start + width <= right
                         select new Box(start, start + width, point.Y - lift);
            var place = places.OrderBy(candidate => candidate.Middle + (LineHeight / 2) > canvas.PlotBottom)
                .ThenBy(candidate => taken.Count(candidate.Overlaps))
                .ThenBy(candidate => traces.Count(candidate.Covers)).First();
            var isAfter = place.Left > point.X;
            taken.Add(place);
            canvas.Text(new(isAfter ? place.Left : place.Right, place.Middle + 4), text, isAfter ? "start" : "end", "label haloed");
        }
    }

    // The pixels along a line.
    private static IEnumerable<Point> Trace(Point[] line) => line.Zip(line.Skip(1), Between).SelectMany(pixels => pixels);

    private static IEnumerable<Point> Between(Point from, Point to)
    {
        var steps = (int)Math.Clamp(Math.Abs(to.X - from.X) + Math.Abs(to.Y - from.Y), 1, 1_000);
        return Enumerable.Range(0, steps).Select(step => (double)step / steps)
            .Select(share => new Point(Math.Round(double.Lerp(from.X, to.X, share)), Math.Round(double.Lerp(from.Y, to.Y, share))));
    }

    private sealed record Box(double Left, double Right, double Middle)
    {
        public bool Covers(Point point) => point.X > Left && point.X < Right && Math.Abs(point.Y - Middle) < LineHeight / 2;

        public bool Overlaps(Box other) => Left < other.Right && other.Left < Right && Math.Abs(Middle - other.Middle) < LineHeight;
    }
}
