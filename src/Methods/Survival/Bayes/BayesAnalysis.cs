using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.Survival.Curves;
using NatHist.Methods.Survival.Data;
using NatHist.Methods.Survival.Output;

namespace NatHist.Methods.Survival.Bayes;

internal sealed class BayesAnalysis : SurvivalAnalysis<BayesOptions>
{
    // Every draw of every cell is held, for the quantiles.
    private const long MostValuesHeld = 50_000_000;
    private const int PlottedPoints = 201;

    public override string Name => "survival bayes";

    public override string Purpose => "Estimate survival under a Dirichlet or beta process prior.";

    public override string DataHelp => "One row for each subject: time and event, or the two ends of the interval that holds the event.";

    public override string Example => "trial.csv --weight 5 --prior-rate 0.1 --times 0:40:5";

    public override IReadOnlyList<string> Outputs => ["fit", "curve", "risk", "cells"];

    protected override PreparedAnalysis Prepare(BayesOptions options, AnalysisInput input)
    {
        RequireConsistent(options);
        var cohort = CohortReader.Read(input.Data, options, options.TimeTo);
        var prior = PriorGuess.Of(options);
        var times = cohort.FollowUp.Exits.Concat(cohort.Ends ?? []).Concat(options.Times).Concat(options.Breaks);
        var latest = times.Where(double.IsFinite).Max();
        if (!double.IsFinite(prior.LogWeight(latest)))
        {
            throw new InputException(
                $"The prior's cumulative hazard overflows by time {TimeAxis.Words(latest)}. Lower --prior-rate or --prior-shape.");
        }

        if (options.Method == PosteriorMethod.Exact)
        {
            return new PreparedAnalysis(compute => RunExact(compute, cohort, prior, options));
        }

        var cells = CellData.Of(cohort, options);
        if ((long)cells.CellCount * options.Draws > MostValuesHeld)
        {
            throw new InputException(
                $"{options.Draws:N0} draws of {cells.CellCount:N0} cells are more than the {MostValuesHeld:N0} values that can be held. " +
                "Give fewer --breaks or --draws.");
        }

        var work = new RunChains(cells, HazardPriors.Of(prior, cells.Breaks), options.Steps, cohort.Streams);
        return new PreparedAnalysis(compute => RunGibbs(compute, cohort, prior, work, options));
    }

    private static void RequireConsistent(BayesOptions options)
    {
        var problem = options switch
        {
            { Method: PosteriorMethod.Exact, TimeTo: not null } => "--time-to has no closed form. Add --method gibbs.",
            { Method: PosteriorMethod.Exact, Breaks.Length: > 0 } => "--breaks are for the sampler. Add --method gibbs, or use --times.",
            { Method: PosteriorMethod.Gibbs, Prior: PriorProcess.Beta } => "--method gibbs takes only the Dirichlet prior. Leave one out.",
            { Prior: PriorProcess.Dirichlet, WeightPower: not (null or 1) } => "--weight-power is for the beta process. Add --prior beta.",
            { Prior: PriorProcess.Dirichlet, Jumps: JumpRule.Printed } => "--jumps printed is for the beta process. Add --prior beta.",
            _ => null,
        };
        if (problem is not null)
        {
            throw new InputException(problem);
        }
    }

    private static async Task<AnalysisResult> RunExact(ICompute compute, Cohort cohort, PriorGuess prior, BayesOptions options)
    {
        var history = await RiskHistory.Count(compute, cohort.FollowUp);
        var posterior = new ExactPosterior(history, prior, options.Jumps);
        var rows = posterior.Rows(options.ChosenTimes() ?? history.ExitTimes, options.Level);
        var evenly = new Interval(0, Math.Max(history.Span.Upper, rows.Times[^1])).Grid(PlottedPoints);
        var plotted = TimeAxis.Union([.. evenly, .. SurvivalPlots.TimesOf(history)]);
        var method = "The posterior mean and standard deviation are in closed form, and the limits are those of the beta law with " +
            "the same two moments." + (options.Jumps == JumpRule.Printed ? " The weighted prior hazard was added to the events." : "");
        return Result(history, prior, rows, posterior.Rows(plotted, options.Level), method, options) with { Warnings = cohort.Warnings };
    }

    private static async Task<AnalysisResult> RunGibbs(
        ICompute compute, Cohort cohort, PriorGuess prior, RunChains work, BayesOptions options)
    {
        var history = await RiskHistory.Count(compute, cohort.FollowUp);
        var posterior = await GibbsPosterior.Sample(compute, work, options.Draws, options.Level);
        var rows = posterior.Survival;
        var plotted = new CurveRows(rows.Quantity, [0, .. rows.Times], [new(1, 0), .. rows.Estimates], [new(1, 1), .. rows.Limits]);
        var method = $"Time was cut into {work.Data.CellCount:N0} cells. Each of {options.Draws:N0} draws is the end of its own " +
            $"Gibbs chain of {options.Steps:N0} steps, which starts from the prior and places each censored subject in a cell. " +
            "Limits are quantiles of the draws.";
        var result = Result(history, prior, rows, plotted, method, options);
        var cells = ResultTable.From("cells", "The chance that the event falls after from, and up to to.", posterior.Cells);
        string[] unused = options.Times.Length > 0 ? ["--times was not used: the sampler reports at its --breaks."] : [];
        return result with
        {
            Tables = [.. result.Tables, cells with { IsDetail = SurvivalTables.IsDetail(rows.Times.Length, options) }],
            Warnings = [.. cohort.Warnings, .. unused, .. posterior.Warnings],
        };
    }

    private static AnalysisResult Result(
        RiskHistory history, PriorGuess prior, CurveRows rows, CurveRows plotted, string method, BayesOptions options)
    {
        var guess = prior.Rows(rows.Times);
        var middle = rows.Times.Length / 2;
        var answer = $"{Wording.Events(history)} Posterior mean survival is {Wording.At(rows, middle, options.Level)}, " +
            $"where the prior guess was {NumberText.Rounded(guess.Estimates[middle].Value)}.";
        var process = options.Prior == PriorProcess.Beta
            ? $"a beta process, whose weight falls as the guess to the power {prior.WeightPower},"
            : "a Dirichlet process";
        var priorWords = $"The prior is {process} with weight {prior.Weight} about the guess exp(-({prior.Rate} t)^{prior.Shape}).";

        // Nobody knows how many are at risk when events are known only to lie in intervals.
        var hasRiskSets = options.TimeTo is null;
        ResultTable[] risk = hasRiskSets ? [SurvivalTables.Risk(history, rows.Times, options)] : [];
        var plots = new SurvivalPlots(history, options, []);
        var priorCurve = new Curve("", CurveStyle.Dashed, plotted.Times, prior.Rows(plotted.Times).Values);
        var panel = plots.Survival("Posterior mean", [priorCurve, .. SurvivalPlots.Shaded(plotted, CurveStyle.Line)]);
        var howToRead = $"Shading holds {NumberText.Percent(options.Level)} of the posterior at each time. The prior guess is dashed.";
        return new AnalysisResult(
            answer,
            $"{priorWords} {method}{Wording.Entry(options)}",
            [SurvivalTables.Fit(history), .. SurvivalTables.Curves([rows, guess], options), .. risk])
        {
            References = [SurvivalReferences.Textbook],
            Figures = [new Figure("Posterior survival", howToRead, [hasRiskSets ? panel : panel with { AtRisk = null }])],
        };
    }
}
