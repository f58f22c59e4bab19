using NatHist.Core.Numerics;
using NatHist.Core.Options;
using NatHist.Core.Results;
using NatHist.Core.Text;

namespace NatHist.Methods.Sero.Planning;

/// <summary>The words, tables and figures of sero size.</summary>
/// <param name="design">Null without DATA.</param>
internal sealed class SizeFindings(SizeWork work, IReadOnlyList<SampleSize> sizes, StratifiedDesign? design, Allocation allocation)
{
    private const int MostPanels = 6;

    private readonly SizeGoal _goal = work.Goal;
    private readonly double _level = work.Intervals[0].Level;

    // The design, or a small population, makes the sera worth more or fewer than their number.
    private bool IsCorrected =>
        allocation == Allocation.Each && (_goal.DesignEffect != 1 || double.IsFinite(work.Strata[0].Population));

    public AnalysisResult ToResult()
    {
        var curve = sizes.SelectMany(found => found.CurveSizes.Zip(
            found.Widths, (size, width) => new CurveRow(Key(found), found.Interval.Name(), found.Stratum.Prevalence, size, width)));
        var caption = "The sera needed, and the nominal width, exact coverage and chance of meeting the goal in a simple random sample " +
            (IsCorrected ? "of that many. design_width allows for the design and the population." : "of that many.");
        List<ResultTable> tables = [ResultTable.From("sizes", caption, sizes.Select(RowOf))];
        var designs = Designs();
        if (designs.Length > 0)
        {
            tables.Add(ResultTable.From("design", "All the strata together. Without --cost, a serum costs 1.", designs));
        }

        tables.Add(ResultTable.From("curve", "The nominal width against the number of sera.", curve) with { IsDetail = true });
        return new AnalysisResult(Answer(designs), Method(), [.. tables])
        {
            Warnings = [.. Warnings()],
            References = [Sources.Intervals, Sources.Thesis],
            Figures = [Figure()],
        };
    }

    private static NamedCell[] Key(SampleSize found) => found.Stratum.Label is { } label ? [new NamedCell("stratum", label)] : [];

    private static string TitleOf(Stratum stratum) =>
        stratum.Label is { } label ? $"stratum {label}" : $"p = {NumberText.Exact(stratum.Prevalence)}";

    private double DesignWidth(SampleSize found, int size) => size < found.Stratum.Population
        ? _goal.NominalWidth(found.Interval, found.Stratum.Prevalence, _goal.EffectiveSize(size, found.Stratum.Population))
        : 0;

    private SizeRow RowOf(SampleSize found) => new(
        Key(found), found.Interval.Name(), found.Stratum.Prevalence, found.Size, found.Width, found.Coverage, found.Assurance,
        IsCorrected ? [new NamedCell("design_width", DesignWidth(found, found.Size))] : []);

    // An allocation is the same for every method. Strata that are sized by themselves give a design for each.
    private DesignRow[] Designs() => design is null
        ? []
        : [
            .. from own in sizes.Chunk(work.Strata.Length).Take(allocation == Allocation.Each ? work.Intervals.Length : 1)
               select new DesignRow(
                   allocation == Allocation.Each ? [new NamedCell("method", own[0].Interval.Name())] : [],
                   own.Sum(found => (long)found.Size),
                   own.Sum(found => found.Size * found.Stratum.Cost),
                   design.Width(own.Select(found => found.Size))),
        ];

    private string Answer(DesignRow[] designs)
    {
        var level = NumberText.Percent(_level);
        if (allocation != Allocation.Each)
        {
            return $"Collect {designs[0].N:N0} sera from the {work.Strata.Length:N0} strata, shared as in the table. The {level} " +
                $"interval for the overall prevalence will be about {NumberText.Rounded(designs[0].Width)} wide.";
        }

        var sure = _goal.Criterion switch
        {
            SizeCriterion.Expected => " on average",
            SizeCriterion.Assurance => $" with a chance of {NumberText.Percent(_goal.Assurance)}",
            _ => "",
        };
        var interval = work.Intervals.FirstOrDefault(listed => listed.Method == BinomialMethod.Wilson, work.Intervals[0]);
        var own = sizes.Where(found => found.Interval == interval).ToList();
        var needs = designs.Length > 0
            ? $" in every stratum, collect {own.Sum(found => (long)found.Size):N0} sera in all"
            : $", collect {Names.List(own.Select(found => $"{found.Size:N0} sera at {TitleOf(found.Stratum)}"))}";
        return $"For a {level} {interval.Name()} interval no wider than {_goal.Width}{sure}{needs}.";
    }

