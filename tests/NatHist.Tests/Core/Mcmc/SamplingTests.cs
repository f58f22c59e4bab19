using NatHist.Core.Mcmc;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;

namespace NatHist.Tests.Core.Mcmc;

public sealed class SamplingTests
{
    private const int Draws = 20_000;
    private static readonly double[] Shares = [0.01, 0.25, 0.5, 0.9, 0.999];

    [Theory]
    [InlineData(1.01, 300)]
    [InlineData(2, 2)]
    [InlineData(4e7, 12.5)]
    [InlineData(0.3, 5)]
    public void BetaByRejection_HasTheBetaQuantiles(double a, double b)
    {
        var random = StreamKey.For(1, "beta").StreamAt(0);
        double[] logits = [.. Enumerable.Range(0, Draws).Select(_ => random.LogitBetaByRejection(a, b))];

        Assert.All(Shares, share => AssertShareBelow(new BetaLaw(a, b).LogitQuantile(share), logits, share, errors: 3.5));
    }

    [Fact]
    public void SliceSampler_DrawsAWideLawAndABoundedOne()
    {
        var random = StreamKey.For(1, "slices").StreamAt(0);
        double[] state = [0, 1];
        var draws = new List<double[]>();
        while (draws.Count < Draws)
        {
            SliceSampler.Sweep(state, x => x[1] < 0 ? double.NegativeInfinity : (-x[0] * x[0] / 50) - x[1], random);
            draws.Add([.. state]);
        }

        Assert.All(Shares, share =>
        {
            AssertShareBelow(5 * StandardNormal.Quantile(share), [.. draws.Select(draw => draw[0])], share, errors: 6);
            AssertShareBelow(-Math.Log(1 - share), [.. draws.Select(draw => draw[1])], share, errors: 6);
        });
    }

    [Fact]
    public void GaussHermite_IntegratesFarIntoTheTail()
    {
        var rule = GaussHermite.Of(60);

        // E exp(5Z) = exp(12.5), and comes mostly from around Z = 5.
        Assert.Equal(1, rule.Weights.Sum(), 1e-13);
        Assert.Equal(1, rule.Weights.Zip(rule.Nodes, (weight, node) => weight * Math.Exp((5 * node) - 12.5)).Sum(), 1e-11);
    }

    private static void AssertShareBelow(double limit, double[] draws, double share, double errors) =>
        Assert.Equal(share, draws.Count(draw => draw < limit) / (double)Draws, errors * Math.Sqrt(share * (1 - share) / Draws));
}
