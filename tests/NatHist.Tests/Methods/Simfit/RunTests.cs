using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Methods.Abc.Sampling;
using NatHist.Methods.Abc.Simulators;
using NatHist.Methods.Simfit.Designs;
using NatHist.Methods.Simfit.Estimation;
using NatHist.Methods.Simfit.Rounds;
using NatHist.Tests.Methods.Abc;
using NatHist.Tests.Support;

namespace NatHist.Tests.Methods.Simfit;

public sealed class RunTests : IDisposable
{
    private static readonly double[][] NormalSample = AbcTables.Rows(50, (random, _) => [5 + random.Normal()]);

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task NormalLog_FindsTheLogOfTheMeanWithItsError()
    {
        var mean = NormalSample.Average(row => row[0]);

        var run = await Run(Normal("--simulator normal-log --start phi=2.5 --spacing 0.1 --adapt --confirm 3 --runs 2000"));

        var estimate = run.Rows("estimates")[0];
        var rounds = run.Rows("rounds");
        Assert.Equal(Math.Log(mean), estimate.Number("estimate"), 0.002);
        Assert.Equal(1 / mean / Math.Sqrt(50), estimate.Number("std_error"), 0.002);
        Assert.Equal(rounds[^3..].Average(round => round.Number("estimate")), estimate.Number("estimate"), 1e-14);
        Assert.Equal([false, true, true, true, true], rounds[^5..].Select(round => round.GetProperty("inside").GetBoolean()));
        Assert.Equal(estimate.Number("std_error") / 2, rounds[^1].Number("spacing"), 0.002);
        Assert.All(run.Rows("coefficients"), row => Assert.InRange(row.Number("std_error"), 1e-9, 0.02));
    }

    [Theory]
    [InlineData("--spacing 0.5", "over 3 standard errors from the centre in phi")]
    [InlineData("--spacing 0.5 --centre", "far from linear")]
    [InlineData("--spacing 0.03 --centre", null)]
    public async Task SpacingWideEnoughToBiasTheEstimate_DrawsAWarning(string design, string? words)
    {
        var run = await Run(Normal($"--simulator normal-log --start phi=1.6 --runs 500 {design}"));

        Assert.Equal(words is null ? 0 : 1, run.Warnings.Length);
        Assert.All(run.Warnings, warning => Assert.Contains(words!, warning));
    }

    [Fact]
    public async Task SmallerSimulatedSamples_GiveTheErrorsOfTheData()
    {
        var run = await Run(Normal("--simulator normal --start mu=4 --spacing 0.5 --size 5"));

        Assert.Equal(1 / Math.Sqrt(50), run.Rows("estimates")[0].Number("std_error"), 0.004);
    }

    [Fact]
    public async Task ModelOfAbc_HoldsItsConstantsAndWhatIsFixed()
    {
        var observed = _folder.Write("observed.csv", "sd2,mean2,mean1\n2,1,-3\n");

        var run = await Run(
            $"--observed {observed} --simulator bivariate-normal --start variance2=3,mu2=0 --fix mu1=-3 --spacing 0.2 --runs 1000");

        Assert.Equal(["variance2", "mu2"], run.Rows("estimates").Select(row => row.GetProperty("term").GetString()));
        Assert.Equal(4, run.Rows("estimates")[0].Number("estimate"), 0.1);
        Assert.Equal(0.2, run.Rows("estimates")[1].Number("std_error"), 0.012);
    }

    [Fact]
    public async Task LastRound_GivesTheSameFitAsATable()
    {
        var observed = _folder.Write("observed.csv", "mean,mean_sqrt,mean_power\n0.91,0.895,1.02\n");
        var command = $"--observed {observed} --simulator weibull --start rho=1.2,gamma=1.2 --spacing 0.05 --foldover --centre --runs 3000";

        var run = await Run($"{command} --out {_folder.PathOf("out")}");
        var fit = await Cli.Json(
            "simfit", "fit", _folder.PathOf("out/simulations.csv"), "--observed", observed, "--parameters", "rho,gamma");

        // With two parameters, the mirror images are the same points again.
        Assert.Equal(5, run.Rows("fit")[0].Number("points"));
        Assert.Equal(27_000, run.Rows("fit")[0].Number("simulations"));
        Assert.All(run.Rows("estimates"), (row, j) => Assert.Equal(fit.Rows("estimates")[j].Number("upper"), row.Number("upper"), 1e-9));
        Assert.All(run.Rows("tests"), (row, i) => Assert.Equal(fit.Rows("tests")[i].Number("p_value"), row.Number("p_value"), 1e-8));
        Assert.Equal(run.TablesText, (await Run($"{command} --workers 2")).TablesText);
    }