    private string Method()
    {
        var rule = _goal.Criterion switch
        {
            SizeCriterion.Nominal => "its width at the expected count meets the goal",
            SizeCriterion.Expected => "its expected length meets the goal, as it does at the next 100 sizes",
            _ => $"it meets the goal with probability {_goal.Assurance}, as it does at the next 100 sizes",
        };
        var method = allocation == Allocation.Each
            ? $"For each interval ({IntervalMethods.InWords(work.Intervals)}), the size is the smallest at which {rule}."
            : $"Sera were shared among the strata by {OptionText.Format(allocation)} allocation, in the smallest total at which the Wald " +
              "interval of the stratified estimate meets the goal.";
        method += _goal.Assay == Assay.Perfect
            ? ""
            : $" The assay was taken to have a sensitivity of {_goal.Assay.Sensitivity} and a specificity of {_goal.Assay.Specificity}.";
        method += _goal.DesignEffect == 1 ? "" : $" The design effect was {_goal.DesignEffect}.";
        return method + (double.IsFinite(work.Strata[0].Population) ? " A finite population correction was applied." : "");
    }

    private IEnumerable<string> Warnings()
    {
        string[] poor =
        [
            .. from found in sizes
               where allocation == Allocation.Each && 1 - found.Coverage > 3 * (1 - _level)
               select $"{found.Interval.Name()} at {TitleOf(found.Stratum)} ({100 * found.Coverage:0.#}%)",
        ];
        if (poor.Length > 0)
        {
            yield return $"Coverage is far below the level for {Names.List(poor)}. Such an interval is narrow because it is often " +
                "wrong: choose another --method.";
        }

        string[] whole = [.. sizes.Where(found => found.Size >= found.Stratum.Population).Select(found => TitleOf(found.Stratum))];
        if (whole.Length > 0)
        {
            yield return $"The whole population must be tested for {Names.List(whole.Distinct())}.";
        }
    }

    private Figure Figure()
    {
        IEnumerable<Curve> CurvesOf(SampleSize found)
        {
            var widths = IsCorrected ? Array.ConvertAll(found.CurveSizes, size => DesignWidth(found, size)) : found.Widths;
            var reached = IsCorrected ? DesignWidth(found, found.Size) : found.Width;
            yield return new Curve(found.Interval.Name(), CurveStyle.Line, [.. found.CurveSizes.Select(size => (double)size)], widths);
            yield return new Curve(found.Interval.Name(), CurveStyle.Points, [found.Size], [reached]);
        }

        Panel PanelOf(Stratum stratum)
        {
            var own = sizes.Where(found => found.Stratum == stratum).ToList();
            List<Curve> curves = [.. own.SelectMany(CurvesOf)];
            var tallest = 3 * curves.Where(curve => curve.Style == CurveStyle.Points).Max(curve => Math.Max(curve.Y[0], _goal.Width));
            if (allocation == Allocation.Each)
            {
                curves.Add(new Curve("", CurveStyle.Dashed, [0, 2 * own.Max(found => found.Size)], [_goal.Width, _goal.Width]));
            }

            return new CurvePanel(TitleOf(stratum), "sera", "width", [.. curves]) { YLimits = new Interval(0, Math.Min(tallest, 1)) };
        }

        var goal = allocation == Allocation.Each ? "The dashed line is the goal." : "The goal is for all the strata together.";
        return new Figure(
            "Width against the number of sera",
            $"Dots mark the sizes found. {goal} Half the width takes about four times the sera.",
            [.. work.Strata.Take(MostPanels).Select(PanelOf)]);
    }

    private sealed record SizeRow(
        NamedCell[] Key, string Method, double P, int N, double Width, double Coverage, double Assurance, NamedCell[] Corrected);

    private sealed record CurveRow(NamedCell[] Key, string Method, double P, int N, double Width);

    private sealed record DesignRow(NamedCell[] Key, long N, double Cost, double Width);
}
