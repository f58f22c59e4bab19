using NatHist.Core.Results;

namespace NatHist.Client.Reports;

internal static class DiagramPlot
{
    private const double Width = 540;
    private const double RowHeight = 62;
    private const double HalfHeight = 13;
    private const double WidestText = 104;
    private const double Padding = 8;
    private const double Gap = 3;
    private const double HeadLength = 9;
    private const double HeadHalfWidth = 3.5;

    // A label this far from every other arrow and label cannot be misread.
    private const double Clearance = 22;

    // Where along its arrow a label may stand, best first.
    private static readonly double[] Stations = [0.5, 0.6, 0.4, 0.7, 0.3, 0.78, 0.22];

    public static string Draw(DiagramPanel panel)
    {
        var floor = SvgCanvas.Top + HalfHeight + (RowHeight * panel.Nodes.Max(node => node.Y));
        var canvas = new SvgCanvas(Width, Math.Ceiling(floor + HalfHeight + Padding), panel.Title);
        var margin = (WidestText / 2) + Padding + 1;
        Box BoxOf(DiagramNode node) =>
            new(new Point(margin + (node.X * (Width - (2 * margin))), floor - (RowHeight * node.Y)), Lettering.Fit(node.Label, WidestText));

        var boxes = Array.ConvertAll(panel.Nodes, BoxOf);
        var shafts = Array.ConvertAll(panel.Arrows, arrow => Shaft.Between(boxes[arrow.From], boxes[arrow.To]));
        Array.ForEach(shafts, shaft => DrawArrow(canvas, shaft));
        Array.ForEach(boxes, box => DrawBox(canvas, box));

        var placed = new List<Point>();
        foreach (var (shaft, arrow) in shafts.Zip(panel.Arrows))
        {
            double Room(Point at) => shafts.Where(other => other != shaft).Select(other => other.DistanceTo(at))
                .Concat(placed.Select(label => Distance(label, at) / 2))
                .Append(Clearance)
                .Min();

            placed.Add(Stations.Select(shaft.At).MaxBy(Room));
            canvas.Text(placed[^1] with { Y = placed[^1].Y + 4 }, arrow.Label, "middle", "coefficient");
        }

        return canvas.ToString();
    }

    private static double Distance(Point first, Point second) => double.Hypot(first.X - second.X, first.Y - second.Y);

    private static void DrawArrow(SvgCanvas canvas, Shaft shaft)
    {
        var neck = shaft.At(1 - (HeadLength / shaft.Length));
        var across = (shaft.Head.Y - shaft.Tail.Y) * HeadHalfWidth / shaft.Length;
        var down = (shaft.Tail.X - shaft.Head.X) * HeadHalfWidth / shaft.Length;
        canvas.Line(shaft.Tail, neck, "curve");
        canvas.Path([shaft.Head, new(neck.X + across, neck.Y + down), new(neck.X - across, neck.Y - down)], "point", closed: true);
    }

    private static void DrawBox(SvgCanvas canvas, Box box)
    {
        var (left, right) = (box.Centre.X - box.HalfWidth, box.Centre.X + box.HalfWidth);
        var (top, bottom) = (box.Centre.Y - HalfHeight, box.Centre.Y + HalfHeight);
        canvas.Path([new(left, top), new(right, top), new(right, bottom), new(left, bottom)], "node", closed: true);
        canvas.Text(box.Centre with { Y = box.Centre.Y + 4 }, box.Text, "middle", "node-name");
    }

    private sealed record Box(Point Centre, string Text)
    {
        public double HalfWidth => (Lettering.WidthOf(Text) / 2) + Padding;

        /// <summary>The share of the way to a point at which a line from the centre is clear of the box.</summary>
        public double ShareInside(Point target) =>
            Math.Min((HalfWidth + Gap) / Math.Abs(target.X - Centre.X), (HalfHeight + Gap) / Math.Abs(target.Y - Centre.Y));
    }

    private sealed record Shaft(Point Tail, Point Head)
    {
        public double Length => Math.Max(Distance(Tail, Head), HeadLength);

        public static Shaft Between(Box from, Box to)
        {
            var centres = new Shaft(from.Centre, to.Centre);
            return new Shaft(centres.At(from.ShareInside(to.Centre)), centres.At(1 - to.ShareInside(from.Centre)));
        }

        public Point At(double share) => new(Tail.X + (share * (Head.X - Tail.X)), Tail.Y + (share * (Head.Y - Tail.Y)));

        public double DistanceTo(Point point)
        {
            var along = (((point.X - Tail.X) * (Head.X - Tail.X)) + ((point.Y - Tail.Y) * (Head.Y - Tail.Y))) / (Length * Length);
            return Distance(point, At(Math.Clamp(along, 0, 1)));
        }
    }
}
