using MathNet.Numerics;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Methods.Abc.Simulators;
using NatHist.Tests.Support;

namespace NatHist.Tests.Methods.Abc;

public sealed class SimulatorTests : IDisposable
{
    private static readonly StreamKey Key = StreamKey.For(1, "simulator tests");

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(1, 1.5, 100)]
    [InlineData(3e-9, 0.2, 7)]
    [InlineData(4e11, 30, 1)]
    public void Weibull_IsTheInverseOfItsDistributionFunction(double scale, double shape, int size)
    {
        var uniforms = Key.StreamAt(0);

        Assert.All(
            Draw(new WeibullModel(), [scale, shape], size),
            value => Assert.Equal(1, value / (scale * Math.Pow(-Math.Log(uniforms.Uniform()), 1 / shape)), 1e-12));
    }

    [Fact]
    public void Weibull_HasTheMomentsOfItsLaw()
    {
        var summaries = Summarise(new WeibullModel(), Draw(new WeibullModel(), [2, 1.5], 400_000));
        static double Moment(double power) => Math.Pow(2, power) * SpecialFunctions.Gamma(1 + (power / 1.5));

        Assert.All([1, 0.5, 1.5], (power, i) => Assert.Equal(1, summaries[i] / Moment(power), 0.006));
    }

    [Fact]
    public void Weibull_SummarisesEveryValue() =>
        Assert.Equal([91 / 6.0, 21 / 6.0, 441 / 6.0], Summarise(new WeibullModel(), [1, 4, 9, 16, 25, 36]));

    [Fact]
    public void OrderedNormal_LeavesOutOnlyTheTwoExtremes() =>
        Assert.Equal([4, 2.5, 5], Summarise(new OrderedNormalModel(IsLogged: false), [3, 9, -1, 2]));

    [Fact]
    public void HiddenMarkov_GivesEachTripleItsProbability()
    {
        const double Alpha = 0.15, Beta = 0.25, Epsilon = 0.2;
        static double Reads(int state, int reading) => state == 1 ? reading : reading == 1 ? Epsilon : 1 - Epsilon;
        static double Moves(int from, int to) => (from == 0 ? Alpha : Beta) is var leaves && from == to ? 1 - leaves : leaves;
        static double Chance(int first, int second) => (
            from a in Enumerable.Range(0, 2)
            from b in Enumerable.Range(0, 2)
            from c in Enumerable.Range(0, 2)
            let start = (a == 1 ? Alpha : Beta) / (Alpha + Beta)
            select start * Reads(a, first) * Moves(a, b) * Reads(b, second) * Moves(b, c) * Reads(c, 1)).Sum();

        // Samples of three, so that a chain that did not start in equilibrium would show.
        var model = new HiddenMarkovModel();
        var shares = Enumerable.Range(0, 60_000).Select(index => Summarise(model, Draw(model, [Alpha, Beta, Epsilon], 3, index))).ToList();
        double[] expected = [Chance(0, 0), Chance(0, 1), Chance(1, 0), Chance(1, 1)];

        Assert.All(expected, (chance, i) => Assert.Equal(chance, shares.Average(share => share[i]), 0.006));
    }

    [Theory]
    [InlineData(1, 2.5, 1, 1)]
    [InlineData(9, 1, 1.0 / 3, 1.0 / 9)]
    [InlineData(0.25, 1, 2, 4)]
    public void Renewal_IsPoissonOrOneGammaProcessWhereItShouldBe(double shape, double processes, double cv, double dispersion)
    {
        var summaries = Summarise(new RenewalModel(), Draw(new RenewalModel(), [0.1, shape, processes], 200_000));

        Assert.Equal(1, summaries[0] / 0.1, 0.015);
        Assert.Equal(1, summaries[1] / cv, 0.02);
        Assert.Equal(0, summaries[2], 0.02);
        Assert.Equal(1, summaries[^1] / dispersion, 0.15);
    }

    [Fact]
    public void Renewal_StartsInEquilibrium()
    {
        // Had all 40 processes just fired, the first intervals would be far longer than theta.
        var first = Enumerable.Range(0, 2_000).Select(index => Draw(new RenewalModel(), [2, 20, 40.5], 1, index)[0]);

        Assert.Equal(2, first.Average(), 0.15);
    }

    [Fact]
    public void Renewal_SummarisesAsCountingEveryWindowDoes()
    {
        // Tenths, many of whose sums fall on the end of a window, as whole numbers for the twin.
        var random = Key.StreamAt(1);
        int[] tenths = [.. Enumerable.Range(0, 300).Select(_ => 1 + random.Below(20))];
        var total = 0;
        int[] times = [.. tenths.Select(interval => total += interval)];
        double Dispersion(int width)
        {
            var windows = Enumerable.Range(0, total / width);
            var counts = Moments.Of([.. windows.Select(k => (double)times.Count(time => (time - 1) / width == k))]);
            return counts.StandardDeviation * counts.StandardDeviation / counts.Mean;
        }

        var summaries = Summarise(new RenewalModel(), Array.ConvertAll(tenths, interval => interval / 10.0));

        Assert.All([10, 50, 100, 200], (width, i) => Assert.Equal(Dispersion(width), summaries[3 + i], 1e-10));
    }

    [Fact]
    public async Task AbcRun_FitsAModelOfSimfitToASample()
    {
        var sample = _folder.Csv("times.csv", "x", Draw(new WeibullModel(), [2, 1.5], 200).Select(value => new[] { value }));

        var run = await Cli.Json("abc", "run", sample, "--simulator", "weibull", "--sampler", "adaptive", "--simulations", "20000");

        // The asymptotic errors of maximum likelihood are 1.05·rho/(gamma·√n) and 0.78·gamma/√n.
        Assert.Equal(2, run.Row("estimates", "term", "rho").Number("estimate"), 0.25);
        Assert.Equal(0.099, run.Row("estimates", "term", "rho").Number("std_error"), 0.015);
        Assert.Equal(0.083, run.Row("estimates", "term", "gamma").Number("std_error"), 0.015);
    }

    [Fact]
    public async Task AbcRun_FailsTheRowsThatAPriorPutsOutOfRange()
    {
        string[] command = ["abc", "run", "--simulator", "hidden-markov", "--simulations", "2000", "--prior"];

        Assert.InRange((await Cli.Json([.. command, "alpha=uniform:0.5:1.5"])).Rows("fit")[0].Number("failed"), 920, 1_080);
        (await Cli.Run([.. command, "alpha=uniform:1:2"])).AssertRefused(2, "alpha", "below 1");
    }

    [Theory]
    [InlineData("two-moons", "x1,x2\n0,0\n", true)]
    [InlineData("bivariate-normal", "mean1,mean2\n0,0\n", false)]
    public async Task AbcRun_SaysWhenAMeanLiesBetweenTwoPeaks(string simulator, string observed, bool isSplit)
    {
        var run = await Cli.Run("abc", "run", "--simulator", simulator, "--observed", _folder.Write("observed.csv", observed));

        Assert.Equal(0, run.Status);
        Assert.Equal(isSplit, run.Out.Contains("peaks"));
    }

    private static double[] Draw(IBuiltInModel model, double[] parameters, int size, int index = 0)
    {
        var sample = new double[size];
        model.Draw(parameters, Key.StreamAt(index), sample);
        return sample;
    }

    private static double[] Summarise(IBuiltInModel model, double[] sample)
    {
        var summaries = new double[model.SummaryNames.Length];
        model.Summarise(sample, summaries);
        return summaries;
    }
}