    [Fact]
    public async Task Step_IsHalvedWhenItTurnsBackOrLeavesTheRange()
    {
        // Newton's method for arctan x = 0 flies apart from 2: it steps to −3.5, and then to 14.
        var design = new Design(["x"], [2], [0.1], HasFoldover: false, HasCentre: false);
        var range = new AllowedRange(new Interval(-3, 99), "");
        var experiment = new Experiment(new Arctangent(), design, [range], ["y"], [0], Runs: 50, EstimatorKind.Joint, Seed: 1);

        var rounds = (await new Search(experiment, SearchRule.Usual, new InProcessCompute(CancellationToken.None)).Run([0])).Rounds;

        Assert.Equal(2 + (rounds[0].Step[0] / 2), rounds[1].Design.Centre[0], 1e-12);
        Assert.Equal(rounds[1].Design.Centre[0] + (rounds[1].Step[0] / 2), rounds[2].Design.Centre[0], 1e-12);
        Assert.Equal(0, rounds[^1].Estimates[0], 1e-4);
    }

    [Fact]
    public async Task UsersProgram_IsFittedOnASiloAsInProcess()
    {
        var program = _folder.Write("line.js", """
            console.log(JSON.stringify({ protocol: 1, parameters: ["k", "x"], summaries: ["unused", "y"] }));
            require("readline").createInterface({ input: process.stdin }).on("line", (line) => {
              const { id, parameters, seeds } = JSON.parse(line);
              const row = ([k, x], i) => (x > 9 ? null : [null, k * x + seeds[i] / 2 ** 31 - 0.5]);
              console.log(JSON.stringify({ id, summaries: parameters.map(row) }));
            });
            """);
        var command = $"--program {program} --interpreter {Tools.Require("node")} --observed {_folder.Write("observed.csv", "y\n6\n")} " +
            "--fix k=2 --spacing 0.5 --runs 1000 --start x=";

        var run = await Run($"{command}1");

        Assert.Equal(3, run.Rows("estimates")[0].Number("estimate"), 0.015);
        Assert.Equal(Math.Sqrt(1.0 / 12) / 2, run.Rows("estimates")[0].Number("std_error"), 0.006);
        Assert.Equal(run.TablesText, (await Run($"{command}1 --workers 2")).TablesText);
        (await Run($"{command}9")).AssertRefused(3, "half", "x = 9.5");
    }

    [Theory]
    [InlineData(2, "--simulator normal-order --start mu=5 --spacing 1 --size 20", "--size", "50 rows")]
    [InlineData(2, "--simulator normal --start mu=5 --spacing 1 --bounds mu=4.5:", "mu = 4", "--spacing")]
    [InlineData(2, "--simulator normal --start mu=5 --spacing 1 --bounds mu=9:0", "--bounds mu", "low below high")]
    [InlineData(2, "--simulator normal --start mu=5 --spacing 1 --variance-factor 2", "--variance-factor")]
    [InlineData(2, "--simulator normal --start mu=5 --spacing 1 --confirm 3 --iterations 3", "--iterations")]
    [InlineData(2, "--simulator weibull --start rho=5 --spacing 1", "gamma", "--fix")]
    [InlineData(2, "--simulator weibull --start rho=5,gamma=1 --spacing 1", "gamma = 0", "--spacing")]
    [InlineData(2, "--simulator weibull --start rho=5 --fix gamma=0 --spacing 1", "gamma=0", "above 0")]
    [InlineData(2, "--simulator weibull --start rho=5,gamma=2 --fix gamma=2 --spacing 1", "both give gamma")]
    [InlineData(2, "--simulator weibull --start rho=5,gamma=2 --spacing 1 --summaries mean", "fewer summaries")]
    [InlineData(2, "--simulator hidden-markov --start alpha=0.5 --spacing 0.1", "row 2, column x", "0 and 1")]
    [InlineData(3, "--simulator normal --start mu=9 --spacing 0.1 --iterations 2 --runs 200", "did not converge", "--iterations")]
    [InlineData(3, "--simulator normal --start mu=9 --spacing 0.1 --bounds mu=6:10 --runs 50", "push mu to the edge")]
    [InlineData(3, "--simulator normal-order --start mu=5 --spacing 1 --runs 2", "degrees of freedom")]
    public async Task BadInput_IsRefused(int status, string options, params string[] words) =>
        (await Run(Normal(options))).AssertRefused(status, words);

    [Fact]
    public async Task SampleTooShortForASummary_IsRefusedWithTheOthersNamed()
    {
        var sample = _folder.Write("short.csv", "x\n1\n2\n3\n4\n5\n6\n7\n");

        (await Run($"{sample} --simulator renewal --start theta=4,beta=2,processes=2 --spacing 0.5"))
            .AssertRefused(2, "a value of dispersion_20.", "--summaries");
    }

    private static Task<RunOutcome> Run(string options) => Cli.Json(["simfit", "run", .. options.Split(' ')]);

    private string Normal(string options) => $"{_folder.Csv("normal.csv", "x", NormalSample)} {options}";

    private sealed class Arctangent : ISimulator
    {
        public int ParameterCount => 1;

        public int SummaryCount => 1;

        public int BatchSize => 7;

        public void Simulate(SimulationBlock block) =>
            block.Fill((random, parameters, summaries) => summaries[0] = Math.Atan(parameters[0]) + (1e-4 * random.Normal()));
    }
}
