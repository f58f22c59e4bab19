using System.Numerics;
using CsCheck;
using MathNet.Numerics;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Core.Resampling;
using NatHist.Tests.Support;

namespace NatHist.Tests.Core.Numerics;

public sealed class CalculusTests
{
    [Fact]
    public void VectorExpAndLog_MatchTheScalarOnes() => Gen.Double[-600, 600].Holds(
        x =>
        {
            Assert.Equal(1, VectorMath.Exp(new Vector<double>(x))[0] / Math.Exp(x), 2e-14);
            Assert.Equal(x, VectorMath.Log(new Vector<double>(Math.Exp(x)))[0], 1e-14 * (1 + Math.Abs(x)));
            Assert.Equal(1, VectorMath.Log1P(new Vector<double>(Math.Exp(x)))[0] / SpecialFunctions.Log1p(Math.Exp(x)), 1e-13);
        },
        cases: 2_000);

    [Theory]
    [InlineData(1e-17)]
    [InlineData(-3e-9)]
    [InlineData(1e-5)]
    [InlineData(0.03)]
    [InlineData(-0.099)]
    [InlineData(0.26)]
    public void ExpM1AndLog1P_KeepEveryDigitNearZero(double x)
    {
        double exponential = 0, logarithm = 0;
        for (var power = 40; power > 0; power--)
        {
            exponential = x / power * (1 + exponential);
            logarithm = x * ((1.0 / power) - logarithm);
        }

        Assert.Equal(1, Jet.ExpM1(x).Value / exponential, 1e-15);
        Assert.Equal(1, Jet.Log1P(x).Value / logarithm, 1e-15);
    }

    [Fact]
    public async Task LogCdf_MatchesRFarIntoTheTail()
    {
        double[] points = [-1000, -38.5, -12, -5.01, -4.99, -1, -1e-9, 0, 0.3, 2, 6, 50];

        var expected = await Tools.RunR($"show(pnorm({Tools.AsRVector(points)}, log.p = TRUE))");

        foreach (var (z, logCdf) in points.Zip(expected))
        {
            Assert.Equal(logCdf, VectorMath.LogCdf(new Vector<double>(z)).Value[0], 1e-12 * (1 - logCdf));
            Assert.Equal(logCdf, StandardNormal.LogCdf(z), 1e-12 * (1 - logCdf));
        }
    }

    [Fact]
    public void GaussKronrod_IsExactUpToDegree22() => Assert.All(Enumerable.Range(0, 23), degree =>
    {
        var rule = GaussKronrod.Standard;
        var powers = Array.ConvertAll(rule.Nodes, node => Math.Pow(node, degree));
        Assert.Equal(1.0 / (degree + 1), VectorAlgebra.Dot(rule.Weights, powers), 1e-15);
        Assert.Equal(degree <= 13, Math.Abs(VectorAlgebra.Dot(rule.ErrorWeights, powers)) < 1e-15);
    });

    [Fact]
    public void Quadrature_HandlesSingularitiesJumpsAndTails()
    {
        Assert.Equal(2, Quadrature.Integrate(x => 1 / Math.Sqrt(x), Interval.Unit, []), 1e-9);
        Assert.Equal(0.3, Quadrature.Integrate(x => x < 0.3 ? 1 : 0, Interval.Unit, [0.3, 7]), 1e-14);
        Assert.Equal(Math.PI / 2, Quadrature.IntegrateToInfinity(x => 1 / (1 + (x * x)), scale: 3), 1e-9);
        Assert.False(double.IsFinite(Quadrature.Integrate(x => 1 / x, Interval.Unit, [])));
    }

    [Fact]
    public void ChebyshevTable_InterpolatesWhatIsSmoothAndLeavesAGapAtAKink()
    {
        static double[] Row(double x) => [1 + Math.Abs(x - 2.3), Math.Sin(x / 4), 0, 0];
        var table = new ChebyshevTable([new Interval(0, 4)], points => Array.ConvertAll(points, Row), 1e-12);
        var row = new double[4];

        Assert.False(table.TryRead(2.31, row) || table.TryRead(-0.1, row) || table.TryRead(4.1, row));
        foreach (var x in new[] { 0, 1.234, 2.6, 4 })
        {
            Assert.True(table.TryRead(x, row));
            Assert.Equal(Row(x), row, (expected, actual) => Math.Abs(expected - actual) < 1e-12);
        }
    }

    [Fact]
    public void Bootstrap_DrawsEverySubjectAlikeAndSkipsFailedReplicates()
    {
        var counts = Bootstrap.Counts(100_000, StreamKey.For(1, "test").StreamAt(0));
        var limits = Bootstrap.PercentileInterval(Enumerable.Range(1, 199).Select(rank => 200.0 - rank).Append(double.NaN), 0.95);

        Assert.Equal(100_000, counts.Sum());
        Assert.Equal(Math.Exp(-1), counts.Count(count => count == 0) / 1e5, 0.005);
        Assert.Equal(5, limits.Lower, 1e-9);
        Assert.Equal(195, limits.Upper, 1e-9);
    }
}
