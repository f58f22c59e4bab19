using NatHist.Core;
using NatHist.Core.Compute;
using NatHist.Core.Randomness;
using NatHist.Methods.Abc.Posteriors;

namespace NatHist.Methods.History.Exact;

/// <summary>Where chains start, and how they first propose.</summary>
/// <param name="WarmUp">Moves that each chain makes before any is kept.</param>
/// <param name="Evaluations">Of the likelihood, so far.</param>
internal sealed record ChainStart(ChainState[] States, Proposal Proposal, int WarmUp, long Evaluations);

/// <summary>Finds the posterior from the prior by sequential Monte Carlo, raising the likelihood to ever higher powers.</summary>
internal static class Tempering
{
    private const int Units = 8;
    private const int MovesPerRound = 6;
    private const int MostRounds = 300;

    private static readonly Series Temperature = new("temperature", "round");

    public static async Task<ChainStart> Run(ICompute compute, PosteriorTarget target, long seed)
    {
        var perUnit = Math.Max(32, 3 * target.Dimension);
        var drawn = await compute.Replicate(Units, new DrawFromPrior(target, 2 * perUnit, StreamKey.For(seed, "history posterior prior")));
        ChainState[] particles = [.. drawn.SelectMany(states => states).Where(state => double.IsFinite(state.LogLikelihood))];
        if (particles.Length <= 2 * target.Dimension)
        {
            throw new NoAnswerException(
                $"Under {target.Prior.Joint.Model.Name}, almost no draw from the priors gives the data any chance. " +
                "Check --prior, --fix and the design.");
        }

        long evaluations = 2 * perUnit * Units;
        var proposal = new Proposal(new StudentMixture([]), StepSize: 0.5, JumpShare: 0.3);
        var temperature = 0.0;
        for (var round = 1; temperature < 1; round++)
        {
            var rise = round < MostRounds ? NextRise(particles, 1 - temperature) : 1 - temperature;
            temperature = rise == 1 - temperature ? 1 : temperature + rise;
            compute.Report(Temperature, round, temperature);

            var weighted = Weighted(particles, rise);
            var survivors = Array.ConvertAll(weighted.Resample(perUnit * Units), pick => particles[(int)weighted.Draws[0][pick]]);
            proposal = proposal with { Mixture = StudentMixture.Fit(Array.ConvertAll(survivors, state => state.Point), parts: 1) };
            var key = StreamKey.For(seed, $"history posterior tempering {round}");
            var legs = await new Walk(target, temperature, proposal, [.. survivors.Chunk(perUnit)], 1, MovesPerRound, key).Run(compute);
            particles = Array.ConvertAll(legs, leg => leg.States[^1]);
            proposal = proposal.TunedBy(Moves.Of(legs));
            evaluations += Moves.Of(legs).Count;
        }

        ChainState[] starts = [.. particles.Chunk(particles.Length / ChainSampler.Chains).Select(stretch => stretch[0])];
        return new ChainStart(starts[..ChainSampler.Chains], proposal, WarmUp: 30 * target.Dimension, evaluations);
    }

    // The particles' numbers, weighted by the likelihood to this power.
    private static Posterior Weighted(ChainState[] particles, double power)
    {
        var highest = particles.Max(state => state.LogLikelihood);
        var weights = Array.ConvertAll(particles, state => Math.Exp(power * (state.LogLikelihood - highest)));
        return Posterior.From(["particle"], [[.. particles.Select((_, index) => (double)index)]], weights);
    }

    // The largest rise, in steps of a fifth, that leaves half the particles effective.
    private static double NextRise(ChainState[] particles, double largest)
    {
        var rise = largest;
        while (Weighted(particles, rise).EffectiveSize < particles.Length / 2.0)
        {
            rise *= 0.8;
        }

        return rise;
    }
}

[GenerateSerializer, Immutable]
internal sealed record DrawFromPrior(PosteriorTarget Target, int PerUnit, StreamKey Key) : IReplicateWork<ChainState[]>
{
    public ChainState[] Run(int index, CancellationToken cancellation)
    {
        var stateAt = Target.Start(cancellation);
        var random = Key.StreamAt(index);
        var vector = new double[Target.Prior.Joint.Priors.Length];
        var states = new ChainState[PerUnit];
        foreach (ref var state in states.AsSpan())
        {
            Target.Prior.Joint.TrySample(random, vector);
            state = stateAt(Target.PointOf(vector, margin: 1e-12));
        }

        return states;
    }
}
