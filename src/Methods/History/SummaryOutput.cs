using NatHist.Core.Numerics;
using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Core.Text;
using NatHist.Methods.History.Data;

namespace NatHist.Methods.History;

/// <summary>The words and the figure that show a study's summaries, whether observed or simulated.</summary>
internal static class SummaryOutput
{
    public static string Describe(IReadOnlyList<SummaryRow> rows)
    {
        var women = rows.Sum(row => row.Size);
        var screen = rows.Sum(row => row.ScreenDetected);
        var symptomatic = rows.Sum(row => row.Symptomatic);
        var who = women == 1 ? "1 woman" : $"{women:N0} women";
        return $"Of {who}, {screen + symptomatic:N0} ({NumberText.Rounded(100 * (screen + symptomatic) / women)}%) " +
            $"are diagnosed: {screen:N0} by screening and {symptomatic:N0} by symptoms.";
    }

    public static IntervalMark Point(double value) => new("", double.NaN, value, double.NaN);

    /// <summary>The shares have limits, since an axis that spans only the dots makes any difference look large.</summary>
    public static Figure[] ObservedFigures(Study study, double level)
    {
        var wilson = new BinomialInterval(BinomialMethod.Wilson, level);

        IntervalMark MarkOf(GroupSummary summary)
        {
            var outcome = study.Outcomes[summary.Group];
            var limits = summary.Kind switch
            {
                SummaryKind.DiagnosedShare => wilson.For(outcome.Diagnosed, outcome.Size),
                SummaryKind.SymptomaticShare => wilson.For(outcome.Symptomatic, outcome.Diagnosed),
                _ => new Interval(double.NaN, double.NaN),
            };
            return new IntervalMark("", limits.Lower, outcome[summary.Kind], limits.Upper);
        }

        var howToRead = $"Each dot is one group. Shares have Wilson's {NumberText.Percent(level)} limits; the medians have none, " +
            "so read their scale before you compare them.";
        return Figures(study.Groups, MarkOf, howToRead);
    }

    /// <summary>One panel for each summary, with a row for each group. There is none if the groups are too many to read.</summary>
    public static Figure[] Figures(
        CovariateGroup[] groups, Func<GroupSummary, IntervalMark> markOf, string howToRead, string title = "Summaries by group")
    {
        IntervalPanel Panel(SummaryKind kind, string heading, string unit) => new(
            heading, unit, [.. groups.Select((group, index) => markOf(new GroupSummary(index, kind)) with { Label = group.Label })]);

        if (groups.Length > StudyDesign.MostGroups)
        {
            return [];
        }

        Panel[] panels =
        [
            Panel(SummaryKind.DiagnosedShare, "Diagnosed", "share of women"),
            Panel(SummaryKind.SymptomaticShare, "Diagnosed by symptoms", "share of diagnoses"),
            Panel(SummaryKind.MedianAgeScreen, "Median age at detection by screening", "years"),
            Panel(SummaryKind.MedianAgeSymptoms, "Median age at symptoms", "years"),
        ];
        return [new Figure(title, howToRead, panels)];
    }
}
