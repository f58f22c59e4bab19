using CsCheck;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Methods.Diagnostic.Latent;
using NatHist.Tests.Support;
using static NatHist.Tests.Methods.Diagnostic.Hidden.HiddenStudy;

namespace NatHist.Tests.Methods.Diagnostic.Hidden;

public sealed class LatentTests
{
    private static readonly double[] Sensitivities = [0.9, 0.8, 0.7, 0.85, 0.6, 0.75];
    private static readonly double[] Specificities = [0.95, 0.9, 0.85, 0.8, 0.97, 0.92];

    [Fact]
    public async Task TwoPopulations_GiveTheFiguresOfHuiAndWalter()
    {
        const string Counts = "place,mantoux,tine,n\nschool,1,1,14\nschool,1,0,4\nschool,0,1,9\nschool,0,0,528\n" +
            "ward,1,1,887\nward,1,0,31\nward,0,1,37\nward,0,0,367\n";

        var run = await Run(Counts, "latent --tests mantoux,tine --population place --count n --bootstrap 300 --interval normal,student");
        var analytic = await Run(Counts, "latent --tests mantoux,tine --population place --count n");

        Assert.Equal([0.0268, 0.7168, 0.9661, 0.9841], Rounded(analytic, "estimate"));
        Assert.Equal([0.0071, 0.0128, 0.0069, 0.0056], Rounded(analytic, "std_error"));
        Assert.Equal([0, 0], [analytic.Fit("df"), analytic.Fit("deviance")]);
        Assert.Equal(0.0128, run.Of("prevalence ward", "std_error"), 0.002);

        static double[] Rounded(RunOutcome fit, string column) => Array.ConvertAll(
            ["prevalence school", "prevalence ward", "sensitivity mantoux", "specificity tine"],
            label => Math.Round(fit.Of(label, column), 4));
    }

    [Fact]
    public async Task PerfectSpecificities_GiveTheClosedForm()
    {
        var run = await Run(Strongyloides, "latent --tests stool,serology --count n --fix specificity.stool=1,specificity.SEROLOGY=1");

        Assert.Equal(125.0 * 40 / (38 * 162), run.Of("prevalence"), 1e-6);
        Assert.Equal(38.0 / 125, run.Of("sensitivity stool"), 1e-6);
        Assert.Equal(Math.Sqrt(0.304 * 0.696 / 125), run.Of("sensitivity stool", "std_error"), 1e-6);
        Assert.Equal([1, double.NaN, 3], [run.Of("specificity stool"), run.Of("specificity stool", "std_error"), run.Fit("parameters")]);
        Assert.Empty(run.Warnings);
    }

    [Fact]
    public async Task LoadingsOfEachTest_AreRecovered()
    {
        double[][] loadings = [[0.5, 0.3, 0.6, 0.4, -0.3, 0.7], [0.8, 1.2, 0.6, 1, 0.9, 0.5]];
        double InClass(double[] results, Func<int, double> marginal, double[] b) => Quadrature.Integrate(
            h => results.Select((result, k) =>
                    Chance(result, StandardNormal.Cdf((StandardNormal.Quantile(marginal(k)) * Math.Sqrt(1 + (b[k] * b[k]))) + (b[k] * h))))
                .Aggregate(StandardNormal.Density(h), (x, y) => x * y),
            new Interval(-9, 9),
            [0]);
        var rows = Expected(6, results =>
            (0.65 * InClass(results, k => 1 - Specificities[k], loadings[0]))
            + (0.35 * InClass(results, k => Sensitivities[k], loadings[1])));

        var run = await Run(Csv("t0,t1,t2,t3,t4,t5,n", rows),
            "latent --tests t0,t1,t2,t3,t4,t5 --count n --random-effect test --starts 6");

        Assert.Equal([25, 38], [run.Fit("parameters"), run.Fit("df")]);
        Assert.Equal(0.35, run.Of("prevalence"), 1e-3);
        Assert.All(Enumerable.Range(0, 6), k =>
        {
            Assert.Equal(Sensitivities[k], run.Of($"sensitivity t{k}"), 1e-3);
            Assert.Equal(loadings[0][k], run.Of($"loading t{k} 1"), 0.01);
            Assert.Equal(loadings[1][k], run.Of($"loading t{k} 2"), 0.01);
        });
        Assert.All(run.Rows("residuals"), row => Assert.Equal(0, row.Number("residual"), 1e-5));
    }

