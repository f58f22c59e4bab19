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
using NatHist.Methods.Survival.Output;

namespace NatHist.Methods.Survival.Hazard;

internal sealed class HazardAnalysis : SurvivalAnalysis<HazardOptions>
{
    private const int DefaultCandidates = 50;

    // Scores this close, as a share of their size, differ only by rounding.
    private const double TieTolerance = 1e-12;

    public override string Name => "survival hazard";

    public override string Purpose => "Smooth the hazard with a kernel, and choose its bandwidth by cross-validation.";

    public override string Example => "transplants.csv --time days --time-scale 365.25 --bandwidth 0.05:1:0.01 --cv-range 0,6";

    public override IReadOnlyList<string> Outputs => ["fit", "curve", "risk", "band", "bandwidths"];

    protected override PreparedAnalysis Prepare(HazardOptions options, AnalysisInput input)
    {
        var cohort = CohortReader.Read(input.Data, options);
        var bands = new JointBands(options, cohort.Streams);
        bands.RequireRoomForSmoothing();
        var given = options.SupportRange();
        var scored = options.ScoredRange();
        var eventTimes = cohort.FollowUp.Exits.Where((time, row) => cohort.FollowUp.Events[row] && given?.Contains(time) != false);
        var events = eventTimes.Aggregate(Interval.Empty, (hull, time) => hull.Including(time));
        if (!(events.Width > 0))
        {
            throw new NoAnswerException(
                $"{input.Data.Source} has fewer than two event times{(given is null ? "" : " within --support")}, too few to smooth. " +
                "Use survival curve, or include more subjects.");
        }

        var support = given ?? new Interval(cohort.FirstEntry, events.Upper);
        if (scored?.Intersect(support).Width <= 0)
        {
            throw new InputException(
                $"--cv-range {OptionText.Format(options.CvRange)} lies outside the support, which runs from " +
                $"{TimeAxis.Words(support.Lower)} to {TimeAxis.Words(support.Upper)}. Give a range within it.");
        }

        var smoother = new Smoother(options.Kernel, options.Boundary, support, double.NaN);
        return new PreparedAnalysis(compute => Run(compute, cohort, bands, smoother, options));
    }

    private static async Task<AnalysisResult> Run(
        ICompute compute, Cohort cohort, JointBands bands, Smoother smoother, HazardOptions options)
    {
        var history = await RiskHistory.Count(compute, cohort.FollowUp);
        var jumps = Jumps.Of(KaplanMeier.Estimate(history.Sets), step => step.AtRisk).Within(smoother.Support);
        var scores = await Score(compute, jumps, smoother, options);
        var lowest = scores.Min(candidate => candidate.Score);
        var best = scores.FirstOrDefault(candidate => candidate.Score <= lowest + (TieTolerance * Math.Abs(lowest)))
            ?? throw new NoAnswerException("A bandwidth is out of all proportion to the times. Give --bandwidth in their unit.");
        smoother = smoother with { Bandwidth = best.Bandwidth };

        var hazard = smoother.Smooth("hazard", jumps);
        var rows = await bands.Rows(compute, hazard, options.ChosenTimes() ?? smoother.DefaultTimes());
        var chosen = scores.Count > 1
            ? $" Of {scores.Count:N0} bandwidths, it had the lowest {OptionText.Format(options.Criterion)} cross-validation score."
            : "";
        var method = $"The jumps of the Nelson-Aalen estimate were smoothed by {smoother.Method}.{chosen} Limits are on the log scale, " +
            $"and are for the smoothed hazard: they leave out the bias of smoothing.{Wording.Entry(options)}{bands.Method}";
        ResultTable[] tables =
        [
            SurvivalTables.Fit(history, new NamedCell("bandwidth", best.Bandwidth)),
            .. SurvivalTables.Curves([rows], options),
            SurvivalTables.Risk(history, rows.Times, options),
            ResultTable.From("bandwidths", "The cross-validation score of each bandwidth.", scores) with { IsDetail = true },
        ];

        var plots = new SurvivalPlots(history, options, [rows]);
        var curves = plots.Curves(hazard, smoother.PlotTimes());
        var panel = plots.WithNumbersAtRisk(plots.Smoothed("Kernel estimate", "hazard", curves));
        return new AnalysisResult(Answer(history, hazard, smoother, scores.Count > 1, options.Level), method, tables)
        {
            Warnings = [.. cohort.Warnings, .. Warnings(rows, scores, best), .. JointBands.Warnings([rows])],
            References = [SurvivalReferences.Textbook],
            Figures =
            [
                new Figure("Hazard", $"Events for each unit of time at risk. {plots.HowToRead}", [panel]),
                .. ScoreFigure(scores, best),
            ],
        };
    }

