using NatHist.Client.JobFiles;
using NatHist.Client.Reading;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Options;
using NatHist.Core.Randomness;
using NatHist.Methods;
using NatHist.Methods.History;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Inference;
using NatHist.Methods.History.Simulate;

namespace NatHist.Benchmarks.History;

/// <summary>Parameters, and the Milan study that they gave.</summary>
internal sealed record Truth(double[] Parameters, Study Study);

/// <summary>The main job, with truths drawn from its prior and a study simulated from each, one woman at a time.</summary>
internal sealed class PriorTruths
{
    public PriorTruths()
    {
        var request = JobFileReader.Read(MainJob.JobFile, MethodCatalog.Analyses, [new GivenOption("engine", "women", "--engine")]);
        Job = JobReader.Read(request, MethodCatalog.Analyses);
        Options = (HistoryAbcOptions)request.Options;
        var input = new AnalysisInput(Job.Tables[0], [], Job.Definition.SettingsFiles, []);
        Milan = ModelledStudy.Read(Options.Disease, Options.Design!, input);
        Prior = JointPrior.Of(Milan.Model, Milan.Study, Options.Priors);
    }

    public Job Job { get; }

    public HistoryAbcOptions Options { get; }

    public ModelledStudy Milan { get; }

    public JointPrior Prior { get; }

    /// <summary>From 1 to the count. In the environment, TABLES=50 changes the count, and TRUTHS=3,17 picks some.</summary>
    public static int[] Numbers(int count)
    {
        count = Environment.GetEnvironmentVariable("TABLES") is { } given ? (int)OptionText.Parse(typeof(int), given) : count;
        return Environment.GetEnvironmentVariable("TRUTHS") is { } chosen
            ? (int[])OptionText.Parse(typeof(int[]), chosen)
            : [.. Enumerable.Range(1, count)];
    }

    /// <summary>For ABC, in which a study with an undefined summary is a failed row of the prior.</summary>
    public static bool DefinesEverySummary(Study study) =>
        GroupSummary.AllOf(study.Groups.Length).All(summary => !double.IsNaN(summary.In(study.Outcomes)));

    /// <summary>Draws until the study can be fitted. That depends on the study alone, so it leaves the posterior as it is.</summary>
    /// <param name="keyOfAttempt">The random numbers of each attempt, counted from 0.</param>
    public async Task<Truth> Draw(Func<int, StreamKey> keyOfAttempt, Func<Study, bool> canBeFitted)
    {
        var parameters = new double[Prior.Priors.Length];
        for (var attempt = 0; ; attempt++)
        {
            var key = keyOfAttempt(attempt);
            Prior.TrySample(key.StreamAt(-1), parameters);
            var cohort = await SimulatedCohort.Draw(new InProcessCompute(CancellationToken.None), Milan, parameters, key);
            if (Milan.Study with { Outcomes = cohort.Outcomes } is var study && canBeFitted(study))
            {
                return new Truth(parameters, study);
            }
        }
    }
}
