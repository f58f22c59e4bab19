using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Core.Resampling;
using NatHist.Tests.Support;

namespace NatHist.Tests.Core.Resampling;

public sealed class BootstrapTests
{
    private static readonly StreamKey Key = StreamKey.For(1, "test");

    private static InProcessCompute Compute => new(TestContext.Current.CancellationToken);

    [Theory]
    [InlineData(1)]
    [InlineData(100_000)]
    public void Resample_IsMultinomialWithinEachStratum(int scale)
    {
        double[] counts = [3 * scale, 5 * scale, 0, 1 * scale, 7 * scale];
        var sample = new CountedSample(counts, [0, 2, 0, 2, 0]);
        double[][] draws = [.. Enumerable.Range(0, 4_000).Select(index => sample.Resample(Key.StreamAt(index)))];

        Assert.All(draws, draw => Assert.Equal([10.0 * scale, 6.0 * scale, 0], new[] { draw[0] + draw[4], draw[1] + draw[3], draw[2] }));
        var first = Moments.Of([.. draws.Select(draw => draw[0])]);
        var sd = Math.Sqrt(10 * scale * 0.3 * 0.7);
        Assert.Equal(counts[0], first.Mean, 0.06 * sd);
        Assert.Equal(sd, first.StandardDeviation, 0.05 * sd);
    }

    // boot interpolates on the normal scale, and has other replicates, so it agrees only closely.
    [Fact]
    public async Task Intervals_OfASkewedMean_AreThoseOfTheBootPackage()
    {
        var values = Skewed(25);
        var inR = await Tools.RunR(
            $$"""
            set.seed(1)
            b <- boot::boot({{Tools.AsRVector(values)}}, function(x, i) c(mean(x[i]), var(x[i]) / length(x)), 20000)
            ci <- boot::boot.ci(b, 0.9, L = b$data - mean(b$data))
            show(ci$percent[4:5], ci$basic[4:5], ci$normal[2:3], ci$student[4:5], ci$bca[4:5])
            """,
            "boot");
        IntervalMethod[] methods =
            [IntervalMethod.Percentile, IntervalMethod.Basic, IntervalMethod.Normal, IntervalMethod.Student, IntervalMethod.Bca];

        var mean = (await Run(new BootstrapPlan(40_000, Key, 0.9) { Methods = methods }, values)).Terms[0];

        var limits = methods.Select(method => mean.Limits(method, 0.9)).SelectMany(found => new[] { found.Lower, found.Upper });
        Assert.All(limits.Zip(inR), pair => Assert.Equal(pair.Second, pair.First, 0.1 * mean.StandardError));
    }

    [Theory]
    [InlineData(50, 1e-12)]
    [InlineData(6_000, 1e-3)]
    public async Task Acceleration_OfAMean_IsItsSkewnessOverSixRootN(int size, double tolerance)
    {
        var values = Skewed(size);
        double[] counts = [.. values.Select((_, cell) => 1.0 + (cell % 3))];
        var centre = VectorAlgebra.Dot(values, counts) / counts.Sum();
        double Sum(int power) => values.Zip(counts, (value, count) => count * Math.Pow(value - centre, power)).Sum();

        var found = await Jackknife.Accelerations(Compute, new Mean(values), new CountedSample(counts), 1, Key);

        Assert.Equal(Sum(3) / (6 * Math.Pow(Sum(2), 1.5)), found[0], tolerance);
    }

    [Fact]
    public async Task Coverage_OfAMeanOfManySymmetricValues_IsTheLevel()
    {
        double[] values = [.. Enumerable.Range(1, 60).Select(rank => StandardNormal.Quantile(rank / 61.0))];

        var result = await Run(new BootstrapPlan(800, Key, 0.8) { Inner = 99 }, values);

        Assert.Equal(0.8, result.Terms[0].Coverage, 0.045);
    }

    [Fact]
    public async Task FailedReplicates_AreCountedAndWarnedOf()
    {
        var statistic = new Mean(Skewed(20)) { FailsWithoutFirst = true };

        var result = await new BootstrapPlan(1_000, Key, 0.95).Run(Compute, statistic, CountedSample.OfRows(20), new TermValues([1]));

        Assert.Equal(1_000 * Math.Pow(0.95, 20), result.Failed, 50.0);
        Assert.Equal(1_000 - result.Failed, result.Terms[0].Values.Length);
        Assert.Contains("failed", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void BiasCorrection_CountsTiesAsHalf()
    {
        double[] replicates = [.. new Interval(0, 0.2).Grid(30), 0.1 + 0.2, 0.3, .. new Interval(1, 2).Grid(30)];
        var distribution = new BootstrapDistribution(0.3, replicates);

        Assert.Equal(distribution.Limits(IntervalMethod.Percentile, 0.8).Lower, distribution.Limits(IntervalMethod.Bc, 0.8).Lower, 1e-12);
    }

    [Fact]
    public void InfiniteReplicates_LeaveTheUpperLimitOpen()
    {
        var distribution = new BootstrapDistribution(5, [.. Enumerable.Range(1, 99).Select(x => x < 90 ? x : double.PositiveInfinity)]);

        Assert.Equal(new Interval(6.25, double.PositiveInfinity), distribution.Limits(IntervalMethod.Percentile, 0.875));
        Assert.True(double.IsNaN(distribution.StandardError));
    }

    private static double[] Skewed(int size) => [.. Enumerable.Range(1, size).Select(rank => -Math.Log(rank / (size + 1.0)))];

    private static Task<BootstrapResult> Run(BootstrapPlan plan, double[] values)
    {
        var sample = CountedSample.OfRows(values.Length);
        var mean = new Mean(values);
        return plan.Run(Compute, mean, sample, mean.Evaluate(sample.Counts, withErrors: true, default)!);
    }

    private sealed record Mean(double[] Values) : IBootstrapStatistic
    {
        public bool FailsWithoutFirst { get; init; }

        public double Cost => 1e6;

        public TermValues? Evaluate(double[] counts, bool withErrors, CancellationToken cancellation)
        {
            var n = counts.Sum();
            var mean = VectorAlgebra.Dot(counts, Values) / n;
            double Error() => Math.Sqrt(Values.Zip(counts, (value, count) => count * (value - mean) * (value - mean)).Sum() / (n - 1) / n);

            return FailsWithoutFirst && counts[0] == 0 ? null : new TermValues([mean], withErrors ? [Error()] : null);
        }
    }
}
