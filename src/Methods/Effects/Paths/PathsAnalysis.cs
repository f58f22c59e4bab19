using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Core.Resampling;
using NatHist.Core.Results;
using NatHist.Methods.Effects.Averaging;
using NatHist.Methods.Effects.Cox;
using NatHist.Methods.Effects.Data;
using NatHist.Methods.Effects.Models;

namespace NatHist.Methods.Effects.Paths;

internal sealed class PathsAnalysis : Analysis<PathsOptions>
{
    public override string Name => "effects paths";

    public override string Purpose => "Split an effect into its direct part and the parts through each mediator.";

    public override string DataHelp => "One row for each subject, with the response, the exposures, the mediators and any adjustments.";

    public override string Example => "cohort.csv --time years --event died --exposure smoker --mediators pressure,crp --adjust age";

    public override IReadOnlyList<string> Columns => [];

    public override IReadOnlyList<string> Outputs => ["estimates", "marginal", "mixing", "fit", "coefficients", "curve"];

    public override bool ReadsCounts => true;

    protected override PreparedAnalysis Prepare(PathsOptions options, AnalysisInput input)
    {
        var study = PathStudy.Read(input.Data, options);
        return new PreparedAnalysis(compute => Run(study, options, compute));
    }

    private static async Task<AnalysisResult> Run(PathStudy study, PathsOptions options, ICompute compute)
    {
        compute.BeginStage("Fitting");
        var counts = study.Subjects.Counts;
        var fit = await study.Design.Fit(counts, compute);
        string[] modelNames = ["outcome", .. study.Names.Mediators.Select(name => $"mediator:{name}"), "marginal"];
        ModelSummary[] summaries = [.. fit.All.Zip(modelNames, (fitted, name) => Summarise(fitted, name, study, options.Level))];

        var values = fit.Values();
        var plan = new BootstrapPlan(options.Bootstrap, StreamKey.For(options.Seed, "paths"), options.Level);
        var bootstrap = options.Bootstrap > 0
            ? await plan.Run(compute, study.Design, new CountedSample(counts), new TermValues(values))
            : null;
        Effect WithError(double value, int index) => bootstrap?.Terms[index] is { } replicates
            ? new Effect(value, replicates.StandardError, replicates.Limits(IntervalMethod.Percentile, options.Level))
            : Effect.Alone(value);

        var estimates = PathEstimates.Of(fit.Model, study.Names, [.. values.Select(WithError)]);
        var findings = new PathFindings(fit.Model, study.Names, fit.Reference, estimates, options.Level);
        var result = findings.ToResult(Method(study, options), bootstrap?.Failed, Curves(study, fit, options));
        ResultTable Stacked(Func<ModelSummary, ResultTable> table) =>
            ResultTable.Stack([.. summaries.Zip(modelNames, (summary, name) => table(summary).Labelled("model", name))]);

        var coefficients = Stacked(summary => summary.CoefficientTable("coefficients", "Every model's coefficients, with its own errors."));
        return result with
        {
            Tables = [.. result.Tables, Stacked(summary => summary.FitTable()), coefficients with { IsDetail = true }],
            Warnings = [.. study.Warnings(options), .. result.Warnings, .. bootstrap?.Warnings ?? []],
            Figures = [.. result.Figures, .. PathFigures.GammaCheck(fit)],
        };
    }

    private static ModelSummary Summarise(FittedModel fitted, string name, PathStudy study, double level)
    {
        string[] terms = [.. study.Names.Terms.Concat(study.Names.Mediators).Take(fitted.Fit.Slopes.Length)];
        fitted.Fit.Require($"The {name} model", terms);
        return new ModelSummary(fitted, terms, study.Subjects.Counts, level);
    }

    private static Curves Curves(PathStudy study, PathFit fit, PathsOptions options)
    {
        var points = new CurvePoints(study.First.Name, study.Values, fit.Reference) { IsFactor = study.First.Levels is not null };
        if (study.Subjects.FollowUp is not { } followUp)
        {
            return new MeanCurves(fit.Model, points, fit.Marginal.Line, study.Names.Outcome).Draw();
        }

        var observed = new ObservedSurvival(
            fit.Marginal.Line, fit.Marginal.Cox?.Baseline(), value => KaplanMeierAt(value, study, followUp));
        return new SurvivalCurves(fit.Model, points, fit.Outcome.Cox?.Baseline(), observed).Draw(study.Times, options.Time!);
    }

    // As a cumulative hazard, −ln S. Null if no row has the value.
    private static StepFunction? KaplanMeierAt(PredictorValue value, PathStudy study, FollowUp followUp)
    {
        var rows = study.First.RowsAt(value);
        if (rows.Length == 0)
        {
            return null;
        }

        var events = Array.ConvertAll(rows, row => followUp.Events[row] > 0);
        var counts = Array.ConvertAll(rows, row => (long)study.Subjects.Counts[row]);
        var steps = KaplanMeier.Estimate(RiskSets.Of(followUp.Times.Take(rows), events, followUp.Entries?.Take(rows), counts));
        return new StepFunction([.. steps.Select(step => step.Time)], [.. steps.Select(step => -Math.Log(step.Survival))]);
    }

    private static string Method(PathStudy study, PathsOptions options)
    {
        var model = study.Design.Outcome.Model;
        var ties = model == Model.Cox ? $" ({options.Ties}'s rule for ties, Breslow's baseline)" : "";
        var mediators = study.Names.Mediators.Zip(study.Design.Mediators, (name, mediator) => $"{name} by {mediator.Model.InWords()}");
        var order = options.Ordered ? ", each given those before it" : "";
        var adjusted = options.Adjust.Length > 0 ? $" Every model was adjusted for {string.Join(", ", options.Adjust)}." : "";
        var at = options.At.Length > 0 ? $", except {string.Join<object>(", ", options.At)}" : "";
        var errors = options.Bootstrap > 0
            ? $" Errors and percentile limits come from {options.Bootstrap:N0} resamples of the subjects."
            : "";
        return $"Among {study.Subjects.Counts.Sum():N0} subjects, {study.Names.Outcome} was fitted by {model.InWords()}{ties}, and "
            + $"{string.Join(", ", mediators)}{order}.{adjusted}{study.Names.Baselines.InWords} "
            + $"Effects are taken with exposures and adjustments at their means{at}.{errors}";
    }
}
