using NatHist.Core.Compute;
using NatHist.Core.Randomness;

namespace NatHist.Methods.History.Exact;

/// <summary>Proposals made and taken. A jump is a fresh draw from the mixture, and a step starts from where the chain is.</summary>
[GenerateSerializer, Immutable]
internal readonly record struct Moves(long Jumps, long JumpsTaken, long Steps, long StepsTaken)
{
    public long Count => Jumps + Steps;

    public double JumpRate => JumpsTaken / Math.Max(Jumps, 1.0);

    public static Moves Of(IEnumerable<Leg> legs) => legs.Aggregate(default(Moves), (sum, leg) => sum.Plus(leg.Moves));

    public Moves Plus(Moves other) =>
        new(Jumps + other.Jumps, JumpsTaken + other.JumpsTaken, Steps + other.Steps, StepsTaken + other.StepsTaken);
}

/// <summary>How a chain proposes. Both kinds of move leave the mixture as it is, so one ratio judges them both.</summary>
/// <param name="StepSize">From 0, which stays put, to 1, which forgets where in its part the chain was.</param>
[GenerateSerializer, Immutable]
internal sealed record Proposal(StudentMixture Mixture, double StepSize, double JumpShare)
{
    private const double BestStepRate = 0.3;

    /// <summary>The same mixture, with the step and the share of jumps that these moves suggest.</summary>
    public Proposal TunedBy(Moves moves)
    {
        var stepRate = (moves.StepsTaken + BestStepRate) / (moves.Steps + 1);
        var stepSize = Math.Clamp(StepSize * Math.Exp(2.5 * (stepRate - BestStepRate)), 1e-3, 1);
        return new Proposal(Mixture, stepSize, Math.Clamp(2.5 * moves.JumpRate, 0.15, 0.9));
    }
}

/// <summary>A stretch of one chain.</summary>
/// <param name="States">Those that were kept, of which the last is where the chain stands.</param>
/// <param name="StateRatios">For each of them, the logarithm of prior times likelihood over the mixture's density.</param>
/// <param name="JumpRatios">The same for some of the jumps that were proposed, taken or not.</param>
[GenerateSerializer, Immutable]
internal sealed record Leg(ChainState[] States, double[] StateRatios, double[] JumpRatios, Moves Moves)
{
    public Leg Then(Leg next) => new(
        [.. States, .. next.States], [.. StateRatios, .. next.StateRatios], [.. JumpRatios, .. next.JumpRatios], Moves.Plus(next.Moves));
}

/// <summary>Metropolis-Hastings on prior × likelihood^temperature. Each replicate moves some chains on from their states.</summary>
/// <param name="Starts">For each replicate, its chains.</param>
/// <param name="Kept">How many states each chain keeps.</param>
/// <param name="Thinning">Moves from one kept state to the next.</param>
[GenerateSerializer, Immutable]
internal sealed record Walk(
    PosteriorTarget Target, double Temperature, Proposal Proposal, ChainState[][] Starts, int Kept, int Thinning, StreamKey Key)
    : IReplicateWork<Leg[]>
{
    public async Task<Leg[]> Run(ICompute compute) => [.. (await compute.Replicate(Starts.Length, this)).SelectMany(legs => legs)];

    public Leg[] Run(int index, CancellationToken cancellation)
    {
        var stateAt = Target.Start(cancellation);
        var random = Key.StreamAt(index);
        return Array.ConvertAll(Starts[index], start => From(start, stateAt, random));
    }

    private Leg From(ChainState state, Func<double[], ChainState> stateAt, RandomStream random)
    {
        var mixture = Proposal.Mixture;
        var overall = Array.ConvertAll(mixture.Parts, part => part.Share);
        var here = new double[overall.Length];
        var there = new double[overall.Length];
        var ratio = state.LogPosterior(Temperature) - mixture.LogDensity(state.Point, here);

        var states = new ChainState[Kept];
        var stateRatios = new double[Kept];
        var jumpRatios = new List<double>();
        var moves = default(Moves);
        for (var move = 0; move < Kept * Thinning; move++)
        {
            // Steps of several lengths suit a posterior that is narrower in some places than in others.
            var isJump = random.Chance(Proposal.JumpShare);
            var step = Math.Min(Proposal.StepSize * Math.Pow(2, (2.5 * random.Uniform()) - 1.5), 1);
            var part = mixture.Pick(isJump ? overall : here, random);
            var point = isJump ? part.Draw(random) : part.StepFrom(state.Point, step, random);
            var proposed = stateAt(point);
            var proposedRatio = proposed.LogPosterior(Temperature) - mixture.LogDensity(point, there);
            if (isJump && jumpRatios.Count <= move / Thinning)
            {
                jumpRatios.Add(proposedRatio);
            }

            var taken = proposedRatio - ratio > -random.Exponential() ? 1 : 0;
            moves = moves.Plus(isJump ? new Moves(1, taken, 0, 0) : new Moves(0, 0, 1, taken));
            if (taken == 1)
            {
                (state, ratio, here, there) = (proposed, proposedRatio, there, here);
            }

            states[move / Thinning] = state;
            stateRatios[move / Thinning] = ratio;
        }

        return new Leg(states, stateRatios, [.. jumpRatios], moves);
    }
}
