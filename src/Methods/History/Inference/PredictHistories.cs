using NatHist.Core.Compute;
using NatHist.Core.Randomness;
using NatHist.Methods.Abc.Posteriors;
using NatHist.Methods.History.Models;

namespace NatHist.Methods.History.Inference;

/// <summary>
/// The predictive law of one woman's history, by simulation. The first replicates give the age at onset in each group, and
/// the others the sojourn of progressive disease at each of <paramref name="OnsetAges"/>.
/// </summary>
/// <param name="Vectors">Equally likely posterior draws.</param>
[GenerateSerializer, Immutable]
internal sealed record PredictHistories(
    double[][] GroupTerms, int[] Sizes, DiseaseModel Model, double[][] Vectors, double[] OnsetAges, double Level, StreamKey Key)
    : IReplicateWork<Spread>
{
    private const int Women = 20_000;

    public int Count => Sizes.Length + OnsetAges.Length;

    public Spread Run(int index, CancellationToken cancellation)
    {
        var random = Key.StreamAt(index);
        var sample = index < Sizes.Length ? Onsets(GroupTerms[index], random) : Sojourns(OnsetAges[index - Sizes.Length], random);
        return Spread.Of(new WeightedSample(sample), Level);
    }

    private double[] Onsets(double[] terms, RandomStream random)
    {
        var ages = new double[Women];
        for (var woman = 0; woman < Women; woman++)
        {
            ages[woman] = Model.OnsetIn(terms, VectorOf(woman)).Sample(random, withScore: false).Age;
        }

        return ages;
    }

    // A bivariate sojourn depends on where the onset stands in its group's law, so the groups are mixed by their sizes.
    private double[] Sojourns(double onsetAge, RandomStream random)
    {
        var sojourns = new double[Women];
        var total = Sizes.Sum(size => (long)size);
        for (var woman = 0; woman < Women; woman++)
        {
            var disease = Model.In(GroupHolding(random.Uniform() * total), VectorOf(woman));
            var score = disease.Sojourn.NeedsNormalScore ? disease.Onset.NormalScoreAt(onsetAge) : 0;
            sojourns[woman] = disease.Sojourn.Sample(random, new Onset(onsetAge, score));
        }

        return sojourns;
    }

    private double[] VectorOf(int woman) => Vectors[woman % Vectors.Length];

    private double[] GroupHolding(double position) => GroupTerms[Array.FindIndex(Sizes, size => (position -= size) <= 0)];
}
