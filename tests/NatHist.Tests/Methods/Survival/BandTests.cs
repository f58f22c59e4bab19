using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Methods.Survival;
using NatHist.Methods.Survival.Bands;
using NatHist.Methods.Survival.Curves;
using NatHist.Methods.Survival.Data;
using NatHist.Methods.Survival.Hazard;

namespace NatHist.Tests.Methods.Survival;

public sealed class BandTests
{
    private readonly InProcessCompute _compute = new(CancellationToken.None);

    [Fact]
    public async Task JointBand_CoversTheTrueCumulativeHazard()
    {
        const int Studies = 1_000;
        var times = new Interval(0.1, 1.5).Grid(15);
        var covered = 0;
        for (var study = 0; study < Studies; study++)
        {
            var curve = Simulate(500, study);
            var bands = new JointBands(new BandOptions { Band = [0, 2], Draws = 500 }, StreamKey.For(study, "band"));
            var rows = await bands.Rows(_compute, curve.CumulativeHazard, times);
            covered += rows.Band!.Limits.Zip(times, (limits, time) => limits.Contains(time)).All(holds => holds) ? 1 : 0;
        }

        Assert.InRange((double)covered / Studies, 0.93, 0.97);
    }

    // The rows outnumber the events, so that the correlations are singular, and the boundary kernels have both signs.
    [Fact]
    public async Task SmoothedBand_IsThatOfAMultiplierForEachEvent()
    {
        const int Draws = 20_000;
        var smoother = new Smoother(SmoothingKernel.Epanechnikov, BoundaryCorrection.Linear, new Interval(0, 1), 0.4);
        var jumps = Simulate(30, seed: 1).HazardJumps.Within(smoother.Support);
        var times = smoother.Support.Grid(41);
        var loadings = Array.ConvertAll(times, time =>
            jumps.Times.Select((at, i) => smoother.WindowAt(time).WeightOf(at) * Math.Sqrt(jumps.Variances[i])).ToArray());
        var errors = Array.ConvertAll(loadings, row => Math.Sqrt(VectorAlgebra.Dot(row, row)));
        var random = StreamKey.For(1, "multipliers").StreamAt(0);
        var largest = from draw in Enumerable.Range(0, Draws)
                      let variates = Array.ConvertAll(jumps.Times, _ => random.Normal())
                      select loadings.Zip(errors, (row, error) => Math.Abs(VectorAlgebra.Dot(row, variates)) / error).Max();

        var bands = new JointBands(new BandOptions { Band = [0, 1], Draws = Draws }, StreamKey.For(1, "band"));
        var rows = await bands.Rows(_compute, smoother.Smooth("hazard", jumps), times);

        Assert.Equal(largest.Order().ElementAt(Draws * 95 / 100), rows.Band!.CriticalValue, 0.05);
    }

    [Fact]
    public async Task BandOfOneRow_IsThePointwiseInterval_AndOfNoneIsEmpty()
    {
        var survival = Simulate(100, seed: 2).Survival;
        var bands = new JointBands(new BandOptions { Band = [0, 0.6], Draws = 40_000 }, StreamKey.For(1, "band"));

        var one = await bands.Rows(_compute, survival, [0, 0.5, 1]);
        var none = await bands.Rows(_compute, survival, [0, 1]);

        Assert.Equal(1.96, one.Band!.CriticalValue, 0.03);
        Assert.Equal([true, false, true], one.Band.Limits.Select(limits => double.IsNaN(limits.Lower)));
        Assert.Single(JointBands.Warnings([one, none]));
    }

    // A hazard of 1, with uniform censoring.
    private static SurvivalCurve Simulate(int subjects, int seed)
    {
        var random = StreamKey.For(seed, "study").StreamAt(0);
        var exits = new double[subjects];
        var events = new bool[subjects];
        for (var i = 0; i < subjects; i++)
        {
            var (death, censoring) = (random.Exponential(), 4 * random.Uniform());
            (exits[i], events[i]) = (Math.Min(death, censoring), death < censoring);
        }

        return new SurvivalCurve(new RiskHistory(RiskSets.Of(exits, events)), SurvivalScale.LogLog);
    }
}
