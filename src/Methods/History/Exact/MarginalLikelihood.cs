using NatHist.Core.Compute;
using NatHist.Core.Mcmc;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Methods.History.Inference;

namespace NatHist.Methods.History.Exact;

/// <summary>The logarithm of the chance of the data under a model and its priors, with its Monte Carlo standard error.</summary>
[GenerateSerializer, Immutable]
internal sealed record MarginalLikelihood(double Log, double StdError)
{
    public const string Reference =
        "Meng XL, Wong WH (1996). Simulating ratios of normalizing constants via a simple identity: a theoretical exploration. " +
        "Statistica Sinica 6, 831-860.";

    private const int BridgeRounds = 30;

    /// <summary>A prior is cut down to where the model exists, so its density is divided by the share that is left.</summary>
    public static async Task<MarginalLikelihood> Of(ICompute compute, JointPrior prior, ChainSample sample, long seed)
    {
        var possible = (await compute.Replicate(1, new MeasurePossible(prior, StreamKey.For(seed, "history possible"))))[0];
        var bridged = Bridge(sample.Chains);
        return new MarginalLikelihood(bridged.Log - possible.Log, double.Hypot(bridged.StdError, possible.StdError));
    }

    // Bridge sampling between the chains' states and the jumps that they proposed, which are draws from the mixture. With r the
    // posterior's kernel over the mixture's density, Z = E_mixture[r/(s·r + Z)] / E_posterior[1/(s·r + Z)] for any s.
    private static MarginalLikelihood Bridge(Leg[] chains)
    {
        double[] jumps = [.. chains.SelectMany(chain => chain.JumpRatios)];
        var byChain = Array.ConvertAll(chains, chain => chain.StateRatios);
        double[] states = [.. byChain.SelectMany(ratios => ratios)];

        // The best s is the ratio of the two effective numbers of draws.
        var effective = ChainDiagnostics.Of(byChain).EffectiveSize;
        var logOdds = effective > 0 ? Math.Log(effective / jumps.Length) : 0;
        var log = states.Average();
        double AtJump(double ratio) => Logistic.Of(ratio + logOdds - log);
        double AtState(double ratio) => Logistic.Of(log - logOdds - ratio);
        for (var round = 0; round < BridgeRounds; round++)
        {
            log += Math.Log(jumps.Average(AtJump) / states.Average(AtState)) - logOdds;
        }

        static double RelativeError(Moments moments, double count) =>
            moments.StandardDeviation > 0 ? moments.StandardDeviation / moments.Mean / Math.Sqrt(count) : 0;
        var stateDraws = ChainDiagnostics.Of(Array.ConvertAll(byChain, ratios => Array.ConvertAll(ratios, AtState))).EffectiveSize;
        var fromJumps = RelativeError(Moments.Of(Array.ConvertAll(jumps, AtJump)), jumps.Length);
        var fromStates = RelativeError(Moments.Of(Array.ConvertAll(states, AtState)), stateDraws);
        return new MarginalLikelihood(log, double.Hypot(fromJumps, fromStates));
    }
}

/// <summary>The share of draws from the independent priors at which the model exists.</summary>
[GenerateSerializer, Immutable]
internal sealed record MeasurePossible(JointPrior Prior, StreamKey Key) : IReplicateWork<MarginalLikelihood>
{
    private const int MostWanted = 20_000;

    public MarginalLikelihood Run(int index, CancellationToken cancellation)
    {
        var wanted = Math.Clamp(100_000_000 / Prior.GroupTerms.Length, 500, MostWanted);
        var random = Key.StreamAt(index);
        var vector = new double[Prior.Priors.Length];
        double drawn = 0, possible = 0;
        for (; possible < wanted && drawn < 100 * MostWanted; drawn++)
        {
            cancellation.ThrowIfCancellationRequested();
            possible += Prior.TrySample(random, vector, attempts: 1) ? 1 : 0;
        }

        return new MarginalLikelihood(Math.Log(possible / drawn), Math.Sqrt((1 - (possible / drawn)) / possible));
    }
}