    private static Task<IReadOnlyList<BandwidthScore>> Score(ICompute compute, Jumps jumps, Smoother smoother, HazardOptions options)
    {
        // Geometric steps from a hundredth of the support to half of it.
        var steps = Enumerable.Range(0, DefaultCandidates).Select(step => step / (DefaultCandidates - 1.0));
        double[] candidates = options.Bandwidth.Length > 0
            ? [.. options.Bandwidth.Distinct().Order()]
            : [.. steps.Select(share => smoother.Support.Width / 100 * Math.Pow(50, share))];
        var range = options.ScoredRange() ?? smoother.Support;
        compute.BeginStage("Scoring the bandwidths", candidates.Length);
        var work = new ScoreBandwidths(jumps, smoother, candidates, range, options.CvPoints, options.Criterion);
        return compute.Replicate(candidates.Length, work);
    }

    private static string Answer(RiskHistory history, Quantity hazard, Smoother smoother, bool wasChosen, double level)
    {
        var middle = hazard.Rows([smoother.Support.Middle], level);
        var rate = NumberText.Rounded(history.Events / history.PersonTime);
        return $"{Wording.Events(history)} That is {rate} for each unit of time at risk. " +
            $"With a {(wasChosen ? "cross-validated " : "")}bandwidth of {TimeAxis.Words(smoother.Bandwidth)}, the hazard is " +
            $"{Wording.At(middle, 0, level)}, the middle of its range.";
    }

    private static IEnumerable<string> Warnings(CurveRows rows, IReadOnlyList<BandwidthScore> scores, BandwidthScore best)
    {
        if (scores.Count > 1 && (best == scores[0] || best == scores[^1]))
        {
            yield return $"The best bandwidth, {TimeAxis.Words(best.Bandwidth)}, is at the edge of the candidates. " +
                $"Try {(best == scores[0] ? "smaller" : "larger")} ones with --bandwidth, or leave a sparse tail out of --cv-range.";
        }

        if (Array.FindIndex(rows.Estimates, estimate => estimate.Value < 0) is >= 0 and var row)
        {
            yield return $"The hazard is negative at time {TimeAxis.Words(rows.Times[row])}, as a boundary kernel can make it where " +
                "events are few. Take a larger bandwidth, or --boundary none.";
        }
    }

    private static Figure[] ScoreFigure(IReadOnlyList<BandwidthScore> scores, BandwidthScore best)
    {
        Curve[] curves =
        [
            new("score", CurveStyle.Line, [.. scores.Select(row => row.Bandwidth)], [.. scores.Select(row => row.Score)]),
            new("score", CurveStyle.Points, [best.Bandwidth], [best.Score]),
        ];
        const string HowToRead = "The score estimates the squared error of the hazard, less a constant. The dot is the bandwidth chosen.";
        var panel = new CurvePanel("Cross-validation", "bandwidth", "score", curves) { XScale = AxisScale.Log };
        return scores.Count > 1 ? [new Figure("Choice of bandwidth", HowToRead, [panel])] : [];
    }
}
