using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Options;
using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Methods.Survival.Bands;
using NatHist.Methods.Survival.Data;
using NatHist.Methods.Survival.Output;

namespace NatHist.Methods.Survival.Curves;

internal sealed class CurveAnalysis : SurvivalAnalysis<CurveOptions>
{
    public override string Name => "survival curve";

    public override string Purpose => "Estimate survival and the cumulative hazard, and compare groups.";

    public override string Example => "trial.csv --time days --event died --between arm --times 0:700:100";

    public override IReadOnlyList<string> Outputs => ["estimates", "curve", "risk", "fit", "band", "tests"];

    protected override PreparedAnalysis Prepare(CurveOptions options, AnalysisInput input)
    {
        if (options.Between is { } between)
        {
            return PrepareComparison(between, options, input);
        }

        var cohort = CohortReader.Read(input.Data, options);
        var bands = new JointBands(options, cohort.Streams);
        return new PreparedAnalysis(compute => Run(compute, cohort, bands, options));
    }

    private static async Task<AnalysisResult> Run(ICompute compute, Cohort cohort, JointBands bands, CurveOptions options)
    {
        var history = await RiskHistory.Count(compute, cohort.FollowUp);
        var curve = new SurvivalCurve(history, options.Interval);
        var times = options.ChosenTimes() ?? history.ExitTimes;
        CurveRows[] rows = [await bands.Rows(compute, curve.Survival, times), await bands.Rows(compute, curve.CumulativeHazard, times)];
        var quartiles = curve.Quartiles(options.Level);

        var plots = new SurvivalPlots(history, options, rows);
        var method = $"Survival is the Kaplan-Meier estimate, with Greenwood's variance and {OptionText.Format(options.Interval)} " +
            "limits. The cumulative hazard is the Nelson-Aalen estimate, with ties not split and limits on the log scale." +
            Wording.Entry(options) + bands.Method;
        ResultTable[] tables =
        [
            ResultTable.From("estimates", "The times by which a quarter, half and three quarters have had the event.", quartiles),
            SurvivalTables.Fit(history),
            .. SurvivalTables.Curves(rows, options),
            SurvivalTables.Risk(history, times, options),
        ];
        return new AnalysisResult(Answer(history, curve, quartiles[1], options.Level), method, tables)
        {
            Warnings = [.. cohort.Warnings, .. curve.Warnings(), .. JointBands.Warnings(rows)],
            References = [SurvivalReferences.Textbook],
            Figures =
            [
                new Figure(
                    "Survival",
                    $"The share still free of the event. A short stroke marks a censoring. {plots.HowToRead}",
                    [plots.Survival("Kaplan-Meier estimate", [.. plots.Curves(curve.Survival), .. plots.CensoringMarks(curve.Survival)])]),
                new Figure(
                    "Cumulative hazard",
                    $"Its slope is the hazard, so a straight line means a constant one. {plots.HowToRead}",
                    [plots.Panel("Nelson-Aalen estimate", "cumulative hazard", plots.Curves(curve.CumulativeHazard))]),
            ],
        };
    }

    private static string Answer(RiskHistory history, SurvivalCurve curve, EstimateRow median, double level)
    {
        static string Words(double time) => double.IsNaN(time) ? "not reached" : TimeAxis.Words(time);

        var finding = double.IsNaN(median.Estimate)
            ? $"The median is not reached: survival is {Wording.At(curve.Survival.Rows([history.Span.Upper], level), 0, level)}."
            : $"Median survival is {Words(median.Estimate)} {Wording.Limits(Words(median.Lower), Words(median.Upper), level)}.";
        return $"{Wording.Events(history)} {finding}";
    }

    private PreparedAnalysis PrepareComparison(string between, CurveOptions options, AnalysisInput input)
    {
        if (options.By is not null)
        {
            throw new InputException("--between and --by cannot be used together. Choose the rows to compare with --where.");
        }

        var (table, warnings) = CompleteRows.Of(input.Data, between);
        var groups = table.SplitBy(between);
        if (groups.Count < 2)
        {
            throw new InputException($"{table.Source}, column {between}: --between needs two groups or more. Choose another column.");
        }

        var byGroup = options with { By = between, Between = null, Where = [] };
        var curves = GroupedAnalysis.Prepare(this, byGroup, input with { DataIfAny = table });
        FollowUp[] followUps = [.. groups.Select(group => CohortReader.Read(group.Rows, options).FollowUp)];
        return new PreparedAnalysis(async compute => await Compare(compute, await curves.Run(compute), followUps, warnings));
    }

    private static async Task<AnalysisResult> Compare(ICompute compute, AnalysisResult curves, FollowUp[] groups, string[] warnings)
    {
        var histories = new List<RiskHistory>();
        foreach (var group in groups)
        {
            histories.Add(await RiskHistory.Count(compute, group));
        }

        var test = LogRank.Between(histories);
        string[] lostDegrees = test.Df < groups.Length - 1
            ? [$"Not all groups are at risk together at some event, so the log-rank test has {test.Df} degrees of freedom."]
            : [];
        return curves with
        {
            Answer = curves.Answer + (test.Df > 0 ? $"\nThe log-rank test of equal survival gives {Wording.Test(test)}." : ""),
            Method = $"{curves.Method} Groups were compared by the log-rank test, with the hypergeometric covariance.",
            Tables = [.. curves.Tables, ResultTable.From("tests", "Whether the groups have one hazard.", test)],
            Warnings = [.. warnings, .. curves.Warnings, .. lostDegrees],
        };
    }
}
