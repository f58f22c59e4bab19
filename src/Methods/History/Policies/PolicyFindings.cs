using NatHist.Core.Numerics;
using NatHist.Core.Resampling;
using NatHist.Core.Results;
using NatHist.Core.Text;

namespace NatHist.Methods.History.Policies;

/// <summary>The words, table and figures of history policies. Over several draws, each figure is their median.</summary>
/// <param name="byDraw">For each draw of the parameters, the figures of each policy.</param>
internal sealed class PolicyFindings(
    Population population, FollowedPolicy[] policies, IReadOnlyList<PolicyFigures[]> byDraw, PoliciesOptions options)
{
    // With fewer detections, chance alone moves their share and medians by over a tenth.
    private const int FewDetections = 200;
    private const int OldEnough = 89;

    private static readonly Measure Diagnosed = new("diagnosed_share", figures => figures.DiagnosedShare);
    private static readonly Measure ByScreening = new("screen_share", figures => figures.ScreenShare);
    private static readonly Measure Overdiagnosed = new("overdiagnosed_share", figures => figures.OverdiagnosedShare);
    private static readonly Measure Exams = new("exams_per_woman", figures => figures.ExamsPerWoman);
    private static readonly Measure Symptomatic = new("symptomatic_per_woman", figures => figures.SymptomaticPerWoman);

    private static readonly Measure[] Measures =
    [
        Diagnosed,
        ByScreening,
        new("median_age_screen", figures => figures.MedianAgeScreen),
        new("median_age_symptoms", figures => figures.MedianAgeSymptoms),
        new("median_lead_time", figures => figures.MedianLeadTime),
        Overdiagnosed,
        Exams,
        Symptomatic,
    ];

    private bool HasLimits => byDraw.Count > 1;

    private IEnumerable<int> All => Enumerable.Range(0, policies.Length);

    private double[] ExamsPerWoman => field ??= [.. All.Select(policy => Centre(Exams, policy))];

    private double[] SymptomaticPerWoman => field ??= [.. All.Select(policy => Centre(Symptomatic, policy))];

    private IGrouping<Interval, int>[] FollowedAlike => [.. All.GroupBy(policy => policies[policy].Followed)];

    public AnalysisResult ToResult()
    {
        // With limits for every figure, the full table is too wide to read on a terminal.
        var full = TableOf("policies", policy => Measures.SelectMany(measure => CellsOf(measure, policy)));
        ResultTable[] tables = HasLimits ? [TableOf("overview", OverviewOf), full with { IsDetail = true }] : [full];
        return new AnalysisResult(Answer(), Method(), tables)
        {
            Warnings = [.. Warnings()],
            References = [ModelledStudy.Reference],
            Figures = [Frontier(), GainAndHarm()],
        };
    }

    private ResultTable TableOf(string name, Func<int, IEnumerable<NamedCell>> cellsOf)
    {
        var limits = HasLimits ? $" Medians and {NumberText.Percent(options.Level)} limits over the draws of the fit." : "";
        var deaths = options.LifeTable is null ? " With no --life-table, only indolent disease counts as overdiagnosed." : "";
        return ResultTable.From(
            name,
            $"What each policy finds. screen_share is of the diagnosed, and overdiagnosed_share of the screen-detected.{deaths}{limits}",
            All.Select(policy => new Row(NameOf(policy), [.. cellsOf(policy)], IsEfficient(policy))));
    }

    private IEnumerable<NamedCell> OverviewOf(int policy) =>
        [CellsOf(Exams, policy)[0], .. CellsOf(ByScreening, policy), CellsOf(Overdiagnosed, policy)[0]];

    private string NameOf(int policy) => options.Policies[policy].Name;

    private double[] Values(Measure measure, int policy) => [.. byDraw.Select(draw => measure.Of(draw[policy])).Where(double.IsFinite)];

    private double Centre(Measure measure, int policy) => OrderStatistics.Median(Values(measure, policy));

    private Interval Limits(Measure measure, int policy) => Bootstrap.PercentileInterval(Values(measure, policy), options.Level);

    private NamedCell[] CellsOf(Measure measure, int policy)
    {
        var centre = new NamedCell(measure.Column, Centre(measure, policy));
        var limits = Limits(measure, policy);
        return HasLimits ? [centre, new($"{measure.Column}_lower", limits.Lower), new($"{measure.Column}_upper", limits.Upper)] : [centre];
    }

    private bool IsEfficient(int policy) => !All.Any(other => policies[other].Followed == policies[policy].Followed
        && ExamsPerWoman[other] < ExamsPerWoman[policy]
        && SymptomaticPerWoman[other] < SymptomaticPerWoman[policy]);

    private string Answer()
    {
        string Describe(int policy) =>
            $"{NameOf(policy)} leaves {NumberText.Rounded(1000 * SymptomaticPerWoman[policy])} of 1,000 women to be diagnosed by " +
            $"symptoms, with {NumberText.Rounded(ExamsPerWoman[policy])} exams a woman";

        string Sentence(IGrouping<Interval, int> alike)
        {
            int[] efficient = [.. alike.Where(IsEfficient).OrderBy(policy => ExamsPerWoman[policy])];
            var range = efficient.Length > 1 ? $"{Describe(efficient[0])}; {Describe(efficient[^1])}" : Describe(efficient[0]);
            var beaten = alike.Where(policy => !IsEfficient(policy)).Select(NameOf).ToList();
            var verdict = beaten.Count > 0 ? $" Another policy has fewer exams and fewer such diagnoses than {Names.List(beaten)}." : "";
            return $"From age {alike.Key.Lower} to {alike.Key.Upper}, {range}.{verdict}";
        }

        return string.Join('\n', FollowedAlike.Select(Sentence));
    }

    private string Method()
    {
        var draws = HasLimits ? $", at each of {byDraw.Count:N0} draws of its fitted parameters" : "";
        var dropout = options.Dropout > 0 ? $" {NumberText.Percent(options.Dropout)} left at a uniform time." : "";
        var overdiagnosis = options.LifeTable is null
            ? "Nobody died of other causes, so only indolent disease counts as overdiagnosed."
            : "Death from other causes followed a life table. A screen-detected woman is overdiagnosed if her disease is indolent, " +
                "or if she would have died before its symptoms.";
        return $"{population.Size:N0} women, free of symptoms at the start, were simulated from the model {population.Model.Description}" +
            $"{draws}, and the same women were offered each policy.{dropout} {overdiagnosis} A policy is efficient if no other that " +
            "follows women over the same ages has both fewer exams and fewer diagnoses by symptoms.";
    }

    private IEnumerable<string> Warnings()
    {
        if (FollowedAlike.Length > 1)
        {
            var flags = (FollowedAlike.DistinctBy(alike => alike.Key.Lower).Count() > 1 ? "--since AGE " : "") +
                (FollowedAlike.DistinctBy(alike => alike.Key.Upper).Count() > 1 ? "--until AGE " : "");
            yield return $"The policies follow women over different ages, and are compared only within the same ages. " +
                $"Add {flags}to compare all.";
        }

        bool HasFew(int policy) => population.Size * Centre(Diagnosed, policy) * Centre(ByScreening, policy) is not >= FewDetections;

        if (All.Where(policy => policies[policy].Screening.Adherence > 0 && HasFew(policy)).Select(NameOf).ToList() is [_, ..] few)
        {
            yield return $"Under {FewDetections} simulated women are screen-detected by {Names.List(few)}, " +
                "so those figures are rough. Raise --size.";
        }

        if (options.LifeTable is { } file && population.Life.LastAge < OldEnough)
        {
            yield return $"{file} ends at {population.Life.LastAge}. " +
                "Its last row stands for all older ages, which understates overdiagnosis.";
        }
    }

    private Figure Frontier()
    {
        Curve CurveOf(string name, CurveStyle style, int[] members) => new(
            name,
            style,
            Array.ConvertAll(members, policy => ExamsPerWoman[policy]),
            Array.ConvertAll(members, policy => 1000 * SymptomaticPerWoman[policy]))
        {
            Labels = style == CurveStyle.Points ? Array.ConvertAll(members, NameOf) : null,
        };

        Panel PanelOf(IGrouping<Interval, int> alike)
        {
            int[] efficient = [.. alike.Where(IsEfficient).OrderBy(policy => ExamsPerWoman[policy])];
            Curve[] curves =
            [
                CurveOf("efficient", CurveStyle.Line, efficient),
                CurveOf("efficient", CurveStyle.Points, efficient),
                CurveOf("not efficient", CurveStyle.Points, [.. alike.Except(efficient)]),
            ];
            var title = $"Women followed from {alike.Key.Lower} to {alike.Key.Upper}";
            return new CurvePanel(
                title, "exams per woman", "symptomatic per 1,000 women", Array.FindAll(curves, curve => curve.X.Length > 0));
        }

        return new Figure(
            "The efficient frontier",
            "Down and to the left is better. The line joins the policies that no other beats on both counts. Where it is flat, " +
            "more exams buy little.",
            Array.ConvertAll(FollowedAlike, PanelOf));
    }

    private Figure GainAndHarm()
    {
        IntervalMark Mark(Measure measure, int policy) =>
            new(NameOf(policy), Limits(measure, policy).Lower, Centre(measure, policy), Limits(measure, policy).Upper);

        Panel PanelOf(Measure measure, string title, string unit) =>
            new IntervalPanel(title, unit, [.. All.Select(policy => Mark(measure, policy))]);

        var limits = " Lines show the uncertainty of the fit, most of which the policies share: their order is surer than it looks.";
        return new Figure(
            "Early detection and its harm",
            $"An overdiagnosed woman would never have had symptoms.{(HasLimits ? limits : "")}",
            [
                PanelOf(ByScreening, "Detected by screening", "share of diagnoses"),
                PanelOf(Overdiagnosed, "Overdiagnosed", "share of detections"),
            ]);
    }

    private sealed record Measure(string Column, Func<PolicyFigures, double> Of);

    private sealed record Row(string Policy, NamedCell[] Figures, bool Efficient);
}
