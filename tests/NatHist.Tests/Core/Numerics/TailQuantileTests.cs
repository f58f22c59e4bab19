using CsCheck;
using NatHist.Core.Numerics;
using NatHist.Tests.Support;

namespace NatHist.Tests.Core.Numerics;

/// <summary>Reference values are R's qbeta, qgamma, qt and pt.</summary>
public sealed class TailQuantileTests
{
    [Theory]
    [InlineData(0.1, 5, 0.025, 1.27039038866952e-17, 0.192752736166554)]
    [InlineData(500, 500, 1e-12, 0.390110243029702, 0.609889756970298)]
    [InlineData(0.5, 1000.5, 5e-8, 1.96300459601607e-18, 0.0147448876310519)]
    [InlineData(3e6, 7e6, 0.025, 0.299716012143103, 0.300284063629132)]
    [InlineData(1, 1e9, 0.025, 2.53178079839694e-11, 3.68887944731002e-09)]
    [InlineData(0.01, 0.02, 0.3, 2.02894163126504e-35, 0.994953363912425)]
    [InlineData(40, 0.5, 0.001, 0.872682575859671, 0.999999980241936)]
    public void BetaQuantiles_HoldInBothTails(double a, double b, double tail, double lower, double upper)
    {
        Assert.Equal(1, new BetaLaw(a, b).Quantile(tail) / lower, 1e-10);
        Assert.Equal(1, new BetaLaw(a, b).UpperQuantile(tail) / upper, b < 1e8 ? 1e-10 : 1e-7);
    }

    [Theory]
    [InlineData(0.1, 1e-6, 6.07304836240795e-61, 9.45702706048389)]
    [InlineData(15465, 0.005, 15146.5526056986, 15787.2039660887)]
    [InlineData(1, 1e-100, 1e-100, 230.258509299405)]
    [InlineData(0.003, 0.4, 1.26975192592548e-133, 6.32128297464275e-75)]
    [InlineData(7, 0.025, 2.81436305151987, 13.0594740225187)]
    [InlineData(1e7, 5e-8, 9983164.54371423, 10016853.70561)]
    public void GammaQuantiles_HoldInBothTails(double shape, double tail, double lower, double upper)
    {
        Assert.Equal(1, new GammaLaw(shape).Quantile(tail) / lower, 1e-10);
        Assert.Equal(1, new GammaLaw(shape).UpperQuantile(tail) / upper, 1e-10);
    }

    [Fact]
    public void Quantiles_InvertTheTails() =>
        Gen.Select(Gen.Double[-1, 6], Gen.Double[0, 6], Gen.Double[-12, -0.01]).Holds(powers =>
        {
            var (a, b, tail) = (Math.Pow(10, powers.Item1), Math.Pow(10, powers.Item2), Math.Pow(10, powers.Item3));
            Assert.Equal(1, new BetaLaw(a, b).Cdf(new BetaLaw(a, b).Quantile(tail)) / tail, 1e-7);
            Assert.Equal(1, new GammaLaw(a).Cdf(new GammaLaw(a).Quantile(tail)) / tail, 1e-7);
            Assert.Equal(1, new GammaLaw(a).UpperTail(new GammaLaw(a).UpperQuantile(tail)) / tail, 1e-7);
        });

    [Fact]
    public void StudentT_AgreesWithR()
    {
        Assert.Equal(31830988.6183791, StudentT.CriticalValue(1 - 2e-8, 1), 1.0);
        Assert.Equal(2.06865761041905, StudentT.CriticalValue(0.95, 23), 1e-11);
        Assert.Equal(1.9599642217672, StudentT.CriticalValue(0.95, 1e7), 1e-8);
        Assert.Equal(0.0409922185857529, StudentT.TwoSidedTail(-2.5, 7), 1e-13);
        Assert.Equal(0.05, StudentT.TwoSidedTail(1.959963984540054, double.PositiveInfinity), 1e-13);
    }

    // Del Fava (2007), Tables A.1 and A.2: 56 of 407 sera.
    [Theory]
    [InlineData("Wald", 0.1041, 0.1711)]
    [InlineData("Wilson", 0.1075, 0.1745)]
    [InlineData("AgrestiCoull", 0.1073, 0.1746)]
    [InlineData("Jeffreys", 0.1067, 0.1736)]
    [InlineData("ClopperPearson", 0.1056, 0.1749)]
    public void BinomialIntervals_GiveThePublishedLimits(string method, double lower, double upper)
    {
        var limits = new BinomialInterval(Enum.Parse<BinomialMethod>(method), 0.95).For(56, 407);

        Assert.Equal(lower, limits.Lower, 6e-5);
        Assert.Equal(upper, limits.Upper, 6e-5);
    }

    [Fact]
    public void BinomialIntervals_MirrorWhenSuccessAndFailureChangePlaces() =>
        Gen.Select(Gen.Enum<BinomialMethod>(), Gen.Int[0, 4], Gen.Int[1, 30]).Holds(example =>
        {
            var (method, successes, failures) = example;
            var rule = new BinomialInterval(method, 0.9);
            var (limits, mirrored) = (rule.For(successes, successes + failures), rule.For(failures, successes + failures));
            Assert.Equal(limits.Lower, 1 - mirrored.Upper, 1e-12);
            Assert.Equal(limits.Upper, 1 - mirrored.Lower, 1e-12);
        });
}
