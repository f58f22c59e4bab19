using NatHist.Core;
using NatHist.Core.Text;
using NatHist.Methods.Abc;
using NatHist.Methods.Abc.Sampling;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Models;
using NatHist.Methods.History.Simulation;

namespace NatHist.Methods.History.Inference;

/// <summary>What a simulated study is compared with the data by: Metric 1 or Metric 2 of Bondi (2022, section 1.4.1).</summary>
/// <param name="Summaries">Those that the data define.</param>
/// <param name="Tests">For Metric 2, the observed groups: each summary then gives way to a test statistic against them.</param>
[GenerateSerializer, Immutable]
internal sealed record StudyMetric(GroupSummary[] Summaries, GroupTests[]? Tests)
{
    public const string Help =
        "1 compares each group's shares and median ages. 2 compares, by test statistics, its shares and all its ages at diagnosis, " +
        "and needs a cohort.";

    public Comparison Comparison => Tests is null ? Comparison.Summaries : Comparison.Statistics;

    public static StudyMetric Of(Study study, int metric, ICollection<string> warnings)
    {
        if (metric == 2 && study.Cohort is null)
        {
            throw new InputException(
                $"--metric 2 compares every age at diagnosis, so it needs a cohort, and {study.Source} is a summary table. " +
                "Use --metric 1.");
        }

        study.RequireDiagnosis();
        var isDefined = GroupSummary.AllOf(study.Groups.Length).ToLookup(summary => !double.IsNaN(summary.In(study.Outcomes)));
        if (isDefined[false].Any())
        {
            warnings.Add(
                $"Left out as undefined in the data, which have no such cases: {Names.List(isDefined[false].Select(study.NameOf))}.");
        }

        var tests = metric == 2 ? Array.ConvertAll(study.Groups, group => GroupTests.Of(study.Cohort!, group.Rows)) : null;
        return new StudyMetric([.. isDefined[true]], tests);
    }

    public static string Describe(AbcProblem problem, Study study) => problem.Comparison == Comparison.Summaries
        ? $"{problem.Observed.Length} summaries of {study.Women:N0} women"
        : $"{study.Women:N0} women, through {problem.Observed.Length} two-proportion z and Kolmogorov-Smirnov statistics,";

    // Wide priors often leave a small group without cases, so some failures are normal.
    public static void WarnOfFailures(int failed, int simulations, ICollection<string> warnings)
    {
        if (failed > simulations / 2)
        {
            warnings.Add(
                $"{failed:N0} of {simulations:N0} simulations failed, as some group had no cases of one kind. " +
                "Merge small groups, or narrow the priors.");
        }
    }

    /// <summary>The engine that was asked for, or else the faster one that gives what this metric compares.</summary>
    public StudyEngine EngineFor(Engine? requested, StudyDesign design, JointPrior[] priors)
    {
        if (Tests is not null && requested == Engine.Law)
        {
            throw new InputException(
                "--metric 2 compares every age at diagnosis, and --engine law gives only medians. Leave --engine out.");
        }

        var models = priors.Select(prior => prior.Model);
        return StudyEngine.Choose(Tests is null ? requested : Engine.Women, design, models, priors[0].TypicalOnsetSd);
    }

    public ObservedSummary[] Observed(Study study) => Array.ConvertAll(Summaries, summary => Tests is null
        ? new ObservedSummary(study.NameOf(summary), summary.In(study.Outcomes))
        : new ObservedSummary(GroupTests.NameOf(summary) + study.NameOf(summary)[summary.Name.Length..], 0));

    /// <summary>Makes a simulator for one thread, which takes the model's whole vector.</summary>
    public SimulateRow Start(StudyEngine engine, DiseaseModel model)
    {
        var design = engine.Design;
        var simulator = engine.Start(model, Summaries);
        var statistics = new GroupStatistics[design.Groups.Length];
        TakeAges? test = Tests is null
            ? null
            : (group, byScreen, bySymptoms) => statistics[group] = Tests[group].Against(design.Groups[group].Size, byScreen, bySymptoms);
        return (random, vector, summaries) =>
        {
            var outcomes = simulator.Simulate(vector, random, test);
            if (outcomes.Length < design.Groups.Length)
            {
                summaries.Fill(double.NaN);
                return;
            }

            for (var i = 0; i < Summaries.Length; i++)
            {
                summaries[i] = test is null ? Summaries[i].In(outcomes) : statistics[Summaries[i].Group][Summaries[i].Kind];
            }
        };
    }
}
