using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Methods.Abc;
using NatHist.Methods.Abc.Adaptive;
using NatHist.Methods.Abc.Posteriors;
using NatHist.Methods.Abc.Run;
using NatHist.Methods.Abc.Sampling;
using NatHist.Methods.Abc.Simulators;
using NatHist.Tests.Support;

namespace NatHist.Tests.Methods.Abc;

public sealed class SamplerTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    // The mean of four values is 2, under the prior N(0, 0.5²): the posterior is N(1, 1/8), far out in the prior.
    private string[] Conflict =>
    [
        "abc", "run", "--simulator", "normal", "--size", "4", "--prior", "mu=normal:0:0.5",
        "--observed", _folder.Write("o.csv", "mean\n2\n"),
    ];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("--sampler smc --scale none --epsilon 0.1 --particles 500")]
    [InlineData("--sampler adaptive --simulations 100000")]
    public async Task Sampler_WeighsItsDrawsBackToThePosterior_OnAnyWorkers(string options)
    {
        var run = await Cli.Json([.. Conflict, .. options.Split(' '), "--workers", "1"]);
        var again = await Cli.Json([.. Conflict, .. options.Split(' '), "--workers", "3"]);

        Assert.Equal(run.TablesText, again.TablesText);
        Assert.Equal(1, run.Rows("estimates")[0].Number("estimate"), 0.12);
        Assert.Equal(Math.Sqrt(0.125), run.Rows("estimates")[0].Number("std_error"), 0.08);
        Assert.Equal(run.Rows("fit")[0].Number("simulations"), run.Rows("generations").Sum(row => row.Number("simulations")));
    }

    [Fact]
    public async Task Adaptive_AtTheEdgeOfABoundedPrior_FindsTheHalfNormal()
    {
        var run = await Cli.Json(
            "abc", "run", "--simulator", "normal", "--size", "4", "--prior", "mu=uniform:0:100", "--sampler", "adaptive",
            "--observed", _folder.Write("o.csv", "mean\n0\n"), "--simulations", "100000");

        Assert.Equal(0.5 * Math.Sqrt(2 / Math.PI), run.Rows("estimates")[0].Number("estimate"), 0.06);
        Assert.Equal(0.5 * 1.96, run.Rows("estimates")[0].Number("upper"), 0.15);
    }

    [Theory]
    [InlineData("--generations 3", "generations", 0)]
    [InlineData("--simulations 3000", "budget", 1)]
    public async Task Smc_SaysWhyItStopped(string options, string stopped, int warnings)
    {
        var run = await Cli.Json([.. Conflict, "--sampler", "smc", "--particles", "200", .. options.Split(' ')]);

        Assert.Equal(stopped, run.Rows("fit")[0].GetProperty("stopped").GetString());
        Assert.Equal(warnings, run.Warnings.Count(warning => warning.Contains(stopped, StringComparison.Ordinal)));
        Assert.Equal(run.Rows("generations")[^1].Number("epsilon"), run.Rows("fit")[0].Number("epsilon"));
    }

    [Fact]
    public async Task Smc_OnCountsThatCannotMatch_Stalls()
    {
        var joint = await Fit(new AbcRunOptions { Sampler = SamplerKind.Smc, Particles = 100, Scale = Scaling.None }, new Watcher());

        Assert.Equal("stalled", joint.Fit.More[0].Value.Value);
        Assert.Equal(0.5, joint.Fit.Epsilon);
    }

    [Theory]
    [InlineData((int)SamplerKind.Rejection)]
    [InlineData((int)SamplerKind.Smc)]
    [InlineData((int)SamplerKind.Adaptive)]
    public async Task Sampler_ReportsItsToleranceAndAcceptanceAsItGoes(int sampler)
    {
        var watcher = new Watcher();
        var joint = await Fit(new AbcRunOptions { Sampler = (SamplerKind)sampler, Particles = 100 }, watcher);

        Assert.InRange(watcher.Tolerances.Count, 3, 100);
        Assert.Equal(joint.Fit.Epsilon, watcher.Tolerances[^1]);
        Assert.All(watcher.Acceptances, share => Assert.InRange(share, 0.001, 1));
    }

    [Fact]
    public async Task Rejection_BeyondTheFirstSimulations_SaysWhereItsScalesCameFrom()
    {
        var joint = await Fit(new AbcRunOptions { Simulations = 250_000 }, new Watcher());

        Assert.Contains("first 200,000 simulations", joint.Method, StringComparison.Ordinal);
        Assert.Equal(250_000 * 0.2, joint.Fit.Accepted!.Value, 1_000.0);
    }

    [Fact]
    public async Task Run_WritesATableOnWhichFitGivesTheSameAnswer()
    {
        var sample = _folder.Write("sample.csv", "a,b\n1,2\n2,5\n0,1\n1,0\n");
        var run = await Cli.Json(
            "abc", "run", sample, "--simulator", "bivariate-normal", "--summaries", "mean1,mean2", "--out", _folder.PathOf("out"));
        var fit = await Cli.Json(
            "abc", "fit", _folder.PathOf("out/reference.csv"), "--observed", _folder.Write("o.csv", "mean1,mean2\n1,2\n"),
            "--parameters", "mu1,mu2", "--method", "rejection");

        Assert.Equal(run.TablesText, fit.TablesText);
        Assert.Equal("mu1,mu2,mean1,mean2,sd1,sd2", File.ReadLines(_folder.PathOf("out/reference.csv")).First());
    }

    [Fact]
    public async Task Run_WithAMeasure_FindsTheSamplesMean()
    {
        var sample = _folder.Csv("sample.csv", "y", Enumerable.Range(1, 50).Select(i => new[] { 1.5 + StandardScore(i, 50) }));
        var run = await Cli.Json(
            "abc", "run", sample, "--simulator", "normal", "--measure", "ks", "--simulations", "4000", "--rate", "0.03");

        Assert.Equal(1.5, run.Rows("estimates")[0].Number("estimate"), 0.06);
        Assert.InRange(run.Rows("estimates")[0].Number("std_error"), 0.11, 0.22);
    }

    [Fact]
    public void CappedWeights_CutOnlyWhatPassesTheShare()
    {
        double[] logWeights = [.. Enumerable.Repeat(-1_000.0, 8), Math.Log(2) - 1_000, 500, double.NegativeInfinity];

        Assert.Equal([.. Enumerable.Repeat(0.5, 8), 1, 1, 0], ImportanceWeights.Capped(logWeights, 0.2).Select(w => Math.Round(w, 9)));
    }

    [Theory]
    [InlineData("--prior mu=normal:0:0", "mu", "above 0")]
    [InlineData("--prior nu=1", "'nu'")]
    [InlineData("--prior mu=1", "nothing to infer")]
    [InlineData("--transform mu=log", "beyond the bounds")]
    [InlineData("--sampler smc --method forest", "from the prior")]
    [InlineData("--sampler adaptive --epsilon 1", "--epsilon")]
    [InlineData("--sampler adaptive --simulations 50", "--simulations")]
    [InlineData("--measure energy", "DATA")]
    [InlineData("--first 101", "--first")]
    public async Task Run_RefusesWithTheRemedy(string options, params string[] words) =>
        (await Cli.Run(["abc", "run", "--simulator", "normal", "--observed", _folder.Write("o.csv", "mean\n2\n"), .. options.Split(' ')]))
        .AssertRefused(2, words);

    private static double StandardScore(int rank, int count) => StandardNormal.Quantile((rank - 0.5) / count);

    private static Task<JointFit> Fit(AbcRunOptions options, ICompute compute)
    {
        var prior = IndependentPrior.Of([new ModelParameter("x", AllowedRange.Any, Prior.Uniform(0, 10))], []);
        var problem = new AbcProblem(ParameterLists.WithTransforms(["x"], []), [new ObservedSummary("floor", 3.5)]);
        return new SimulatedFit(new Floor(), prior, problem, options, options.Budget, "").Sample(compute, warnings: []);
    }

    private sealed class Floor : ISimulator
    {
        public int ParameterCount => 1;

        public int SummaryCount => 1;

        public int BatchSize => 500;

        public void Simulate(SimulationBlock block) => block.Fill((_, parameters, summaries) => summaries[0] = Math.Floor(parameters[0]));
    }

    private sealed class Watcher : ICompute
    {
        private readonly InProcessCompute _inner = new(CancellationToken.None);

        public List<double> Tolerances { get; } = [];

        public List<double> Acceptances { get; } = [];

        public void BeginStage(string name, long total = 0) => _inner.BeginStage(name, total);

        public void Report(Series series, double step, double value) => (series.Name == "tolerance" ? Tolerances : Acceptances).Add(value);

        public IAsyncEnumerable<TBatch> Draw<TBatch>(IndexRange draws, IDrawWork<TBatch> work)
            where TBatch : class => _inner.Draw(draws, work);

        public Task<IShards<TRows>> Shard<TRows>(TRows rows)
            where TRows : class, IShardable<TRows> => _inner.Shard(rows);

        public Task<IReadOnlyList<TResult>> Replicate<TResult>(int count, IReplicateWork<TResult> work)
            where TResult : class => _inner.Replicate(count, work);
    }
}
