using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Results;
using NatHist.Methods.Abc;
using NatHist.Methods.Abc.Fit;
using NatHist.Methods.History.Data;

namespace NatHist.Methods.History.Inference;

/// <summary>The posterior of a disease model, by simulating the study from the prior (Bondi 2022, section 1.4).</summary>
internal sealed class HistoryAbcAnalysis : Analysis<HistoryAbcOptions>
{
    public override string Name => "history abc";

    public override string Purpose => "Infer when a disease becomes detectable, and how long it stays silent, by simulation.";

    public override string DataHelp => Study.DataHelp;

    public override string Example => "milan.csv --design design.toml --covariates parous,educated,family_history --out results";

    public override IReadOnlyList<string> Columns => Study.Columns;

    public override IReadOnlyList<string> Outputs =>
    [
        "estimates", "fit", "groups", "predictive", "check", "priors", "scales", "generations", "rates", "errors", "importance", "curve",
        "posterior",
    ];

    protected override PreparedAnalysis Prepare(HistoryAbcOptions options, AnalysisInput input)
    {
        var study = ModelledStudy.Read(options.Disease, options.Design!, input);
        var prior = JointPrior.Of(study.Model, study.Study, options.Priors);
        var parameters = AdjustmentScales.For(prior, options.Transform);
        var notes = new List<string>();
        var metric = StudyMetric.Of(study.Study, options.Metric, notes);
        var problem = new AbcProblem(parameters, metric.Observed(study.Study), metric.Comparison);
        var free = FreePrior.Of(prior);
        var simulator = new StudySimulator(free, metric, metric.EngineFor(options.Engine, study.Design, [prior]));
        var fit = new SimulatedFit(simulator, free, problem, options, options.Simulations, "Simulating cohorts");
        TableFit.Check(options, problem);
        SimulatedFit.Check(options, problem.Comparison, options.Simulations);
        if (options.NeedsWholeTable)
        {
            fit.FromPrior.RequireRoomFor(options.Simulations);
        }

        return new PreparedAnalysis(async compute =>
        {
            List<string> warnings = [.. notes, .. simulator.Engine.Warnings];
            var result = options.AcceptsRows
                ? await FitTogether(compute, study, simulator, fit, warnings)
                : await FitOneByOne(compute, study, fit, warnings);
            return simulator.Engine.RecordIn(result) with { Warnings = [.. warnings] };
        });
    }

    private static string Setting(ModelledStudy study, AbcProblem problem) =>
        $"The model {study.ModelText} was fitted to {StudyMetric.Describe(problem, study.Study)} by approximate Bayesian " +
        $"computation, assuming {study.ScreeningText}.";

    // These methods give no joint draws, which the groups, the predictions and the check would need.
    private static async Task<AnalysisResult> FitOneByOne(ICompute compute, ModelledStudy study, SimulatedFit fit, List<string> warnings)
    {
        var table = await fit.WholeTable(compute);
        StudyMetric.WarnOfFailures(table.Failed, table.Simulations, warnings);
        var result = await new TableFit(table, fit.Problem, fit.Options).Run(compute, fit.PriorCurves, warnings);
        return result with
        {
            Method = $"{Setting(study, fit.Problem)} {result.Method}",
            References = [ModelledStudy.Reference, .. result.References],
        };
    }

    private static async Task<AnalysisResult> FitTogether(
        ICompute compute, ModelledStudy study, StudySimulator simulator, SimulatedFit fit, List<string> warnings)
    {
        var joint = await fit.Sample(compute, warnings);
        StudyMetric.WarnOfFailures(joint.Fit.Failed, joint.Fit.Simulations, warnings);

        var prior = simulator.Prior.Joint;
        var findings = await PosteriorFindings.Of(compute, study.Study, simulator.Engine, prior, joint.Posterior, fit.Options, warnings);
        var problem = fit.ProblemAsAdjusted;
        var method = $"{Setting(study, problem)} {joint.Method}";
        var result = findings.ToResult(method, [joint.Fit.ToTable(), .. joint.Tables], problem.Parameters);
        return result with
        {
            Tables = [.. result.Tables, AbcOutput.Scales(joint.Axes)],
            References = [.. result.References, .. joint.References],
            Figures = [.. result.Figures, .. joint.Figures],
        };
    }
}
