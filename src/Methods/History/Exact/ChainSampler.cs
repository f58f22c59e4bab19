using NatHist.Core.Compute;
using NatHist.Core.Mcmc;
using NatHist.Core.Randomness;
using NatHist.Methods.Abc.Posteriors;

namespace NatHist.Methods.History.Exact;

/// <summary>Chains that all ran under one proposal.</summary>
/// <param name="Draws">By free parameter and then by chain, on the parameters' own scales.</param>
internal sealed record ChainSample(Leg[] Chains, string[] Names, double[][][] Draws, ChainDiagnostics[] Mixing)
{
    /// <summary>Of the likelihood, with those that went to finding the posterior and to tuning.</summary>
    public long Evaluations { get; init; }

    // A chain that never moved has no figures.
    public double EffectiveSize => Mixing.Min(mixing => double.IsNaN(mixing.EffectiveSize) ? 0 : mixing.EffectiveSize);

    public double RHat => Mixing.Max(mixing => double.IsNaN(mixing.RHat) ? double.PositiveInfinity : mixing.RHat);

    public static ChainSample Of(PosteriorTarget target, Leg[] chains)
    {
        double[][] ByChain(Coordinate axis, int i) =>
            Array.ConvertAll(chains, chain => Array.ConvertAll(chain.States, state => axis.ValueAt(state.Point[i])));
        double[][][] draws = [.. target.Coordinates.Select(ByChain)];
        var names = Array.ConvertAll(target.Prior.Free, position => target.Prior.Joint.Parameters[position].Name);
        return new ChainSample(chains, names, draws, Array.ConvertAll(draws, ChainDiagnostics.Of));
    }

    /// <summary>The parameters whose chains disagree, or have too few effective draws.</summary>
    public string[] Unmixed(int wanted) =>
        [.. Names.Where((_, i) => !(Mixing[i].EffectiveSize >= wanted && Mixing[i].RHat <= ChainDiagnostics.HighestRHat))];

    public Posterior Pooled()
    {
        var columns = Array.ConvertAll(Draws, chains => chains.SelectMany(chain => chain).ToArray());
        return Posterior.From(Names, columns, Array.ConvertAll(columns[0], _ => 1.0));
    }
}

/// <summary>Runs chains until every parameter has the effective size that is wanted.</summary>
/// <remarks>
/// A run that is far from enough is taken as tuning: the mixture is fitted to it, and a run twice as long starts where it ended.
/// The draws that are kept therefore come from a proposal that does not change.
/// </remarks>
internal sealed class ChainSampler(ICompute compute, PosteriorTarget target, int wanted, long seed)
{
    public const int Chains = 8;

    private const int MostParts = 8;
    private const int MostPointsFitted = 4_000;

    // A mixture from which this share of the jumps is taken is not worth fitting again.
    private const double GoodJumpRate = 0.35;

    private static readonly Series Progress = new("least effective size", "evaluations");

    private long _evaluations;
    private int _walks;

    public async Task<ChainSample> Run(ChainStart start)
    {
        _evaluations = start.Evaluations;
        var budget = start.Evaluations + ((long)target.Likelihood.MostEvaluationsPerDraw * Math.Max(wanted, 1_000));
        var sample = ChainSample.Of(target, await Advance(start.States, start.Proposal, start.WarmUp, thinning: 1));
        var length = (int)(wanted * Math.Clamp(1.4 / Moves.Of(sample.Chains).JumpRate, 2, 8) / Chains);
        for (var proposal = start.Proposal; ; length = 2 * (int)sample.Chains[0].Moves.Count)
        {
            proposal = Improved(proposal, sample);
            length = Math.Max(length, 2 * start.WarmUp);
            var thinning = Math.Max(1, length / Math.Max(250, wanted / 2));
            sample = ChainSample.Of(target, await Advance(Ends(sample), proposal, length / thinning, thinning));
            while (true)
            {
                compute.Report(Progress, _evaluations, sample.EffectiveSize);
                if (sample.Unmixed(wanted).Length == 0 || _evaluations >= budget)
                {
                    return sample with { Evaluations = _evaluations };
                }

                var moves = Moves.Of(sample.Chains);
                if (sample.EffectiveSize < wanted / 3.0 && (moves.JumpRate < GoodJumpRate || sample.EffectiveSize < moves.Count / 50.0))
                {
                    break;
                }

                var more = sample.Chains[0].States.Length * Math.Clamp((1.1 * wanted / sample.EffectiveSize) - 1, 0.2, 2);
                var legs = await Advance(Ends(sample), proposal, (int)more, thinning);
                sample = ChainSample.Of(target, [.. sample.Chains.Zip(legs, (chain, leg) => chain.Then(leg))]);
            }
        }
    }

    private static ChainState[] Ends(ChainSample sample) => Array.ConvertAll(sample.Chains, chain => chain.States[^1]);

    private Proposal Improved(Proposal proposal, ChainSample sample)
    {
        var moves = Moves.Of(sample.Chains);
        var tuned = proposal.TunedBy(moves);
        if (moves.Count < 100 * target.Dimension || (moves.JumpRate >= GoodJumpRate && sample.EffectiveSize >= moves.Count / 50.0))
        {
            return tuned;
        }

        // Each part needs some ten effective draws for each dimension.
        var effective = sample.Mixing.Average(mixing => double.IsNaN(mixing.EffectiveSize) ? 0 : mixing.EffectiveSize);
        var parts = (int)Math.Clamp(Math.Max(effective, moves.Count / 100.0) / (8 * target.Dimension), 1, MostParts);
        var stride = 1 + (Chains * sample.Chains[0].States.Length / MostPointsFitted);
        var points = sample.Chains.SelectMany(chain => chain.States).Where((_, i) => i % stride == 0).Select(state => state.Point);
        return tuned with { Mixture = StudentMixture.Fit([.. points], parts) };
    }

    // A long run is cut into several units for each chain, so that none holds a worker for long.
    private async Task<Leg[]> Advance(ChainState[] states, Proposal proposal, int kept, int thinning)
    {
        Leg[]? chains = null;
        foreach (var stretch in new IndexRange(0, kept).Split(Math.Max(1, target.Likelihood.EvaluationsPerUnit / thinning)))
        {
            var key = StreamKey.For(seed, $"history posterior chains {++_walks}");
            var legs = await new Walk(target, 1, proposal, [.. states.Chunk(1)], stretch.Count, thinning, key).Run(compute);
            states = Array.ConvertAll(legs, leg => leg.States[^1]);
            chains = chains is null ? legs : [.. chains.Zip(legs, (chain, leg) => chain.Then(leg))];
            _evaluations += Moves.Of(legs).Count;
        }

        return chains!;
    }
}
