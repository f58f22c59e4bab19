using CsCheck;
using NatHist.Core.Numerics;
using NatHist.Core.Optimisation;
using NatHist.Tests.Support;

namespace NatHist.Tests.Core.Optimisation;

public sealed class MaximiserTests
{
    private static readonly Interval[] Unbounded = [Interval.All, Interval.All];

    [Fact]
    public void Run_ClimbsRosenbrocksValleyFromAnywhere() => Gen.Double[-3, 3].Array[2].Holds(
        start =>
        {
            var objective = Of((x, y) => -(100 * (y - (x * x)) * (y - (x * x))) - ((1 - x) * (1 - x)), Unbounded);
            var top = new Maximiser().Run(objective, start).GetAwaiter().GetResult();
            Assert.True(top.Converged);
            Assert.Equal([1.0, 1], top.Point, (expected, actual) => Math.Abs(expected - actual) < 1e-3);
        },
        cases: 50);

    [Fact]
    public async Task Run_EndsExactlyOnABound_AndTheInformationHoldsItThere()
    {
        var objective = Of((x, y) => -((x + 1) * (x + 1)) - (2 * (y - x - 2) * (y - x - 2)), [Interval.Unit, Interval.All]);

        var top = await new Maximiser().Run(objective, [0.7, -3]);
        var information = await Information.At(objective, top.Point);

        Assert.Equal(0, top.Point[0]);
        Assert.Equal(2, top.Point[1], 1e-4);
        Assert.Equal([0], information.Held);
        Assert.Equal(0.5, information.StandardError(1), 1e-6);
    }

    [Fact]
    public async Task Run_BacksAwayFromImpossiblePoints()
    {
        var top = await new Maximiser().Run(Of((x, y) => Jet.Log(x) - (50 * x) - (y * y), Unbounded), [0.5, 0.1]);

        Assert.True(top.Converged);
        Assert.Equal(0.02, top.Point[0], 1e-5);
    }

    [Fact]
    public async Task Run_DoesNotClaimConvergenceOnASlope() =>
        Assert.False((await new Maximiser().Run(Of((x, y) => x - (y * y), Unbounded), [0, 1])).Converged);

    [Fact]
    public async Task Information_InvertsTheHessian()
    {
        // The inverse of [[2, 1], [1, 4]] is [[4, −1], [−1, 2]]/7.
        var information = await Information.At(Of((x, y) => -(x * x) - (x * y) - (2 * y * y), Unbounded), [0, 0]);

        Assert.Equal(Math.Sqrt(4.0 / 7), information.StandardError(0), 1e-9);
        Assert.Equal(Math.Sqrt(4.0 / 7), information.StandardError([1, 1]), 1e-9);
        Assert.Empty(information.Confounded);
    }

    [Fact]
    public async Task Information_NamesTheCoordinatesOfARidge()
    {
        var information = await Information.At(Of((x, y) => -(x + (2 * y)) * (x + (2 * y)), Unbounded), [2, -1]);

        Assert.Equal([0, 1], information.Confounded);
        Assert.True(double.IsNaN(information.StandardError(0)));
    }

    [Fact]
    public async Task ProfileLimit_OfANormalMean_IsItsClosedForm()
    {
        // Ten values with mean 0 and variance 1; y is the log of the standard deviation. The profile is −5·ln(1 + x²).
        var objective = Of((x, y) => (-10 * y) - (5 * (1 + (x * x)) * Jet.Exp(-2 * y)), Unbounded);
        var profile = new ProfileLikelihood(objective, await new Maximiser().Run(objective, [1, 1]), 0, []);

        Assert.Equal(Math.Sqrt(Math.Exp(3.841458820694124 / 10) - 1), await profile.Limit([0.1, 3], 0.95), 1e-5);
        Assert.Equal(-0.2, await profile.Limit([-0.1, -0.2], 0.95));
    }

    internal static Objective Of(Func<Jet, Jet, Jet> function, Interval[] bounds) => new(
        (point, _) =>
        {
            var value = function(Jet.Variable(point[0], 0), Jet.Variable(point[1], 1));
            return Task.FromResult(new Evaluation(value.Value, [value.Slopes[0], value.Slopes[1]]));
        },
        bounds);
}