    [Theory]
    [InlineData("", 11)]
    [InlineData(" --fix sensitivity.b=0.8,specificity.a=0.95", 9)]
    [InlineData(" --fix sensitivity.a=0.9,sensitivity.b=0.8,specificity.a=0.95,specificity.b=0.9", 7)]
    public async Task Pair_IsRecovered_WhereOneOfItsResultsIsMissing(string held, int parameters)
    {
        static double InClass(double[] results, double[] positive, double covariance) =>
            ((Chance(results[0], positive[0]) * Chance(results[1], positive[1])) + (results[0] == results[1] ? covariance : -covariance))
            * Chance(results[2], positive[2]) * Chance(results[3], positive[3]);
        double[][] complete =
        [
            .. Expected(4, results =>
                (0.7 * InClass(results, [.. Specificities.Select(x => 1 - x)], 0.02)) + (0.3 * InClass(results, Sensitivities, 0.05))),
        ];
        var gapped = complete.SelectMany(row => new double[][] { row, [double.NaN, .. row[1..]], [row[0], double.NaN, .. row[2..]] });

        var run = await Run(Csv("a,b,c,d,n", gapped), $"latent --tests c,a,d,b --count n --pair b,a --starts 5{held}");

        Assert.Equal(0.05, run.Of("covariance b:a 2"), 1e-5);
        Assert.Equal(0.02 / Math.Sqrt(0.05 * 0.95 * 0.1 * 0.9), run.Of("correlation b:a 1"), 1e-4);
        Assert.Equal(0.9, run.Of("sensitivity a"), 1e-5);
        Assert.Equal([parameters, double.NaN], [run.Fit("parameters"), run.Fit("df")]);
    }

    [Fact]
    public async Task PairWithEveryMarginHeld_HasTheBinomialErrorOfAgreement()
    {
        // Everyone is diseased, and the tests agree with chance 1/2 + 2c.
        var run = await Run(
            "a,b,n\n1,1,40\n1,0,10\n0,1,10\n0,0,40\n",
            "latent --tests a,b --count n --pair a,b --starts 3 " +
            "--fix prevalence=1,sensitivity.a=0.5,sensitivity.b=0.5,specificity.a=1,specificity.b=1");

        Assert.Equal(0.15, run.Of("covariance a:b 2"), 1e-7);
        Assert.Equal(Math.Sqrt(0.8 * 0.2 / 100) / 2, run.Of("covariance a:b 2", "std_error"), 1e-7);
    }

    [Fact]
    public async Task HeldPrevalence_KeepsThePositivesInTheDiseasedClass()
    {
        // The data's own prevalence is 0.36, so swapped classes would fit better.
        var run = await Run(Cows, "latent --tests culture,pcr,skin --fix prevalence=0.6 --starts 5");

        Assert.InRange(run.Of("specificity culture"), 0.95, 1);
        run.AssertWarns("fits poorly");
    }

    [Fact]
    public async Task ThreeRepeatsOfOneTest_AreABinomialMixture()
    {
        var rows = Expected(3, results =>
            (0.6 * results.Aggregate(1.0, (x, y) => x * Chance(y, 0.1)))
            + (0.4 * results.Aggregate(1.0, (x, y) => x * Chance(y, 0.8)))).ToList();

        var repeats = await Run(Csv("a,b,c,n", rows), "latent --tests a,b,c --same a,b,c --count n");
        var totals = await Run(
            Csv("y,of,n", rows.Select(row => new[] { row[..3].Sum(), 3, row[3] })),
            "mixture --family binomial --successes y --trials of --count n");

        Assert.Equal(0.8, repeats.Of("sensitivity a"), 1e-6);
        Assert.Equal(0.8, totals.Of("probability 2"), 1e-6);
        Assert.Equal(1, totals.Of("probability 2", "std_error") / repeats.Of("sensitivity a", "std_error"), 1e-4);
        Assert.Equal([4, 0], [repeats.Fit("df"), totals.Fit("df")]);
    }

    [Theory]
    [InlineData("latent --tests a,b,c,d --starts 3")]
    [InlineData("incidence --visits a,b,c,d --starts 3")]
    [InlineData("mixture --markers x --starts 3")]
    [InlineData("bayes --tests a,b --draws 20 --warmup 100")]
    public void RowOrderAndCounts_ChangeNothing(string command) => Gen.Int.Holds(
        seed =>
        {
            var random = StreamKey.For(seed, "rows").StreamAt(0);
            double[] Row(bool diseased) =>
            [
                .. Enumerable.Range(0, 4).Select(_ => random.Chance(0.05) ? double.NaN : random.Chance(diseased ? 0.85 : 0.1) ? 1 : 0),
                Math.Round((diseased ? 3 : 0) + random.Normal(), 1),
                random.Below(4),
            ];
            double[][] rows = [.. Enumerable.Range(0, 120).Select(_ => Row(random.Chance(0.4)))];
            var shuffled = rows.SelectMany(row => Enumerable.Repeat(row, (int)row[^1])).OrderBy(_ => random.Uniform());

            var runs = Task.WhenAll(Run(Csv("a,b,c,d,x,n", rows), command + " --count n"), Run(Csv("a,b,c,d,x,n", shuffled), command));

            Assert.Single(runs.GetAwaiter().GetResult().Select(run => run.TablesText).Distinct());
        },
        cases: 4);

