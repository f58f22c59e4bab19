using CsCheck;
using MathNet.Numerics.Distributions;
using NatHist.Core.Numerics;
using NatHist.Methods.Sero.Planning;
using NatHist.Tests.Support;

namespace NatHist.Tests.Methods.Sero;

public sealed class PlanningTests
{
    private const double Z = 1.959963984540054;

    private static readonly double[] Shares = [0.01, 0.2, 0.49, 0.5, 0.9];

    // Brown, Cai and DasGupta (2001): at p = 0.005 Wald's coverage climbs until n = 591, and then drops.
    [Fact]
    public async Task Coverage_OfWald_DropsWithOneMoreSerum()
    {
        var rows = (await Sera.Run("coverage --n 591,592 --p 0.005 --method wald")).Rows("coverage");

        Assert.Equal(0.945, rows[0].Number("coverage"), 5e-4);
        Assert.Equal(0.792, rows[1].Number("coverage"), 5e-4);
    }

    [Fact]
    public async Task MeanCoverage_AndTheDistanceFromNormal_AreTheirIntegrals()
    {
        var run = await Sera.Run("coverage --n 6 --p 0.0005:0.9995:0.001 --method jeffreys");

        var (mean, deviation) = (6 * 0.3005, Math.Sqrt(6 * 0.3005 * 0.6995));
        double Squared(double x) =>
            Math.Pow(Binomial.CDF(0.3005, 6, x) - Normal.CDF(mean, deviation, x), 2) * Normal.PDF(mean, deviation, x);

        Assert.Equal(run.Rows("coverage").Average(row => row.Number("coverage")), run.Rows("summary")[0].Number("mean_coverage"), 3e-4);
        Assert.Equal(
            Quadrature.Integrate(Squared, new Interval(-12, 16), [0, 1, 2, 3, 4, 5, 6]),
            run.Rows("normality")[300].Number("cramer_von_mises"), 1e-10);
    }

    [Fact]
    public void Outlook_ThoughItSkipsCounts_GivesTheFullSums() =>
        Gen.Select(Gen.Enum<BinomialMethod>(), Gen.Int[1, 6_000], Gen.Int[0, 4].Select(index => Shares[index])).Holds(
            example =>
            {
                var (method, size, p) = example;
                var interval = new BinomialInterval(method, 0.95, 30, 2);
                var chances = new BinomialChances(size, p);
                var outlook = new IntervalOutlook(interval, size);
                var goal = interval.For(Math.Round(size * p) - 1, size).Width;

                Assert.Equal(chances.Expectation(count => interval.For(count, size).Width), outlook.ExpectedWidth(chances), 1e-12);
                Assert.Equal(chances.Chance(count => interval.For(count, size).Width <= goal), outlook.Assurance(chances, goal), 1e-12);
                Assert.Equal(chances.Chance(count => interval.For(count, size).Contains(p)), outlook.Coverage(chances), 1e-12);
            },
            cases: 40);

    [Theory]
    [InlineData("Wald")]
    [InlineData("ClopperPearson")]
    [InlineData("Bayes")]
    public void MeanCoverage_OfALargeSurvey_IsTheFullSum(string method)
    {
        const int Size = 7_000;
        var interval = new BinomialInterval(Enum.Parse<BinomialMethod>(method), 0.95, 900, 700);
        double Covered(int count)
        {
            var (lower, upper) = interval.For(count, Size);
            return Beta.CDF(count + 1, Size - count + 1, upper) - Beta.CDF(count + 1, Size - count + 1, lower);
        }

        Assert.Equal(Enumerable.Range(0, Size + 1).Average(Covered), new IntervalOutlook(interval, Size).MeanCoverage(), 1e-10);
    }

    [Fact]
    public void Size_IsTheFirstOfAHundredAndOneThatMeetTheGoal() =>
        Gen.Select(Gen.Enum<BinomialMethod>(), Gen.Enum<SizeCriterion>(), Gen.Double[0.02, 0.6], Gen.Double[0.28, 0.45]).Holds(
            example =>
            {
                var (method, criterion, p, width) = example;
                var interval = new BinomialInterval(method, 0.95, 2, 5);
                bool Meets(int n) => criterion switch
                {
                    SizeCriterion.Nominal => interval.Uncut(n * p, n).Width <= width,
                    SizeCriterion.Expected => new BinomialChances(n, p).Expectation(y => interval.For(y, n).Width) <= width,
                    _ => new BinomialChances(n, p).Chance(y => interval.For(y, n).Width <= width) >= 0.8,
                };

                var first = 1;
                for (var n = 1; n <= first + 100; n++)
                {
                    first = Meets(n) ? first : n + 1;
                }

                var goal = new SizeGoal(width, criterion, 0.8, Assay.Perfect, DesignEffect: 1);
                Assert.Equal(first, goal.Size(interval, p, double.PositiveInfinity, CancellationToken.None));
            },
            cases: 16);

    [Fact]
    public async Task Size_WithAnAssayADesignAndAPopulation_IsRoundedUpOnce()
    {
        var run = await Sera.Run(
            "size --p 0.2 --width 0.1 --method wald --sensitivity 0.9 --specificity 0.95 --design-effect 2.5 --population 5000");

        var designed = 2.5 * 4 * Z * Z * 0.22 * 0.78 / Math.Pow(0.085, 2);
        var row = run.Rows("sizes")[0];
        Assert.Equal(Math.Ceiling(designed / (1 + ((designed - 1) / 5000))), row.Number("n"));
        Assert.InRange(row.Number("design_width"), 0.0999, 0.1);
        Assert.Equal([200, 2 * row.Number("n")], [run.Rows("curve").Length, run.Rows("curve")[^1].Number("n")]);
    }

    [Theory]
    [InlineData("equal", 1)]
    [InlineData("proportional", 1.8)]
    [InlineData("optimal", 2.2045)] // 9000·√(0.09/1) against 5000·√(0.24/4)
    public async Task Allocation_JustMeetsTheGoal_AndTakesNoMoreThanAStratumHas(string allocation, double ratio)
    {
        var run = await Sera.Run(
            "stratum,p,people,cost;a,0.5,40,0.001;b,0.1,9000,1;c,0.4,5000,4",
            $"size --p p --population people --cost cost --width 0.04 --allocation {allocation}");

        double[] sizes = [.. run.Rows("sizes").Select(row => row.Number("n"))];
        Assert.InRange(Assert.Single(run.Rows("design")).Number("width"), 0.0399, 0.04);
        Assert.Equal(allocation != "proportional", sizes[0] == 40);
        Assert.Equal(ratio, sizes[1] / sizes[2], 0.01);
    }

    [Theory]
    [InlineData("size --width 1.5", "--width")]
    [InlineData("size --width 0.1 --p 30", "--p")]
    [InlineData("size --width 0.000001", "wider")]
    [InlineData("size --width 0.1 --allocation optimal", "DATA")]
    [InlineData("size --width 0.1 --assurance 0.9", "--criterion")]
    [InlineData("coverage --n 10.5 --p 0.5", "whole")]
    [InlineData("coverage --n 10 --p 0,0.5", "--p")]
    public async Task BadOptions_AreRefused(string command, string word) => (await Sera.Run(command)).AssertRefused(2, word);
}
