using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Core.Tables;
using NatHist.Methods.Diagnostic.Mixture;
using NatHist.Tests.Support;
using static NatHist.Tests.Methods.Diagnostic.Hidden.HiddenStudy;

namespace NatHist.Tests.Methods.Diagnostic.Hidden;

public sealed class MixtureTests
{
    /// <summary>30% are diseased. x is N(0, 1) or N(3, 1.5²), and y is x plus a standard normal.</summary>
    internal static double[][] TwoMarkers(int subjects)
    {
        var random = StreamKey.For(1, "markers").StreamAt(0);
        return
        [
            .. from subject in Enumerable.Range(0, subjects)
               let x = random.Chance(0.3) ? 3 + (1.5 * random.Normal()) : random.Normal()
               select new[] { x, x + random.Normal() },
        ];
    }

    [Theory]
    [InlineData("mixture --markers x")]
    [InlineData("mixture --family binomial --successes a --trials three")]
    [InlineData("latent --tests b,c,d")]
    public async Task Noise_WarnsThatOneClassIsEnough(string command)
    {
        var random = StreamKey.For(1, "noise").StreamAt(0);
        var rows = Enumerable.Range(0, 200)
            .Select(_ => new[] { random.Normal(), random.Binomial(3, 0.4), 3, random.Below(2), random.Below(2), random.Below(2) });

        (await Run(Csv("x,a,three,b,c,d", rows), $"{command} --starts 5")).AssertWarns("One class has a lower BIC");
    }

    [Fact]
    public async Task MarkersThatAreReversedOrGraded_Warn()
    {
        var rows = TwoMarkers(300).Select(row => new[] { row[0], row[1], -row[1], Math.Round(row[1] / 2) }).ToList();
        Task<RunOutcome> Fit(string markers) => Run(Csv("x,y,minus,grade", rows), $"mixture --markers {markers} --starts 5");

        Assert.Empty((await Fit("x,y")).Warnings);
        (await Fit("x,minus")).AssertWarns("under 0.5 for minus");
        (await Fit("x,grade")).AssertWarns("grade has only");
    }

    [Fact]
    public async Task OneClass_HasTheTextbookErrors()
    {
        var rows = TwoMarkers(200);
        var x = Moments.Of([.. rows.Select(row => row[0])]);
        var sd = Math.Sqrt(x.SquaredDeviations / 200);

        var run = await Run(Csv("x,y", rows), "mixture --markers x,y --classes 1 --starts 2");

        var correlation = run.Of("correlation x:y 1");
        var determinant = Math.Pow(sd * run.Of("sd y 1"), 2) * (1 - (correlation * correlation));
        Assert.Equal(x.Mean, run.Of("mean x 1"), 1e-9);
        Assert.Equal(sd / Math.Sqrt(200), run.Of("mean x 1", "std_error"), 1e-7);
        Assert.Equal(sd / Math.Sqrt(400), run.Of("sd x 1", "std_error"), 1e-7);
        Assert.Equal((1 - (correlation * correlation)) / Math.Sqrt(200), run.Of("correlation x:y 1", "std_error"), 1e-7);
        Assert.Equal(-200 * (Math.Log(2 * Math.PI) + 1 + (Math.Log(determinant) / 2)), run.Fit("log_likelihood"), 1e-7);
    }

    [Fact]
    public async Task MarkerMissingWhereTheOtherIsHigh_GetsTheRegressionEstimate()
    {
        var rows = TwoMarkers(200);
        var complete = rows.Where(row => row[0] < 2).ToList();
        var line = MathNet.Numerics.Fit.Line([.. complete.Select(row => row[0])], [.. complete.Select(row => row[1])]);

        var run = await Run(
            Csv("x,y", rows.Select(row => row[0] < 2 ? row : [row[0], double.NaN])), "mixture --markers y,x --classes 1 --starts 2");

        Assert.Equal(line.A + (line.B * rows.Average(row => row[0])), run.Of("mean y 1"), 1e-5);
    }

    [Fact]
    public async Task UnitsAndDirection_ChangeNoArea()
    {
        var rows = TwoMarkers(400);

        var run = await Run(Csv("x,y", rows), "mixture --markers x,y --classes 1,2 --starts 5");
        var turned = await Run(
            Csv("x,y", rows.Select(row => new[] { 1e9 - row[0], -1e-8 * row[1] })), "mixture --markers x,y --direction lower --starts 5");

        Assert.All(["prevalence", "auc x", "overlap y", "auc_difference"], term =>
        {
            Assert.Equal(run.Of(term), turned.Of(term), 1e-5);
            Assert.Equal(run.Of(term, "std_error"), turned.Of(term, "std_error"), 1e-5);
        });
        Assert.Equal(run.Rows("curve")[40].Number("sensitivity"), turned.Rows("curve")[40].Number("sensitivity"), 1e-5);
    }