    [Fact]
    public async Task GradesAsText_AndReversed_GiveTheSameArea()
    {
        string[] words = ["none", "few", "some", "many"];
        string Recoded(Func<string[], string> line) =>
            string.Join('\n', Cows.TrimEnd().Split('\n').Skip(1).Select(row => line(row.Split(','))));
        const string Header = "pcr,skin,lesions\n";

        var numbers = await Run(Cows, "latent --tests pcr,skin,lesions");
        var text = await Run(
            Header + Recoded(row => $"{(row[2] == "1" ? "+" : "-")},{row[3]},{words[row[5][0] - '0']}"),
            "latent --tests pcr,skin,lesions --levels none,few,some,many --positive +");
        var lower = await Run(Cows, "latent --tests pcr,skin,lesions --direction lower");

        Assert.Equal(numbers.Of("auc lesions"), text.Of("auc lesions"));
        Assert.Equal(["none", "few", "some", "many", ""], text.Rows("curve").Select(row => row.GetProperty("threshold").ToString()));
        Assert.Equal(numbers.Of("auc lesions"), lower.Of("auc lesions"), 1e-9);
        Assert.Equal(1 - numbers.Of("prevalence"), lower.Of("prevalence"), 1e-9);
        lower.AssertWarns("less than 1");
    }

    [Fact]
    public async Task Posterior_HasEachRowOfTheFile()
    {
        using var folder = new TemporaryFolder();
        var data = folder.Write("data.csv", Strongyloides + ",,3\n,1,5\n");

        var run = await Cli.Json(
            "diagnostic",
            "latent",
            data,
            "--tests",
            "stool,serology",
            "--count",
            "n",
            "--fix",
            "specificity.stool=1,specificity.serology=1",
            "--out", folder.PathOf("out"));

        var rows = File.ReadAllLines(folder.PathOf("out/posterior.csv"));
        var missed = run.Of("prevalence") * (1 - run.Of("sensitivity stool")) * (1 - run.Of("sensitivity serology"));
        Assert.Equal(["row,class_1,class_2", "2,0,1", "3,0,1", "4,0,1", "7,0,1"], [.. rows[..4], rows[5]]);
        Assert.Equal(missed / (missed + 1 - run.Of("prevalence")), double.Parse(rows[4].Split(',')[2], null), 1e-9);
        Assert.Equal(167, run.Fit("n"));
        run.AssertWarns("missing for 3 of 170");
    }

    [Fact]
    public async Task ModelThatIsNotIdentifiable_OnlyWarnsBesideAnother()
    {
        const string Command = "latent --tests culture,pcr,skin,milk --classes ";

        var run = await Run(Cows, Command + "1,2,3");

        (await Run(Cows, Command + "3")).AssertRefused(3, "not identifiable", "14 parameters", "only 13", "--fix", "bayes");
        run.AssertWarns("--classes 3");
        Assert.Equal([true, true, false], run.Rows("fit").Select(row => row.GetProperty("converged").GetBoolean()));
        Assert.InRange(run.Of("prevalence"), 0.3, 0.4);
    }

    [Fact]
    public async Task ClassWithNoSubjects_HasNoTerms()
    {
        var run = await Run(
            "t,r,n\n1,1,1\n1,0,10\n0,1,3\n0,0,900\n", "latent --tests t,r --count n --fix sensitivity.r=0.9,specificity.r=0.9");

        Assert.Equal([0, double.NaN], [run.Of("prevalence"), run.Of("sensitivity t")]);
        Assert.Equal(Math.Sqrt(11.0 * 903 / 914) / 914, run.Of("specificity t", "std_error"), 1e-7);
        run.AssertWarns("boundary");
        run.AssertWarns("fits poorly");
    }

    [Fact]
    public async Task TestsNeverSeenTogether_IdentifyNothing() =>
        (await Run("a,b,c,d\n1,1,,\n0,0,,\n1,0,,\n,,1,1\n,,0,0\n,,0,1\n", "latent --tests a,b,c,d")).AssertRefused(3, "not identifiable");

    [Fact]
    public void KnownReference_OutsideTheClosedForm_StopsAtTheBoundary()
    {
        // Here the closed form gives a sensitivity of 1.06.
        var fit = KnownReference.Fit([90, 20, 5, 185], sensitivity: 0.9, specificity: 0.95);

        Assert.True(fit.Sensitivity.IsOnBoundary);
        Assert.Equal([1, double.NaN], [fit.Sensitivity.Estimate, fit.Sensitivity.StdError]);
        Assert.InRange(fit.Prevalence.StdError, 0.02, 0.04);
    }
}
