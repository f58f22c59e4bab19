using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Options;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.Survival.Bands;
using NatHist.Methods.Survival.Curves;
using NatHist.Methods.Survival.Data;
using NatHist.Methods.Survival.Hazard;
using NatHist.Methods.Survival.Output;

namespace NatHist.Methods.Survival.Excess;

internal sealed class ExcessAnalysis : SurvivalAnalysis<ExcessOptions>
{
    public override string Name => "survival excess";

    public override string Purpose => "Compare a cohort's mortality with that of the general population.";

    public override string DataHelp => "One row for each subject: time in years, event, age, and the columns of --year and --match.";

    public override string Example => "cohort.csv --life-table rates.csv --age age --year year --match sex --bandwidth 3";

    public override IReadOnlyList<string> Outputs => ["estimates", "tests", "fit", "curve", "risk", "band"];

    public override IReadOnlyList<string>? ColumnsInUse(AnalysisOptions options, TableFile file) =>
        LifeTableReader.Columns((ExcessOptions)options);

    protected override PreparedAnalysis Prepare(ExcessOptions options, AnalysisInput input)
    {
        if (options.SupportRange() is not null && options.Bandwidth is null)
        {
            throw new InputException("--support is the range of the smoothed curves, which need --bandwidth. Give one.");
        }

        var cohort = CohortReader.Read(input.Data, options, alsoUsed: [options.Age, options.Year, .. options.Match]);
        var match = new PopulationMatch(cohort.Table, options, new LifeTableReader(input.Read(options.LifeTable!), options).Read());
        cohort = match.Place(cohort);
        var bands = new JointBands(options, cohort.Streams);
        if (options.Bandwidth is not null)
        {
            bands.RequireRoomForSmoothing();
        }

        return new PreparedAnalysis(compute => Run(compute, cohort, match.Rates, bands, options));
    }

    private static async Task<AnalysisResult> Run(
        ICompute compute, Cohort cohort, PopulationRates[] strata, JointBands bands, ExcessOptions options)
    {
        var shards = await compute.Shard(cohort.FollowUp);
        var history = await RiskHistory.Count(compute, shards);
        var observed = new SurvivalCurve(history, options.Interval);
        var smoother = SmootherOf(options, history, observed);
        var chosen = options.ChosenTimes();
        var smoothedTimes = chosen ?? smoother?.DefaultTimes() ?? [];
        var windows = smoother is null
            ? WindowEdges.None
            : ExpectedMortality.EdgesFor(smoother, [.. smoothedTimes, .. smoother.PlotTimes()]);
        double[] wanted = [.. chosen ?? [], .. SurvivalPlots.TimesOf(history)];
        var expected = await ExpectedMortality.Sum(compute, shards, history, strata, wanted, windows);
        var curves = new ExcessCurves(observed, expected, history.Span.Upper);

        Quantity[] cumulative =
        [
            observed.Survival, observed.CumulativeHazard, curves.CumulativeRelative, curves.ExpectedHazard, curves.CumulativeExcess,
            curves.ExpectedSurvival, curves.CorrectedSurvival,
        ];
        Quantity[] smoothed = smoother is null ? [] : [curves.RelativeMortality(smoother), curves.ExcessHazard(smoother)];
        var rows = new List<CurveRows>();
        foreach (var quantity in cumulative.Concat(smoothed))
        {
            rows.Add(await bands.Rows(compute, quantity, smoothed.Contains(quantity) ? smoothedTimes : chosen ?? history.ExitTimes));
        }

        var estimates = Estimates(history.Events, expected.Events, options.Level);
        var test = ChiSquareTest.LogRank(Math.Pow(history.Events - expected.Events, 2) / expected.Events, 1);
        ResultTable[] tables =
        [
            ResultTable.From("estimates", "Events observed, those expected at the population's rates, and their ratio.", estimates),
            ResultTable.From("tests", "Whether the cohort has the population's hazard.", test),
            SurvivalTables.Fit(history),
            .. SurvivalTables.Curves(rows, options),
            SurvivalTables.Risk(history, rows[0].Times, options),
        ];
        return new AnalysisResult(Answer(history, estimates, options.Level), Method(options, smoother) + bands.Method, tables)
        {
            Warnings = [.. cohort.Warnings, .. observed.Warnings(), .. Warnings(options, smoother, rows), .. JointBands.Warnings(rows)],
            References = [SurvivalReferences.Textbook],
            Figures = [.. ExcessFigures.Of(new SurvivalPlots(history, options, rows), history.Span, observed, curves, smoother)],
        };
    }

    private static Smoother? SmootherOf(ExcessOptions options, RiskHistory history, SurvivalCurve observed)
    {
        var support = options.SupportRange() ?? history.Span with { Upper = observed.Steps.LastOrDefault().Time };
        return options.Bandwidth is { } bandwidth && support.Width > 0
            ? new Smoother(options.Kernel, options.Boundary, support, bandwidth)
            : null;
    }

    // The exact limits of a Poisson mean.
    private static EstimateRow[] Estimates(long observed, double expected, double level)
    {
        var tail = (1 - level) / 2;
        var (lower, upper) = (new GammaLaw(observed).Quantile(tail), new GammaLaw(observed + 1).UpperQuantile(tail));
        return
        [
            EstimateRow.Alone("observed", observed),
            EstimateRow.Alone("expected", expected),
            EstimateRow.Alone("smr", observed / expected).Within(new Interval(lower / expected, upper / expected)),
        ];
    }

    private static string Answer(RiskHistory history, EstimateRow[] estimates, double level)
    {
        var (expected, ratio) = (estimates[1].Estimate, estimates[2]);
        var limits = Wording.Limits(NumberText.Rounded(ratio.Lower), NumberText.Rounded(ratio.Upper), level);
        return $"{Wording.Events(history)} At the population's rates {NumberText.Rounded(expected)} would have" +
            (expected > 0 ? $", so the standardised mortality ratio is {NumberText.Rounded(ratio.Estimate)} {limits}." : ".");
    }

    private static string Method(ExcessOptions options, Smoother? smoother)
    {
        string[] matched = ["attained age", .. options.Year is null ? [] : new[] { "calendar year" }, .. options.Match];
        return $"Each subject was given the life table's rate for their {string.Join(", ", matched)}, constant within its bands and " +
            "integrated exactly. The ratio of observed to expected events has exact Poisson limits. Relative mortality multiplies " +
            "the population's hazard, and excess mortality adds to it. Corrected survival is the Kaplan-Meier estimate over the " +
            $"expected survival of those at risk (Ederer II).{(smoother is null ? "" : $" Rates were smoothed by {smoother.Method}.")}" +
            Wording.Entry(options);
    }

    private static IEnumerable<string> Warnings(ExcessOptions options, Smoother? smoother, List<CurveRows> rows)
    {
        if (options.Bandwidth is not null && smoother is null)
        {
            yield return "No event follows the first entry, so there is nothing to smooth. Give a range with --support.";
        }

        if (rows.Find(curve => curve.Quantity == "relative_mortality")?.Estimates.Any(estimate => estimate.Value < 0) == true)
        {
            yield return "Relative mortality is negative near an end, as a boundary kernel can make it where events are few. " +
                "Take a larger bandwidth, or --boundary none.";
        }
    }
}
