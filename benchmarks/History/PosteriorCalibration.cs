using NatHist.Benchmarks.Harness;
using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Methods.Abc.Posteriors;
using NatHist.Methods.History.Exact;

namespace NatHist.Benchmarks.History;

/// <summary>If the likelihood and the sampler are right, a truth from the prior has a uniform rank in its posterior.</summary>
internal sealed class PosteriorCalibration : Benchmark
{
    private const int Tables = 200;
    private const int EffectiveSize = 200;
    private const int Bins = 10;
    private const double Level = 0.95;

    public override string Name => "posterior-calibration";

    public override string Purpose => $"coverage and ranks of the exact posterior, over {Tables} tables simulated woman by woman";

    public override async Task Run(string scratch)
    {
        var truths = new PriorTruths();
        var prior = truths.Prior;
        var trials = new List<Trial[]>();
        var ofLikelihood = new List<Trial>();
        var unmixed = 0;
        foreach (var number in PriorTruths.Numbers(Tables))
        {
            var truth = await truths.Draw(attempt => StreamKey.For(number, $"calibration {attempt}"), study => study.Diagnosed > 0);
            var fit = new ExactStudy(truth.Study, truths.Milan.Design, Cohort: null).Prepare(prior);
            var sample = await fit.Sample(new InProcessCompute(CancellationToken.None), EffectiveSize, seed: number, warnings: []);
            var posterior = sample.Pooled();

            // The likelihood's own rank is the sharpest sign of a wrong likelihood, or of a mode that was missed.
            var atTruth = fit.Target.Likelihood.Start(CancellationToken.None)(truth.Parameters);
            var heights = new WeightedSample([.. sample.Chains.SelectMany(chain => chain.States).Select(state => state.LogLikelihood)]);
            ofLikelihood.Add(new Trial(heights.RankOf(atTruth), heights.EqualTails(Level).Contains(atTruth)));
            Trial[] trial =
            [
                .. from i in Enumerable.Range(0, prior.Free.Length)
                   let draws = posterior.Marginal(i)
                   let value = truth.Parameters[prior.Free[i]]
                   select new Trial(draws.RankOf(value), draws.HighestDensity(Level).Contains(value)),
            ];
            trials.Add(trial);
            unmixed += sample.Unmixed(EffectiveSize).Length > 0 ? 1 : 0;
            Show(
                $"table {number}, {truth.Study.Diagnosed:N0} diagnosed",
                $"{trial.Count(one => !one.IsCovered)} missed; log-likelihood {atTruth - heights.Mean:+0.0;-0.0} from the mean; " +
                $"{sample.Evaluations:N0} evaluations, effective size {sample.EffectiveSize:0}");
        }

        foreach (var (i, position) in prior.Free.Index())
        {
            var own = trials.ConvertAll(trial => trial[i]);
            Show(prior.Parameters[position].Name, $"{Coverage(own)}; uniform ranks p = {UniformityOf(own):0.000}");
        }

        Show("the log-likelihood", $"{Coverage(ofLikelihood)}; uniform ranks p = {UniformityOf(ofLikelihood):0.000}");
        var pooled = trials.SelectMany(trial => trial).ToList();
        Show(
            $"pooled, with {unmixed} of {trials.Count} tables unmixed",
            $"{Coverage(pooled)}; ranks by tenth {string.Join(' ', Histogram(pooled))}");
    }

    private static string Coverage(List<Trial> trials) => $"{100.0 * trials.Count(trial => trial.IsCovered) / trials.Count:0.0}% covered";

    private static int[] Histogram(List<Trial> trials) =>
        [.. Enumerable.Range(0, Bins).Select(bin => trials.Count(trial => Math.Min((int)(trial.Rank * Bins), Bins - 1) == bin))];

    private static double UniformityOf(List<Trial> trials)
    {
        var expected = (double)trials.Count / Bins;
        return ChiSquare.UpperTail(Histogram(trials).Sum(count => (count - expected) * (count - expected) / expected), Bins - 1);
    }

    private sealed record Trial(double Rank, bool IsCovered);
}
