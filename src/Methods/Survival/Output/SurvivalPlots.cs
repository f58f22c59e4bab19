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

    /// <summary>Every exit and the moment before it, or even steps where there are more exits than a plot can show.</summary>
    public double[] Times { get; } = TimesOf(history);

    public string HowToRead =>
        $"Shading shows {NumberText.Percent(options.Level)} limits for each time alone." +
        (tableRows.All(rows => rows.Band is null) ? ""
            : options.Times.Length > 0 ? " Vertical bars show limits that hold for all their times at once."
            : " Dashed lines show the band that holds over its whole range at once.");

    private string TimeLabel => options.TimeScale == 1 ? options.Time : $"{options.Time} / {NumberText.Exact(options.TimeScale)}";

    public static double[] TimesOf(RiskHistory history)
    {
        var justBefore = history.ExitTimes.Where(time => time > 0).Select(Math.BitDecrement);
        var isFew = history.ExitTimes.Length <= MostPoints;
        return TimeAxis.Union(isFew ? [history.Span.Lower, .. history.ExitTimes, .. justBefore] : history.Span.Grid(MostPoints));
    }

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
        WithNumbersAtRisk(Panel(title, "survival", curves) with { YLimits = Interval.Unit });

    public CurvePanel WithNumbersAtRisk(CurvePanel panel)
    {
        var axis = panel.Curves.SelectMany(curve => curve.X).Aggregate(Interval.Empty, (hull, time) => hull.Including(time));
        return panel with { AtRisk = [NumbersAtRisk(axis)] };
    }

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

    /// <param name="axis">The times that this group plots. Other groups may lengthen it, and the report then chooses the ticks.</param>
    private AtRiskRow NumbersAtRisk(Interval axis)
    {
        // Ticks are at most 50 multiples of 1, 2 or 5 times some power of ten, so each is among these.
        const int Reach = 250;
        var span = history.Span;
        List<double> candidates = [span.Lower];
        var finest = Math.Floor(Math.Log10(Math.Max(axis.Width / 50, span.Upper * 1e-12)));
        for (var power = finest; double.IsFinite(power) && Math.Pow(10, power) <= span.Upper; power++)
        {
            var step = Math.Pow(10, power);
            candidates.AddRange(Enumerable.Range(-Reach, 2 * Reach).Select(index => (Math.Floor(axis.Lower / step) + index) * step));
        }

        var times = Array.FindAll(TimeAxis.Tidy(candidates.Where(time => time >= 0)), span.Contains);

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

        double[] Ends(Func<Interval, double> end, IEnumerable<int> rows) => [.. rows.Select(row => end(band.Limits[row]))];

        // The band says nothing of the times between its rows, so those that the user chose are not joined.
        if (options.Times.Length > 0)
        {
            double[] chosen = [.. shown.Select(row => times[row])];
            return [Curve.Whiskers(Observed, chosen, Ends(limits => limits.Lower, shown), Ends(limits => limits.Upper, shown))];
        }

        int[] corners = quantity.IsStep ? [.. shown.SelectMany(row => new[] { row, row })] : shown;
        var shift = quantity.IsStep ? 1 : 0;
        double[] across = [.. corners.Skip(shift).Select(row => times[row])];
        Curve Edge(Func<Interval, double> end) => new(Observed, CurveStyle.Dashed, across, Ends(end, corners.SkipLast(shift)));

        return [Edge(limits => limits.Lower), Edge(limits => limits.Upper)];
    }
}