    [Fact]
    public async Task ManyShards_RecoverTheTruth_AndReportARisingLikelihood()
    {
        double[] values = [.. TwoMarkers(120_000).Select(row => row[0])];
        var options = new MixtureOptions { Markers = ["x"], Starts = 2 };
        var compute = new WatchedCompute();

        var result = await new MixtureAnalysis()
            .Prepare(options, new AnalysisInput(Table.Of("memory", new NumberColumn("x", values)), [], [], [])).Run(compute);

        var estimates = result.Tables[0];
        double Cell(string term, string column) =>
            (double)estimates.Rows.Last(row => term.Equals(row[0].Value))[Array.IndexOf(estimates.Columns, column)].Value!;
        Assert.Equal(0.3, Cell("prevalence", "estimate"), 3 * Cell("prevalence", "std_error"));
        Assert.Equal(StandardNormal.Cdf(3 / Math.Sqrt(3.25)), Cell("auc", "estimate"), 3 * Cell("auc", "std_error"));
        Assert.InRange(Cell("prevalence", "std_error"), 0.001, 0.01);
        Assert.InRange(compute.Heights.Count, 10, 500);
        Assert.All(compute.Heights.Zip(compute.Heights.Skip(1)), step => Assert.True(step.Second >= step.First - 1e-7));
    }

    [Fact]
    public async Task ZeroPoisson_SolvesItsTwoEquations()
    {
        var run = await Run("y,n\n0,300\n1,60\n2,30\n3,8\n5,2\n", "mixture --family zero-poisson --markers y --count n");

        var (prevalence, mean) = (run.Of("prevalence"), run.Of("mean y 2"));
        Assert.Equal(154.0 / 400, prevalence * mean, 1e-7);
        Assert.Equal(100.0 / 400, prevalence * (1 - Math.Exp(-mean)), 1e-7);
    }

    [Fact]
    public async Task KnownDensities_GiveTheLinkageEstimate_WhichIsNotRelabelled()
    {
        // Dempster, Laird and Rubin (1977): the root of 197θ² − 15θ − 68.
        const string Cells = "f0,f1,n\n0.5,0,38\n0,0.25,34\n0.5,0.75,125\n";
        var root = (15 + Math.Sqrt((15 * 15) + (4 * 197 * 68))) / (2 * 197);

        Assert.Equal(root, (await Run(Cells, "mixture --family known --densities f0,f1 --count n")).Of("prevalence"), 1e-7);
        Assert.Equal(1 - root, (await Run(Cells, "mixture --family known --densities f1,f0 --count n")).Of("prevalence"), 1e-7);
    }

    [Fact]
    public async Task ThousandsOfTrials_DoNotUnderflow()
    {
        var run = await Run(
            "y,of\n3000,10000\n6100,20000\n2900,10000\n5500,10000\n", "mixture --family binomial --successes y --trials of");

        Assert.Equal(
            [0.25, 0.3, 0.55], [run.Of("prevalence"), run.Of("probability 1"), run.Of("probability 2")], (x, y) => Math.Abs(x - y) < 1e-9);
    }

    private sealed class WatchedCompute : ICompute
    {
        private readonly InProcessCompute _inner = new(TestContext.Current.CancellationToken);

        public List<double> Heights { get; } = [];

        public void BeginStage(string name, long total = 0) => _inner.BeginStage(name, total);

        public void Report(Series series, double step, double value) => Heights.AddRange(series.StepName == "iteration" ? [value] : []);

        public IAsyncEnumerable<TBatch> Draw<TBatch>(IndexRange draws, IDrawWork<TBatch> work)
            where TBatch : class => _inner.Draw(draws, work);

        public Task<IShards<TRows>> Shard<TRows>(TRows rows)
            where TRows : class, IShardable<TRows> => _inner.Shard(rows);

        public Task<IReadOnlyList<TResult>> Replicate<TResult>(int count, IReplicateWork<TResult> work)
            where TResult : class => _inner.Replicate(count, work);
    }
}
