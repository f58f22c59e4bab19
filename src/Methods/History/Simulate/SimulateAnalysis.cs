using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Models;
using NatHist.Methods.History.Simulation;

namespace NatHist.Methods.History.Simulate;

internal sealed class SimulateAnalysis : Analysis<SimulateOptions>
{
    // One replicate keeps every woman with her exams, at about 150 bytes each.
    private const int MostWomenKept = 10_000_000;

    public override string Name => "history simulate";

    public override string Purpose => "Simulate what a screening study would see at given parameters.";

    public override string DataHelp => $"The study whose groups are simulated. {Study.DataHelp}";

    public override string Example =>
        "cohort.csv --design design.toml --model normal+constant --at onset_mean=65,onset_sd=10,rate=0.5,susceptible_logit=-2";

    public override IReadOnlyList<string> Columns => Study.Columns;

    public override IReadOnlyList<string> Outputs => ["summaries", "summaries_sd", "fit", "cohort"];

    protected override PreparedAnalysis Prepare(SimulateOptions options, AnalysisInput input)
    {
        var study = ModelledStudy.Read(options.Disease, options.Design!, input);
        if (options.Size is { } size)
        {
            study = study with { Design = study.Design.ScaledTo(size) };
        }

        if (KeepsWomen(options) && study.Design.Women > MostWomenKept)
        {
            throw new InputException(
                $"One replicate keeps each of its {study.Design.Women:N0} women, and the limit is {MostWomenKept:N0}. " +
                "Lower --size, or ask for --engine law or --replicates 2 or more, which keep only summaries.");
        }

        var point = new ModelParameters(study.Model).Point(options.At, study.Design);
        RequireEntrants(study, point);
        var requested = KeepsWomen(options) ? Engine.Women : options.Engine;
        var engine = StudyEngine.ChooseAt(requested, study.Design, study.Model, point);
        string[] notes = requested == Engine.Law && engine.Engine != Engine.Law
            ? ["Women were simulated after all, since the law is inexact here: onset_sd is tiny, or almost no woman could enter."]
            : [];
        return new PreparedAnalysis(async compute =>
        {
            var result = engine.RecordIn(await Run(compute, study, engine, point, options));
            return result with { Warnings = [.. notes, .. result.Warnings] };
        });
    }

    private static bool KeepsWomen(SimulateOptions options) => options.Replicates == 1 && options.Engine != Engine.Law;

    // A trial with small groups finds at once what would otherwise take a million redraws for each woman.
    private static void RequireEntrants(ModelledStudy study, double[] point)
    {
        var trial =
            study.Design with { Groups = [.. study.Design.Groups.Select(group => group with { Size = Math.Min(group.Size, 1_000) })] };
        var reached = CohortSimulator.For(trial, study.Model).Simulate(point, StreamKey.For(0, "entry trial").StreamAt(0)).Length;
        if (reached < trial.Groups.Length)
        {
            throw ReferenceSimulator.NobodyCanEnter(trial.Groups[reached]);
        }
    }

    private static async Task<AnalysisResult> Run(
        ICompute compute, ModelledStudy study, StudyEngine engine, double[] point, SimulateOptions options)
    {
        var key = StreamKey.For(options.Seed, "history simulate");
        if (KeepsWomen(options))
        {
            var cohort = await SimulatedCohort.Draw(compute, study, point, key);
            var moments = Array.ConvertAll(cohort.Outcomes, outcome => default(OutcomeMoments).Add(outcome));
            return Describe(study, moments, options) with { BulkFiles = [new BulkFile("cohort", cohort.Women)] };
        }

        compute.BeginStage("Simulating cohorts", options.Replicates);
        var totals = new OutcomeMoments[study.Design.Groups.Length];
        var work = new SimulateReplicates(engine, study.Model, point, key);
        await foreach (var batch in compute.Draw(new IndexRange(0, options.Replicates), work))
        {
            totals = [.. totals.Zip(batch, (earlier, later) => earlier.Merge(later))];
        }

        return Describe(study, totals, options);
    }

    private static AnalysisResult Describe(ModelledStudy study, OutcomeMoments[] moments, SimulateOptions options)
    {
        var groups = study.Study.Groups;
        SummaryRow[] Rows(Func<Moments, double> statistic) =>
            [.. groups.Select((group, index) => moments[index].ToRow(group, study.Design.Groups[index].Size, statistic))];

        IntervalMark Mark(GroupSummary summary)
        {
            var spread = moments[summary.Group][summary.Kind];
            return new IntervalMark("", spread.Mean - spread.StandardDeviation, spread.Mean, spread.Mean + spread.StandardDeviation)
            {
                Observed = summary.In(study.Study.Outcomes),
            };
        }

        var isSingle = options.Replicates == 1;
        var cohorts = isSingle ? "one simulated cohort" : $"the mean of {options.Replicates:N0} simulated cohorts";
        var means = Rows(spread => spread.Mean);
        var spreads = ResultTable.From("summaries_sd", "Standard deviations over the cohorts.", Rows(spread => spread.StandardDeviation));
        var fit = ResultTable.From("fit", "What was simulated, and how.", new FitRow($"{study.Model.Name}", options.Replicates));
        ResultTable[] tables =
        [
            ResultTable.From("summaries", $"Summaries of each group in {cohorts}.", means),
            spreads with { IsDetail = isSingle },
            fit with { IsDetail = true },
        ];
        return new AnalysisResult(
            $"{SummaryOutput.Describe(means)} This is {cohorts}.",
            $"The model is {study.ModelText}, with every woman free of symptoms at entry, and {study.ScreeningText}.",
            tables)
        {
            Warnings = isSingle ? [] : WarnOfUndefined(study.Study, moments, options.Replicates),
            References = [ModelledStudy.Reference],
            Figures = SummaryOutput.Figures(
                groups,
                Mark,
                $"The dot is {cohorts}{(isSingle ? "" : ", the line one standard deviation either way,")} and the diamond is DATA."),
        };
    }

    private static string[] WarnOfUndefined(Study study, OutcomeMoments[] moments, int replicates)
    {
        var partial = GroupSummary.AllOf(moments.Length).Where(summary => moments[summary.Group][summary.Kind].Count < replicates);
        return partial.Select(study.NameOf).ToList() is { Count: > 0 } names
            ? [$"Undefined in cohorts with no such cases, and averaged over the others: {Names.List(names)}."]
            : [];
    }

    private sealed record FitRow(string Model, int Replicates);
}
