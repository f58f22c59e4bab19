using NatHist.Core.Numerics;
using NatHist.Tests.Support;
using static NatHist.Tests.Methods.Survival.Subjects;

namespace NatHist.Tests.Methods.Survival;

public sealed class BayesTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    private static string Remission => Repository.PathOf("examples/cohort/remission.csv");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task WithoutCensoring_TheDirichletPosteriorIsBeta()
    {
        var data = _folder.Write("a.csv", "time,event\n0,1\n1,1\n2,1\n2,1\n5,1\n");

        var run = await Run("bayes", data, "--weight 3 --prior-rate 0.3 --prior-shape 1.5 --times 0.5,2,7");

        var laws = new[] { 0.5, 2, 7 }.Zip([4, 1, 0], (t, alive) => (3 * Math.Exp(-Math.Pow(0.3 * t, 1.5))) + alive)
            .Select(a => new BetaLaw(a, 8 - a)).ToList();
        AssertClose(laws.Select(law => law.A / 8), run.Curve("survival", "estimate"));
        AssertClose(laws.Select(law => Math.Sqrt(law.A * law.B / 64 / 9)), run.Curve("survival", "std_error"));
        AssertClose(laws.Select(law => law.Quantile(0.975)), run.Curve("survival", "upper"));
    }

    [Theory]
    [InlineData("")]
    [InlineData("--prior beta")]
    [InlineData("--prior beta --weight-power 0.5")]
    public async Task VanishingWeight_GivesKaplanMeier_AndAHugeOneThePrior(string prior)
    {
        var data = _folder.Write(Simulate(100, seed: 8));
        const string Common = "--entry entry --times 1,3,5";

        var curve = await Run("curve", data, Common);
        var light = await Run("bayes", data, $"{Common} {prior} --prior-rate 0.1 --weight 1e-9");
        var heavy = await Run("bayes", data, $"{Common} {prior} --prior-rate 0.1 --weight 1e13");

        AssertClose(curve.Curve("survival", "estimate"), light.Curve("survival", "estimate"));
        AssertClose(heavy.Curve("prior", "estimate"), heavy.Curve("survival", "estimate"));
        AssertClose(heavy.Curve("prior", "estimate"), heavy.Curve("survival", "lower"), 1e-6);
    }

    [Fact]
    public async Task BetaProcess_DoesNotDependOnTheUnit_UnlessJumpsArePrinted()
    {
        async Task<double> At23Weeks(int units, string jumps)
        {
            var clock = $"--time-scale {1.0 / units} --prior-rate {0.1 / units} --times {23 * units}";
            return (await Run("bayes", Remission, $"--prior beta --weight 5 --jumps {jumps} {clock}")).Curve("survival", "estimate")[0];
        }

        var found = await Task.WhenAll(At23Weeks(1, "events"), At23Weeks(7, "events"), At23Weeks(1, "printed"), At23Weeks(7, "printed"));

        AssertClose([0.304, 0.304, 0.240, 0.294], found, 0.0005);
    }

    [Fact]
    public async Task Gibbs_ReachesTheExactPosteriorUnderLateEntry()
    {
        const int Draws = 2_000;
        var data = _folder.Write(Simulate(80, seed: 9, step: 1));
        const string Common = "--entry entry --weight 6 --prior-rate 0.15";

        var sampled = await Run("bayes", data, $"{Common} --method gibbs --draws {Draws} --steps 30");
        var exact = await Run("bayes", data, $"{Common} --times {string.Join(',', sampled.Curve("survival", "time"))}");

        Assert.All(exact.Curve("survival").Zip(sampled.Curve("survival")), pair =>
        {
            var allowed = 5 * pair.First.Number("std_error") / Math.Sqrt(Draws);
            Assert.Equal(pair.First.Number("estimate"), pair.Second.Number("estimate"), allowed);
            Assert.Equal(pair.First.Number("std_error"), pair.Second.Number("std_error"), allowed);
        });
        Assert.Equal(1, sampled.Rows("cells").Sum(row => row.Number("estimate")), 1e-12);
        Assert.Empty(sampled.Warnings);
    }

    // With intervals that only join the first two cells, their sum is beta and independent of how they share it.
    [Fact]
    public async Task Gibbs_PlacesIntervalsInTheCellsThatTheyOverlap()
    {
        var data = _folder.Write("a.csv", "from,to,n\n0,2,14\n0.5,1.5,2\n1,1,6\n1,2,9\n2,Inf,5\n2.5,,4\n");

        var run = await Run(
            "bayes",
            data,
            "--time from --time-to to --count n --method gibbs --breaks 1,2 --weight 4 --prior-rate 0.5 --draws 4000 --steps 20");

        var (first, second, rest) = (6 + (4 * (1 - Math.Exp(-0.5))), 9 + (4 * (Math.Exp(-0.5) - Math.Exp(-1))), 9 + (4 * Math.Exp(-1)));
        var both = 1 - (rest / 44);
        double[] expected = [both * first / (first + second), both * second / (first + second), 1 - both];
        AssertClose(expected, run.Rows("cells").Select(row => row.Number("estimate")), 0.006);
        Assert.True(double.IsNaN(run.Rows("cells")[^1].Number("to")));
    }

    [Theory]
    [InlineData("--times 6,35,1000")]
    [InlineData("--method gibbs --breaks 6,20,35,1000 --draws 500 --steps 10")]
    public async Task PriorThatUnderflows_StillGivesProbabilities(string options)
    {
        var run = await Run("bayes", Remission, $"--weight 1 --prior-rate 200 {options}");

        Assert.All(run.Curve("survival"), row => Assert.InRange(row.Number("upper"), row.Number("lower"), 1));
        Assert.Equal(18.0 / 22, run.Curve("survival", "estimate")[0], 0.02);
        Assert.Equal(0, run.Curve("survival", "estimate")[^1], 1e-12);
    }

    [Fact]
    public async Task TooFewSteps_DrawAWarning()
    {
        var run = await Run("bayes", Remission, "--weight 5 --prior-rate 0.1 --method gibbs --steps 4 --draws 1000");

        Assert.Contains("--steps", Assert.Single(run.Warnings));
    }

    [Theory]
    [InlineData(2, "--weight 0", "--weight")]
    [InlineData(2, "--prior-rate -1", "--prior-rate")]
    [InlineData(2, "--prior-shape 5000", "overflows")]
    [InlineData(2, "--time-to to", "gibbs")]
    [InlineData(2, "--breaks 1", "gibbs")]
    [InlineData(2, "--jumps printed", "--prior beta")]
    [InlineData(2, "--method gibbs --prior beta", "Dirichlet")]
    [InlineData(2, "--method gibbs --time-to to", "row 3", "to", "2.5")]
    [InlineData(2, "--method gibbs --entry entry --breaks 1,2", "row 3", "entry", "1.5")]
    [InlineData(3, "--prior beta --jumps printed --prior-rate 9", "negative")]
    public async Task BadInput_IsRefused(int status, string options, params string[] words)
    {
        var data = _folder.Write("a.csv", "entry,time,event,to\n0,1,1,2\n1.5,3,1,2.5\n");

        var weight = options.Contains("--weight") ? "" : "--weight 1";
        var rate = options.Contains("--prior-rate") ? "" : "--prior-rate 1";

        (await Run("bayes", data, $"{weight} {rate} {options}")).AssertRefused(status, words);
    }
}
