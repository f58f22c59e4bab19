using NatHist.Core.Mcmc;
using NatHist.Core.Randomness;

namespace NatHist.Tests.Core.Mcmc;

public sealed class ChainSummaryTests
{
    // An autoregressive chain of n draws is worth n(1 − φ)/(1 + φ). The last row reaches the lags of the Fourier transform.
    [Theory]
    [InlineData(0, 20_000, 0.05)]
    [InlineData(0.9, 20_000, 0.15)]
    [InlineData(-0.3, 20_000, 0.08)]
    [InlineData(0.997, 100_000, 0.3)]
    public void EffectiveSize_OfAutoregressiveChains(double memory, int length, double tolerance)
    {
        var mixing = ChainDiagnostics.Of(Autoregressive(memory, length));

        Assert.Equal(1, mixing.EffectiveSize / (4 * length * (1 - memory) / (1 + memory)), tolerance);
        Assert.InRange(mixing.RHat, 0.99, 1.02);
    }

    [Fact]
    public void RHat_SeesADriftWithinOneChain()
    {
        // The halves have variance 1 and means 2 and 5: (2/3 + 4.5)/1.
        Assert.Equal(Math.Sqrt(31.0 / 6), ChainDiagnostics.Of([[1, 2, 3, 4, 5, 6]]).RHat, 1e-12);
    }

    [Fact]
    public void Summary_OfAConstant_HasNoDiagnostics()
    {
        var summary = ChainSummary.Of([[0.1, 0.1, 0.1, 0.1, 0.1, 0.1]], 0.95);

        Assert.Equal([0.1, 0, double.NaN, double.NaN], [summary.Mean, summary.StandardDeviation, summary.RHat, summary.EffectiveSize]);
        Assert.Empty(ChainSummary.Warnings(["x"], [summary], ""));
    }

    [Fact]
    public void Summary_OfChainsThatDisagree_Warns()
    {
        var summary = ChainSummary.Of([[3, 1, 2, 4], [14, 12, 11, 13]], 0.5);

        Assert.Equal([7.5, 2.75, 12.25], [summary.Mean, summary.Limits.Lower, summary.Limits.Upper]);
        Assert.Collection(
            ChainSummary.Warnings(["x"], [summary], ""),
            warning => Assert.Contains("r_hat", warning, StringComparison.Ordinal),
            warning => Assert.Contains("effective_size", warning, StringComparison.Ordinal));
    }

    private static double[][] Autoregressive(double memory, int length) =>
    [
        .. Enumerable.Range(0, 4).Select(chain =>
        {
            var random = StreamKey.For(1, "chains").StreamAt(chain);
            var value = random.Normal() / Math.Sqrt(1 - (memory * memory));
            return Enumerable.Range(0, length).Select(_ => value = (memory * value) + random.Normal()).ToArray();
        }),
    ];
}
