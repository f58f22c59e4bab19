using System.Runtime.InteropServices;
using NatHist.Benchmarks.Harness;
using NatHist.Client.JobFiles;
using NatHist.Client.Reading;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Text;
using NatHist.Methods;
using NatHist.Methods.Abc;
using NatHist.Methods.Abc.Choice;
using NatHist.Methods.Abc.Sampling;
using NatHist.Methods.Abc.Tables;
using NatHist.Methods.History.Choose;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Inference;

namespace NatHist.Benchmarks.Abc;

/// <summary>Both sides start from the table in memory and end with the out-of-bag error, on one thread.</summary>
internal sealed class ForestSpeed : Benchmark
{
    private const int Rows = 100_000;
    private const int Trees = 40;

    private readonly InProcessCompute _compute = new(CancellationToken.None);

    public override string Name => "forest";

    public override string Purpose => $"{Trees} trees on {Rows:N0} Milan simulations of 32 summaries and nine models, against ranger";

    public override async Task Run(string scratch)
    {
        var request = JobFileReader.Read(ThesisExperiment.Job, MethodCatalog.Analyses, []);
        var options = (HistoryChooseOptions)request.Options with { Trees = Trees };
        var reference = await Simulate(JobReader.Read(request, MethodCatalog.Analyses), options);
        var models = ModelSet.Of([.. options.Models.Select(name => $"{name}")], [.. options.Models.Select(_ => 1)], []);

        var before = Environment.CpuUsage.TotalTime;
        var forest = await ModelForest.Grow(_compute, reference, models, ChoiceRule.Of(options, Comparison.Summaries), warnings: []);
        var error = forest.ConfusionOf(Enumerable.Range(0, Rows)).Error;
        var seconds = (Environment.CpuUsage.TotalTime - before).TotalSeconds;

        var path = Path.Combine(scratch, "table.bin");
        double[] values = [.. reference.Table.Parameters.Concat(reference.Table.Summaries).SelectMany(column => column)];
        File.WriteAllBytes(path, MemoryMarshal.AsBytes(values.AsSpan()));
        var printed = await Measured.Run("Rscript", "benchmarks/Abc/ranger.R", path, $"{Rows}", $"{Trees}");
        var ranger = Array.ConvertAll(printed.Output.Split(' '), NumberText.Parse);

        Show("ranger", $"{ranger[0]:0.00} CPU seconds, out-of-bag error {ranger[1]:0.0000}");
        Show("nathist", $"{seconds:0.00} CPU seconds, out-of-bag error {error:0.0000}");
        Show("nathist against ranger", $"{ranger[0] / seconds:0.0} times as fast, error {error - ranger[1]:+0.0000;-0.0000}");
    }

    private async Task<Reference> Simulate(Job job, HistoryChooseOptions options)
    {
        var study = Study.Read(job.Tables[0], options.Disease.Covariates);
        var design = StudyDesign.Of(study, job.Definition.SettingsFiles[0]);
        var priors = CandidateModels.PriorsOf(study, options);
        var metric = StudyMetric.Of(study, 1, warnings: []);
        var candidates = new CandidateModels(priors, metric, metric.EngineFor(options.Engine, design, priors));

        // About a fifth of the simulations fail.
        var columns = await RowSource.FromPrior(candidates, candidates, options.Seed).Columns(_compute, Rows * 14 / 10);
        var usable = ReferenceTable.UsableRows(columns)[..Rows];
        var table = ReferenceTable.TakingOver([.. columns.Select(column => Array.ConvertAll(usable, row => column[row]))], 1);
        return new Reference(table, ModelSet.ProblemOf(candidates.Metric.Observed(study), Comparison.Summaries));
    }
}

internal sealed class ThesisExperiment : Benchmark
{
    public const string Job = "examples/milan/choose.toml";

    public override string Name => "forest-memory";

    public override string Purpose => "the whole process that simulates 1.8 million Milan cohorts and grows a forest on them";

    public override async Task Run(string scratch)
    {
        var run = await Measured.NatHist("run", Job, "--engine", "women");
        foreach (var model in run.Tables.GetProperty("models").EnumerateArray())
        {
            var byRejection = model.GetProperty("by_rejection").GetDouble();
            Show($"{model.GetProperty("model")}", $"{byRejection:0.000} by rejection, {model.GetProperty("votes")} votes");
        }

        Show("out-of-bag error", $"{run.Tables.GetProperty("fit")[0].GetProperty("oob_error").GetDouble():0.000}");
        Show("used", $"{run.CpuSeconds:0} CPU seconds, {run.PeakMegabytes:N0} MB");
    }
}
