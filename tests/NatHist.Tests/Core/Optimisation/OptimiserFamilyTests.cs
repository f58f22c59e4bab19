using CsCheck;
using NatHist.Core.Numerics;
using NatHist.Core.Optimisation;
using NatHist.Tests.Support;

namespace NatHist.Tests.Core.Optimisation;

public sealed class OptimiserFamilyTests
{
    private const string TrustRegion = "TrustRegion";

    public static TheoryData<string> Members => [.. Enum.GetNames<Optimiser>(), TrustRegion];

    [Theory]
    [MemberData(nameof(Members))]
    public async Task Run_ClimbsACurvedValley(string member)
    {
        var valley = MaximiserTests.Of((x, y) => -(10 * (y - (x * x)) * (y - (x * x))) - ((1 - x) * (1 - x)), [Interval.All, Interval.All]);

        var top = await Named(member).Run(valley, [-1.2, 1]);

        Assert.True(top.Converged);
        Assert.Equal([1.0, 1], top.Point, (expected, actual) => Math.Abs(expected - actual) < 1e-3);
    }

    [Theory]
    [MemberData(nameof(Members))]
    public async Task Run_EndsExactlyOnABound_AndBacksAwayFromImpossiblePoints(string member)
    {
        var objective = MaximiserTests.Of((x, y) => -((x + 1) * (x + 1)) + Jet.Log(y) - (50 * y) - (x * y), [Interval.Unit, Interval.All]);

        var top = await Named(member).Run(objective, [0.7, 0.5]);

        Assert.True(top.Converged);
        Assert.Equal(0, top.Point[0]);
        Assert.Equal(0.02, top.Point[1], 1e-5);
    }

    [Fact]
    public void Run_IsTheSameInAnyUnits() => Gen.Select(Gen.Enum<Optimiser>(), Gen.Int[-20, 20]).Holds(
        example =>
        {
            Maximum In(double unit) =>
                new LineSearchMaximiser(example.Item1).Run(PoissonLine(unit), [0, 0]).GetAwaiter().GetResult();

            var unit = Math.ScaleB(1, example.Item2);
            var (plain, scaled) = (In(1), In(unit));
            Assert.True(scaled.Converged);
            Assert.Equal(plain.Iterations, scaled.Iterations);
            Assert.Equal(Math.Log(4), scaled.Point[1] * unit, 1e-4);
        },
        cases: 30);

    [Fact]
    public void QuasiNewtonUpdates_MeetTheSecantEquation()
    {
        double[][] curvature = [[2, 0.5], [0.5, 1]];
        double[] step = [1, -0.5];
        double[] fall = [3, 0.25];
        double[][][] updated =
            [QuasiNewton.Bfgs(curvature, step, fall), QuasiNewton.Dfp(curvature, step, fall), QuasiNewton.RankOne(curvature, step, fall)];

        foreach (var matrix in updated)
        {
            Assert.Equal(fall, matrix.Select(row => VectorAlgebra.Dot(row, step)), (x, y) => Math.Abs(x - y) < 1e-12);
            Assert.Equal(matrix[0][1], matrix[1][0], 1e-12);
        }

        Assert.Equal(3, updated.DistinctBy(matrix => Math.Round(matrix[1][1], 6)).Count());
    }

    private static IMaximiser Named(string member) =>
        member == TrustRegion ? new Maximiser() : new LineSearchMaximiser(Enum.Parse<Optimiser>(member));

    // Poisson counts of 3 at x = 0 and 12 at x = unit, with a log-linear mean.
    private static Objective PoissonLine(double unit) => new(
        (point, _) =>
        {
            var (first, second) = (Math.Exp(point[0]), Math.Exp(point[0] + (unit * point[1])));
            return Task.FromResult(new Evaluation(
                (3 * Math.Log(first)) - first + (12 * Math.Log(second)) - second,
                [15 - first - second, unit * (12 - second)],
                [[first + second, unit * second], [unit * second, unit * unit * second]]));
        },
        [Interval.All, Interval.All]);
}
