using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Tests.Support;
using static NatHist.Tests.Methods.Diagnostic.Hidden.HiddenStudy;

namespace NatHist.Tests.Methods.Diagnostic.Hidden;

/// <summary>The truth is a draw of the prior weighted by its likelihood, which shares no step with the chains.</summary>
public sealed class BayesTests
{
    private const string Margins = "sensitivity.a=8:2,specificity.a=9:1,sensitivity.b=5:3";
    private static readonly double[][] Rows = [[1, 1, 6], [1, 0, 2], [0, 1, 3], [0, 0, 9], [double.NaN, 1, 2], [1, double.NaN, 1]];
    private static readonly GaussHermite Rule = GaussHermite.Of(16);

    [Theory]
    [InlineData("", Margins)]
    [InlineData("covariance", Margins)]
    [InlineData("random", Margins)]
    [InlineData(
        "conditional", "sensitivity.a=8:2,specificity.a=9:1,lambda.diseased=7:1,gamma.diseased=2:3,lambda.healthy=6:1,gamma.healthy=1:2")]
    [InlineData("joint", "diseased=6:2:1:1,healthy=1:1:3:9")]
    public async Task TwoTests_HaveThePosteriorOfWeightedPriorDraws(string dependence, string priors)
    {
        var truth = WeightedMeans(random =>
        {
            var prevalence = Beta(random, 2, 3);
            var healthy = Cells(dependence, isDiseased: false, random);
            var diseased = Cells(dependence, isDiseased: true, random);
            double ChanceOf(double[] row) => Enumerable.Range(0, 4)
                .Where(cell => row[0] != 1 - (cell / 2) && row[1] != 1 - (cell % 2))
                .Sum(cell => ((1 - prevalence) * healthy[cell]) + (prevalence * diseased[cell]));

            double[] terms = [prevalence, diseased[2] + diseased[3], diseased[1] + diseased[3], healthy[0] + healthy[2]];
            return new WeightedDraw(Rows.Sum(row => row[2] * Math.Log(ChanceOf(row))), terms);
        });

        var model = dependence == "" ? "" : $" --dependence {dependence}";
        var run = await Run(
            Csv("a,b,n", Rows), $"bayes --tests a,b --count n --chains 2 --draws 4000 --warmup 300 --prior prevalence=2:3,{priors}{model}");

        AssertNear(truth, run, "prevalence", "sensitivity a", "sensitivity b", "specificity b");
        run.AssertWarns("rests on the prior");
    }

    [Fact]
    public async Task OneTestWithNoPrior_IsRelabelledDrawByDraw()
    {
        var truth = WeightedMeans(random =>
        {
            var (prevalence, first, second) = (random.Uniform(), random.Uniform(), random.Uniform());
            var positive = ((1 - prevalence) * Math.Min(first, second)) + (prevalence * Math.Max(first, second));
            return new WeightedDraw((4 * Math.Log(positive)) + (16 * Math.Log(1 - positive)), [prevalence, Math.Max(first, second)]);
        });

        AssertNear(truth, await Run("a,n\n1,4\n0,16\n", "bayes --tests a --count n --draws 3000"), "prevalence", "sensitivity a");
    }

    [Fact]
    public async Task PriorsOnATest_NameTheClasses_WhateverTheOtherTestsSay()
    {
        // b and c are coded backwards, and outvote a.
        var rows = Expected(3, results =>
            (0.7e-5 * Chance(results[0], 0.05) * Chance(results[1], 0.9) * Chance(results[2], 0.9))
            + (0.3e-5 * Chance(results[0], 0.8) * Chance(results[1], 0.1) * Chance(results[2], 0.1)));

        var run = await Run(
            Csv("a,b,c,n", rows), "bayes --tests a,b,c --count n --draws 500 --warmup 100 --prior sensitivity.a=8:2,specificity.a=19:1");

        Assert.Equal(0.3, run.Of("prevalence"), 0.01);
        Assert.Equal(0.8, run.Of("sensitivity a"), 0.02);
    }

    [Fact]
    public async Task PriorOnThePrevalenceAlone_StartsEveryChainInOrder()
    {
        var run = await Run(Cows, "bayes --tests culture,skin --chains 8 --draws 500 --warmup 100 --prior prevalence=2:3");

        Assert.InRange(run.Of("specificity culture", "lower"), 0.8, 1);
    }

    [Fact]
    public async Task ClassesThatSwapUnderAPrior_Warn() =>
        (await Run("a,n\n1,4\n0,16\n", "bayes --tests a --count n --draws 500 --prior prevalence=2:3")).AssertWarns("mix the two classes");

    [Fact]
    public async Task Hierarchy_WithAHerdFreeOfDisease()
    {
        int[] positives = [0, 3, 6];
        var truth = WeightedMeans(random =>
        {
            var (mean, concentration) = (random.Uniform(), (random.Exponential() + random.Exponential()) / 0.2);
            var (sensitivity, specificity) = (Beta(random, 18, 2), Beta(random, 38, 2));
            var herds = Array.ConvertAll(positives, _ => Beta(random, mean * concentration, (1 - mean) * concentration));
            var shares = herds.Select(prevalence => (prevalence * sensitivity) + ((1 - prevalence) * (1 - specificity)));
            return new WeightedDraw(
                shares.Zip(positives, (q, y) => (y * Math.Log(q)) + ((10 - y) * Math.Log(1 - q))).Sum(), [mean, herds[0]]);
        });

        var run = await Run(
            "herd,a,n\nx,0,10\ny,1,3\ny,0,7\nz,1,6\nz,0,4\n",
            "bayes --tests a --count n --population herd --hierarchy beta --draws 2000 --warmup 300 " +
            "--prior sensitivity.a=18:2,specificity.a=38:2");

        AssertNear(truth, run, "mean_prevalence", "prevalence x");
    }

