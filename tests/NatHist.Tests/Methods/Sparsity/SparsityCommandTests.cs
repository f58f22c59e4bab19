using System.Text.Json;
using MathNet.Numerics.Distributions;
using NatHist.Core.Numerics;
using NatHist.Methods.Sparsity.Inference;
using NatHist.Methods.Sparsity.Laws;
using NatHist.Tests.Support;

namespace NatHist.Tests.Methods.Sparsity;

public sealed class SparsityCommandTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    private static string Survey => Repository.PathOf("examples/households/survey.csv");

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(1, 3)]
    [InlineData(9, 19)]
    [InlineData(100, 280)]
    public async Task Limits_SolveTheirEquations(int n, int m)
    {
        var run = await Run($"fit --n {n} --sum {n + m} --uniform 0.3 --level 0.9");

        double G(string method, string end, double u) =>
            Enumerable.Range(0, m).Sum(less => Chance(n, less, Limit(run, method, end))) + (u * Chance(n, m, Limit(run, method, end)));

        Assert.All([G("exact", "lower", 1), G("mid-p", "lower", 0.5), G("randomised", "lower", 0.3)], g => Assert.Equal(0.05, g, 1e-9));
        Assert.All([G("exact", "upper", 0), G("mid-p", "upper", 0.5), G("randomised", "upper", 0.3)], g => Assert.Equal(0.95, g, 1e-9));
    }

    [Theory]
    [InlineData(0.02, 0, 20)]
    [InlineData(0.99, 19, 80)]
    public async Task TinyPValue_KeepsItsDigits(double mu, int first, int count)
    {
        var run = await Run($"fit --n 9 --sum 28 --null {mu}");

        var expected = 2 * Enumerable.Range(first, count).Sum(m => Chance(9, m, mu));
        Assert.Equal(1, run.Row("tests", "test", "exact").Number("p_value") / expected, 1e-9);
    }

    [Fact]
    public async Task Grid_MovesOnlyTheInvertedLimitsInward()
    {
        var plain = await Run("fit --n 9 --sum 28");
        var gridded = await Run("fit --n 9 --sum 28 --grid 0.002");
        var coarse = await Run("fit --n 9 --sum 28 --grid 0.6");

        Assert.Equal([0.288, 0.536], [Limit(gridded, "exact", "lower"), Limit(gridded, "exact", "upper")]);
        Assert.Equal([0.294, 0.526], [Limit(gridded, "mid-p", "lower"), Limit(gridded, "mid-p", "upper")]);
        Assert.InRange(Limit(plain, "randomised", "upper") - Limit(gridded, "randomised", "upper"), 1e-9, 0.002);
        Assert.Equal(Limit(plain, "wald", "lower"), Limit(gridded, "wald", "lower"));
        Assert.Equal(0.288, gridded.Row("estimates", "term", "umvue").Number("lower"));
        Assert.True(double.IsNaN(Limit(coarse, "exact", "lower")));
        Assert.Contains("--grid", Assert.Single(coarse.Warnings));
    }

    [Fact]
    public async Task EverySizeAtTheMinimum_IsOnTheBoundary()
    {
        var run = await Run("fit --minimum 2 --power 2 --null 0.1 --uniform 0.01", _folder.Write("a.csv", "size,x\n2,a\n,b\n2,c\n"));

        Assert.All(["mle", "umvue", "t2"], term => Assert.Equal(0.25, run.Row("estimates", "term", term).Number("estimate")));
        Assert.Equal([0.25, 0.25], [Limit(run, "exact", "upper"), Limit(run, "randomised", "lower")]);
        Assert.Equal(4, run.Rows("intervals").Length);
        Assert.True(double.IsNaN(run.Row("tests", "test", "wald").Number("p_value")));
        Assert.Collection(run.Warnings, first => Assert.Contains("missing", first), second => Assert.Contains("boundary", second));
    }

    [Fact]
    public async Task Billions_OfPeopleAreCounted()
    {
        var run = await Run("fit --count n", _folder.Write("a.csv", "size,n\n0,0\n1,3e9\n2,10\n"));

        Assert.Equal(3_000_000_020, run.Rows("fit")[0].Number("sum"));
        Assert.Equal(1, run.Row("estimates", "term", "lambda").Number("estimate") / (5 / 3_000_000_010.0), 1e-8);
    }

    [Fact]
    public async Task Distribution_IsPoissonPlusBinomial_EvenWhereItsFirstTermUnderflows()
    {
        var run = await Run("distribution --n 400 --lambda 2 --sum 1450");

        var (sums, sizes) = (run.Rows("distribution"), run.Rows("conditional"));
        Assert.Equal(400, sums[0].Number("sum"));
        Assert.All([700, 1_066, 1_250], m => Assert.Equal(1, sums[m].Number("probability") / Chance(400, m, 1.0 / 3), 1e-9));
        Assert.InRange(1 - sums[^1].Number("cumulative"), 1e-13, 1.01e-12);
        Assert.Equal(new UsualSizes().Umvue(400, 1_050), sizes.Sum(row => row.Number("probability") / row.Number("size")), 1e-12);
        Assert.Equal(1450 / 400.0, sizes.Sum(row => row.Number("probability") * row.Number("size")), 1e-12);
    }

    [Fact]
    public async Task Study_SimulatedAgreesWithExact()
    {
        const int Samples = 2_000;
        var exact = await Run("study --n 1,6 --lambda 0.2,3");
        var simulated = await Run($"study --n 1,6 --lambda 0.2,3 --replicates {Samples}");
        var alone = await Run($"study --n 6 --lambda 3 --replicates {Samples} --method wald");

        void Compare(string table, string column, Func<JsonElement, double> deviation) => Assert.All(
            exact.Rows(table).Zip(simulated.Rows(table)),
            pair => Assert.Equal(pair.First.Number(column), pair.Second.Number(column), 4.5 * deviation(pair.First) / Math.Sqrt(Samples)));

        Compare("estimators", "mean", row => row.Number("sd"));
        Compare("estimators", "sd", row => 2 * row.Number("sd"));
        Compare("coverage", "coverage", row => Math.Sqrt(row.Number("coverage") * (1 - row.Number("coverage"))));
        Compare("coverage", "mean_width", _ => 0.4);
        Assert.Equal(simulated.Rows("estimators")[^1].GetRawText(), alone.Rows("estimators")[^1].GetRawText());
        Assert.All(exact.Rows("coverage").Where(row => row.GetProperty("method").GetString() == "randomised"), row =>
            Assert.Equal(0.95, row.Number("coverage"), 1e-12));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(12)]
    public void MeanRandomisedWidth_IsTheAverageOverU(long m)
    {
        var sample = new SampleSum(new UsualSizes(), 4, m);

        var average = Quadrature.Integrate(
            u => sample.Limits(SparsityInterval.Randomised, 0.95, u).Width, Interval.Unit, [0.025, 0.975], 1e-7);

        Assert.Equal(average, sample.Test.MeanRandomisedWidth(0.025), 1e-6);
    }

    [Fact]
    public async Task Study_OfAWideLawLosesNothingByItsStride()
    {
        var run = await Run("study --n 500 --lambda 2 --method exact");

        var model = new UsualSizes();
        var law = model.SumLaw(500, 2);
        var width = law.Expect(m => law[m] < 1e-14 ? 0 : new SampleSum(model, 500, m).Limits(SparsityInterval.Exact, 0.95).Width);
        Assert.Equal(width, run.Rows("coverage")[0].Number("mean_width"), 1e-11);
    }

    [Theory]
    [InlineData("size\n2\n0\n", "", "row 3", "size", "minimum", "sampled person")]
    [InlineData("size\n2\n2.5\n", "", "row 3", "2.5", "whole")]
    [InlineData("size\n2\n1\n", "--minimum 2", "row 3", "minimum")]
    [InlineData("size,n\n2,0\n", "--count n", "no sizes")]
    [InlineData("size\n2\n", "--sum 5", "DATA", "--sum")]
    public async Task BadData_IsRefused(string data, string options, params string[] words) =>
        (await Run($"fit {options}", _folder.Write("a.csv", data))).AssertRefused(2, words);

    [Theory]
    [InlineData("fit --n 5", "--sum")]
    [InlineData("fit --n 5 --sum 4", "too small")]
    [InlineData("fit --n 5 --sum 12 --null 1", "--null")]
    [InlineData("fit --n 5 --sum 12 --minimum 2 --null 0.6", "--null")]
    [InlineData("fit --n 5 --sum 12 --power 0", "--power")]
    [InlineData("fit --n 5 --sum 12 --family negative-binomial", "--r")]
    [InlineData("fit --n 20 --sum 60 --algorithm enumerate", "direct")]
    [InlineData("table --n 50 --sum 200 --algorithm partitions", "direct")]
    [InlineData("table --n 2.5 --sum 9", "whole")]
    [InlineData("distribution --n 5 --lambda 0", "--lambda")]
    [InlineData("distribution --n 5 --lambda 1 --sum 3", "too small")]
    [InlineData("study --n 5 --mu 1", "--mu")]
    [InlineData("study --n 5 --mu 0.5 --lambda 1", "--mu", "--lambda")]
    public async Task BadOptions_AreRefused(string command, params string[] words) => (await Run(command)).AssertRefused(2, words);

    [Theory]
    [InlineData("fit --count people --by district --family negative-binomial --r 3 --null 0.3", true)]
    [InlineData("table --n 2,3 --sum 2:6", false)]
    [InlineData("study --n 3 --mu 0.5", false)]
    [InlineData("study --n 3 --mu 0.5 --replicates 600", false)]
    public async Task OnASilo_TheBytesAreTheSame(string command, bool hasData)
    {
        string[] data = hasData ? [Survey] : [];

        Assert.Equal((await Run(command, data)).TablesText, (await Run($"{command} --workers 2", data)).TablesText);
    }

    private static Task<RunOutcome> Run(string command, params string[] data) =>
        Cli.Json(["sparsity", .. command.Split(' ', StringSplitOptions.RemoveEmptyEntries), .. data]);

    private static double Limit(RunOutcome run, string method, string end) => run.Row("intervals", "method", method).Number(end);

    // P(S = n + m), from Poisson(nλ) plus Binomial(n, 1 − μ).
    private static double Chance(int n, int m, double mu) =>
        Enumerable.Range(0, Math.Min(n, m) + 1).Sum(k => Binomial.PMF(1 - mu, n, k) * Poisson.PMF(n * (1 - mu) / mu, m - k));
}
