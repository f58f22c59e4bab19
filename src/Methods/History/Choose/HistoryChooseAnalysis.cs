using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Results;
using NatHist.Methods.Abc;
using NatHist.Methods.Abc.Choice;
using NatHist.Methods.Abc.Sampling;
using NatHist.Methods.Abc.Tables;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Inference;

namespace NatHist.Methods.History.Choose;

/// <summary>Which disease model fits a study, by simulating it from each (Bondi 2022, section 1.4.3) or by its likelihood.</summary>
internal sealed class HistoryChooseAnalysis : Analysis<HistoryChooseOptions>
{
    public override string Name => "history choose";

    public override string Purpose => "Find which model of onset and sojourn fits the study.";

    public override string DataHelp => Study.DataHelp;

    public override string Example => "milan.csv --design design.toml --covariates parous,educated,family_history --method forest";

    public override IReadOnlyList<string> Columns => Study.Columns;

    public override IReadOnlyList<string> Outputs => ChooseAnalysis.Tables;

    protected override PreparedAnalysis Prepare(HistoryChooseOptions options, AnalysisInput input)
    {
        if (options.Method == HistoryChoiceMethod.Exact)
        {
            return ExactChoice.Prepare(options, input);
        }

        var designFile = options.Design ?? throw new InputException($"--design FILE is needed. {DesignFile.Help}");
        var study = Study.Read(input.Data, options.Disease.Covariates);
        var design = StudyDesign.Of(study, input.Read(designFile));
        var priors = CandidateModels.PriorsOf(study, options);
        var notes = new List<string>();
        var metric = StudyMetric.Of(study, options.Metric, notes);
        var candidates = new CandidateModels(priors, metric, metric.EngineFor(options.Engine, design, priors));
        var problem = ModelSet.ProblemOf(metric.Observed(study), metric.Comparison);
        var labels = Array.ConvertAll(options.Models, name => name.ToString());
        var models = ModelSet.Of(labels, Array.ConvertAll(labels, _ => options.Simulations), options.ModelPrior);
        var source = RowSource.FromPrior(candidates, candidates, options.Seed);
        var choice = new SimulatedChoice(source, problem, models, ChoiceRule.Of(options, problem.Comparison), options);
        if (options.NeedsWholeTable)
        {
            source.RequireRoomFor(models.Simulations.Sum());
        }

        var setting = $"{labels.Length} models were compared on {StudyMetric.Describe(problem, study)} by approximate Bayesian " +
            $"computation, with {options.Simulations:N0} simulations from each, assuming " +
            $"{design.Screening.Description}.";
        return new PreparedAnalysis(async compute =>
        {
            List<string> warnings = [.. notes, .. candidates.Engine.Warnings];
            var result = candidates.Engine.RecordIn(await choice.Run(compute, warnings));
            return result with
            {
                Method = $"{setting} {result.Method}",
                References = [ModelledStudy.Reference, .. result.References],
                Warnings = [.. warnings],
            };
        });
    }

    private sealed record SimulatedChoice(
        RowSource Source, AbcProblem Problem, ModelSet Models, ChoiceRule Rule, HistoryChooseOptions Options)
    {
        public async Task<AnalysisResult> Run(ICompute compute, List<string> warnings)
        {
            var simulations = Models.Simulations.Sum();
            compute.BeginStage("Simulating cohorts", simulations);
            if (Options.NeedsWholeTable)
            {
                var table = ReferenceTable.TakingOver(await Source.Columns(compute, simulations), parameterCount: 1);
                StudyMetric.WarnOfFailures(table.Failed, simulations, warnings);
                return await new TableChoice(new Reference(table, Problem), Models, Rule, Options).Run(compute, warnings);
            }

            var sampler = new RejectionSampler(Source, Problem, new ScalingRule(Options.Scale), warnings);
            var sample = await sampler.Run(compute, simulations, Rule.Acceptances[0]);
            StudyMetric.WarnOfFailures(sample.Failed, simulations, warnings);
            return AcceptedChoice.Of(sample, Models, Rule, CancellationToken.None).ToResult(Problem, Options.Scale, warnings);
        }
    }
}