    [Fact]
    public async Task MillionsOfSubjects_StillMixAlongTheRidge()
    {
        var run = await Run(
            "a,b,n\n1,1,3.8e6\n1,0,2e5\n0,1,8.7e6\n0,0,3.5e6\n",
            $"bayes --tests a,b --count n --draws 1000 --warmup 100 --prior {Margins}");

        Assert.InRange(run.Of("prevalence", "effective_size"), 400, 8_000);
    }

    [Theory]
    [InlineData("--markers antibody,interferon", "mixture", "auc_difference")]
    [InlineData("--markers antibody", "mixture", "sd antibody 2")]
    [InlineData("--tests pcr,skin,lesions", "latent", "auc lesions")]
    public async Task IdentifiableModel_IsNearTheMaximumLikelihood(string options, string verb, string term)
    {
        var lines = Cows.TrimEnd().Split('\n').Select(line => line.Split(',')).ToArray();
        for (var row = 1; row < lines.Length; row += 7)
        {
            lines[row][5 + (row % 3)] = "";
        }

        var gapped = string.Join('\n', lines.Select(cells => string.Join(',', cells)));

        var posterior = await Run(gapped, $"bayes {options} --draws 1500 --warmup 200 --chains 2");
        var fit = await Run(gapped, $"{verb} {options} --starts 5");

        Assert.All(["prevalence", term], label =>
        {
            Assert.Equal(fit.Of(label), posterior.Of(label), 0.6 * fit.Of(label, "std_error"));
            Assert.Equal(1, posterior.Of(label, "std_error") / fit.Of(label, "std_error"), 0.3);
        });
        Assert.DoesNotContain(posterior.Warnings, warning => warning.Contains("prior", StringComparison.Ordinal));
    }

    [Fact]
    public async Task MarkerOfOneClass_Warns()
    {
        var scores = Enumerable.Range(0, 40).Select(rank => new[] { StandardNormal.Quantile((rank + 0.5) / 40) });

        (await Run(Csv("x", scores), "bayes --markers x --draws 500 --warmup 100")).AssertWarns("may not show two classes");
    }

    private static double Beta(RandomStream random, double a, double b) => Logistic.Of(random.LogitBeta(a, b));

    // A draw from the prior of the cells −−, −+, +− and ++.
    private static double[] Cells(string dependence, bool isDiseased, RandomStream random)
    {
        var a = isDiseased ? Beta(random, 8, 2) : 1 - Beta(random, 9, 1);
        var b = isDiseased ? Beta(random, 5, 3) : random.Uniform();
        double[] WithBoth(double both) => [1 - a - b + both, b - both, a - both, both];
        switch (dependence)
        {
            case "covariance":
                return WithBoth((a * b) + (random.Uniform() * (Math.Min(a, b) - (a * b))));
            case "random":
                var loading = Math.Abs(random.Normal());
                double[] At(double marginal) => Array.ConvertAll(
                    Rule.Nodes,
                    h => StandardNormal.Cdf((StandardNormal.Quantile(marginal) * Math.Sqrt(1 + (loading * loading))) + (loading * h)));
                var (first, second) = (At(a), At(b));
                double AtNode(int cell, int i) => Rule.Weights[i] * Chance(cell / 2, first[i]) * Chance(cell % 2, second[i]);
                return [.. Enumerable.Range(0, 4).Select(cell => Rule.Nodes.Select((_, i) => AtNode(cell, i)).Sum())];
            case "conditional":
                var afterPositive = isDiseased ? Beta(random, 7, 1) : 1 - Beta(random, 1, 2);
                var afterNegative = isDiseased ? Beta(random, 2, 3) : 1 - Beta(random, 6, 1);
                return [(1 - a) * (1 - afterNegative), (1 - a) * afterNegative, a * (1 - afterPositive), a * afterPositive];
            case "joint":
                var gammas =
                    Array.ConvertAll<double, double>(isDiseased ? [1, 1, 2, 6] : [9, 3, 1, 1], shape => Math.Exp(random.LogGamma(shape)));
                return Array.ConvertAll(gammas, gamma => gamma / gammas.Sum());
            default:
                return WithBoth(a * b);
        }
    }

    private static double[] WeightedMeans(Func<RandomStream, WeightedDraw> draw)
    {
        var random = StreamKey.For(1, "prior").StreamAt(0);
        WeightedDraw[] draws = [.. Enumerable.Range(0, 50_000).Select(_ => draw(random))];
        var total = draws.Sum(one => Math.Exp(one.LogWeight));
        return [.. draws[0].Terms.Select((_, term) => draws.Sum(one => Math.Exp(one.LogWeight) * one.Terms[term]) / total)];
    }

    private static void AssertNear(double[] truth, RunOutcome run, params string[] terms) =>
        Assert.All(terms.Zip(truth), term => Assert.Equal(term.Second, run.Of(term.First), 0.07 * run.Of(term.First, "std_error")));

    private sealed record WeightedDraw(double LogWeight, double[] Terms);
}
