using System.Text.Json;
using NatHist.Benchmarks.Harness;
using NatHist.Core.Compute;
using NatHist.Core.Randomness;
using NatHist.Methods.Abc;
using NatHist.Methods.Abc.Posteriors;
using NatHist.Methods.History.Inference;

namespace NatHist.Benchmarks.History;

internal sealed class AdaptiveWidth : Benchmark
{
    public override string Name => "adaptive-width";

    public override string Purpose => "the adaptive sampler's 95% intervals on the Milan table, against those of the main job";

    public override async Task Run(string scratch)
    {
        var rejection = await Measured.NatHist(MainJob.Arguments);
        var adaptive = await Measured.NatHist([.. MainJob.Arguments, "--sampler", "adaptive"]);
        static double Width(JsonElement row) => row.GetProperty("upper").GetDouble() - row.GetProperty("lower").GetDouble();

        var before = rejection.Tables.GetProperty("estimates").EnumerateArray();
        foreach (var (wide, narrow) in before.Zip(adaptive.Tables.GetProperty("estimates").EnumerateArray()))
        {
            var ratio = Width(narrow) / Width(wide);
            Show($"{wide.GetProperty("term")}", $"width {Width(narrow):0.000} against {Width(wide):0.000}: {ratio:0.00}");
        }

        Show("CPU seconds", $"{adaptive.CpuSeconds:0.0} against {rejection.CpuSeconds:0.0}");
    }
}

/// <summary>
/// Draws truths from the prior, simulates a Milan study from each with the reference simulator, and fits it with 200,000
/// simulations. TRUTHS=3,17 in the environment fits only those, since each takes some seconds.
/// </summary>
internal sealed class AdaptiveCoverage : Benchmark
{
    private const int Truths = 40;

    private readonly InProcessCompute _compute = new(CancellationToken.None);

    public override string Name => "adaptive-coverage";

    public override string Purpose => $"how often the adaptive sampler's 95% intervals hold the truth, over {Truths} truths from the prior";

    public override async Task Run(string scratch)
    {
        var truths = new PriorTruths();
        var numbers = PriorTruths.Numbers(Truths);
        var covered = 0;
        foreach (var number in numbers)
        {
            covered += await Covered(truths, number);
        }

        var intervals = numbers.Length * truths.Prior.Free.Length;
        Show("pooled over the parameters", $"{covered} of {intervals}: {100.0 * covered / intervals:0.0}%");
    }

    private static double Score(WeightedSample draws, double truth) => (draws.Mean - truth) / draws.StandardDeviation;

    private async Task<int> Covered(PriorTruths truths, int number)
    {
        var options = truths.Options with { Sampler = SamplerKind.Adaptive, Seed = number };
        var prior = FreePrior.Of(truths.Prior);
        var (truth, study) =
            await truths.Draw(attempt => StreamKey.For(number, $"adaptive coverage {attempt}"), PriorTruths.DefinesEverySummary);
        var metric = StudyMetric.Of(study, 1, warnings: []);
        var problem = new AbcProblem(AdjustmentScales.For(prior.Joint, []), metric.Observed(study));
        var simulator = new StudySimulator(prior, metric, metric.EngineFor(options.Engine, truths.Milan.Design, [prior.Joint]));
        var fit = new SimulatedFit(simulator, prior, problem, options, options.Simulations, "");
        var posterior = (await fit.Sample(_compute, warnings: [])).Posterior;
        bool Holds(int i) => posterior.Marginal(i).HighestDensity(options.Level).Contains(truth[prior.Free[i]]);

        var missed = posterior.Names.Where((_, i) => !Holds(i)).ToList();
        var errors = posterior.Names.Select((_, i) => Score(posterior.Marginal(i), truth[prior.Free[i]]));
        Show(
            $"truth {options.Seed}, effective size {posterior.EffectiveSize:0}",
            $"mean z² {errors.Average(z => z * z):0.00}, {missed.Count} missed {string.Join(", ", missed)}");
        return prior.Free.Length - missed.Count;
    }
}
