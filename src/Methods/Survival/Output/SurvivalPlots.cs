using NatHist.Core.Numerics;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.Survival.Curves;
using NatHist.Methods.Survival.Data;

namespace NatHist.Methods.Survival.Output;

/// <summary>Describes the plots of one group. They show the whole of each curve, whatever --times chose for the tables.</summary>
/// <param name="tableRows">The rows of the table of curves, for their joint bands.</param>
internal sealed class SurvivalPlots(RiskHistory history, SurvivalOptions options, IReadOnlyList<CurveRows> tableRows)
{
    private const int MostPoints = 1_000;
    private const int MostCensoringMarks = 150;
    private const double MarkHeight = 0.012;
    private const string Observed = "estimate";

    /// <summary>Every exit, or even steps where there are more exits than a plot can show.</summary>
    public double[] Times { get; } = TimesOf(history);

    public string HowToRead =>
        $"Shading shows {NumberText.Percent(options.Level)} limits for each time alone." +
        (tableRows.Any(rows => rows.Band is not null) ? " Dashed lines show the band that holds for all rows of its range at once." : "");

    private string TimeLabel => options.TimeScale == 1 ? options.Time : $"{options.Time} / {NumberText.Exact(options.TimeScale)}";

    public static double[] TimesOf(RiskHistory history) =>
        history.ExitTimes.Length <= MostPoints ? TimeAxis.Union([history.Span.Lower, .. history.ExitTimes]) : history.Span.Grid(MostPoints);

    public static Curve[] Shaded(CurveRows rows, CurveStyle style) =>
    [
        Curve.Band(Observed, rows.Times, [.. rows.Limits.Select(limits => limits.Lower)], [.. rows.Limits.Select(limits => limits.Upper)]),
        new Curve(Observed, style, rows.Times, rows.Values),
    ];

    /// <summary>A level line, such as that of no effect.</summary>
    public static Curve Guide(Interval span, double height) => new("", CurveStyle.Line, [span.Lower, span.Upper], [height, height]);

    /// <summary>The estimate, its limits and any joint band.</summary>
    public Curve[] Curves(Quantity quantity, double[]? times = null)
    {
        var rows = quantity.Rows(times ?? Times, options.Level);
        return [.. Shaded(rows, quantity.IsStep ? CurveStyle.Steps : CurveStyle.Line), .. JointBandOf(quantity)];
    }

    public Curve[] CensoringMarks(Quantity survival)
    {
        double[] times = [.. history.Sets.Times.Where((_, index) => history.Sets.Censored[index] > 0).Take(MostCensoringMarks + 1)];
        if (times.Length is 0 or > MostCensoringMarks)
        {
            return [];
        }

        var heights = survival.At(times).Select(estimate => estimate.Value).ToList();
        return [Curve.Whiskers(Observed, times, [.. heights.Select(y => y - MarkHeight)], [.. heights.Select(y => y + MarkHeight)])];
    }

    public CurvePanel Panel(string title, string label, Curve[] curves) => new(title, TimeLabel, label, curves);

    public CurvePanel Survival(string title, Curve[] curves) =>
        Panel(title, "survival", curves) with { YLimits = Interval.Unit, AtRisk = [NumbersAtRisk()] };

    /// <summary>The limits of a smoothed curve explode where few are at risk, so the axis follows the estimate.</summary>
    public CurvePanel Smoothed(string title, string label, Curve[] curves)
    {
        var heights = curves.Where(curve => curve.Style == CurveStyle.Line).SelectMany(curve => curve.Y).Where(double.IsFinite);
        var range = heights.Aggregate(new Interval(0, 0), (hull, height) => hull.Including(height));
        var drawn = curves.SelectMany(curve => curve.Y.Concat(curve.Upper ?? [])).Where(double.IsFinite);
        var whole = drawn.Aggregate(range, (hull, height) => hull.Including(height));
        var room = range.Width / 2;
        return Panel(title, label, curves) with { YLimits = whole.Intersect(new Interval(range.Lower - room, range.Upper + room)) };
    }

    // Ticks fall on multiples of a power of ten above a twentieth of the axis, and the axis of several groups is no shorter.
    public AtRiskRow NumbersAtRisk()
    {
        var span = history.Span;
        var step = span.Width > 0 ? Math.Pow(10, Math.Floor(Math.Log10(span.Width / 20))) : 1;
        var first = Math.Floor(span.Lower / step);
        var times = TimeAxis.Tidy(Enumerable.Range(0, (int)(span.Width / step) + 2).Select(index => (first + index) * step));

        // Nobody is at risk at the very moment of the first entry, but a reader expects those who start there.
        long CountAt(double time) => history.At(time).AtRisk + (time == span.Lower ? history.At(time).Entries : 0);

        return new AtRiskRow(Observed, times, Array.ConvertAll(times, CountAt));
    }

    private IEnumerable<Curve> JointBandOf(Quantity quantity)
    {
        if (tableRows.FirstOrDefault(rows => rows.Quantity == quantity.Name) is not { Band: { } band, Times: var times })
        {
            return [];
        }

        int[] covered = [.. Enumerable.Range(0, times.Length).Where(row => double.IsFinite(band.Limits[row].Width))];
        var stride = (covered.Length / MostPoints) + 1;
        int[] shown = [.. covered.Where((_, index) => index % stride == 0)];

        // Rows at every exit are the corners of steps. Rows at chosen times are only joined.
        var isStepped = quantity.IsStep && options.Times.Length == 0;
        int[] corners = isStepped ? [.. shown.SelectMany(row => new[] { row, row })] : shown;
        var shift = isStepped ? 1 : 0;
        double[] across = [.. corners.Skip(shift).Select(row => times[row])];
        Curve Edge(Func<Interval, double> end) =>
            new(Observed, CurveStyle.Dashed, across, [.. corners.SkipLast(shift).Select(row => end(band.Limits[row]))]);

        return [Edge(limits => limits.Lower), Edge(limits => limits.Upper)];
    }
}
