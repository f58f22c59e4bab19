namespace NatHist.Client.Reports;

internal readonly record struct LabelledPoint(Point At, string Text);

/// <summary>Writes texts beside points, each in the first nearby place where it covers no point and no earlier text.</summary>
internal static class PointLabels
{
    private const double LineHeight = 12;
    private const double Offset = 6;
    private static readonly double[] Lifts = [9, -9, 21, -21];

    public static void Draw(SvgCanvas canvas, IEnumerable<LabelledPoint> points, double left, double right)
    {
        var visible = points.Where(point => double.IsFinite(point.At.X + point.At.Y)).ToList();
        var taken = visible.Select(point => new Box(point.At.X - (Offset / 2), point.At.X + (Offset / 2), point.At.Y)).ToList();
        foreach (var (point, label) in visible.Where(point => point.Text.Length > 0))
        {
            var text = Lettering.Fit(label, ((right - left) / 2) - Offset);
            var width = Lettering.WidthOf(text);
            var places = from lift in Lifts
                         from start in new[] { point.X + Offset, point.X - Offset - width }
                         where start >= left / 2 && start + width <= right
                         select new Box(start, start + width, point.Y - lift);
            var place = places.MinBy(candidate => taken.Count(candidate.Overlaps))!;
            var isAfter = place.Left > point.X;
            taken.Add(place);
            canvas.Text(new(isAfter ? place.Left : place.Right, place.Middle + 4), text, isAfter ? "start" : "end", "label haloed");
        }
    }

    private sealed record Box(double Left, double Right, double Middle)
    {
        public bool Overlaps(Box other) => Left < other.Right && other.Left < Right && Math.Abs(Middle - other.Middle) < LineHeight;
    }
}
