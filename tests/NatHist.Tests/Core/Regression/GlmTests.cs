using NatHist.Core;
using NatHist.Core.Compute;
using NatHist.Core.Randomness;
using NatHist.Core.Regression;
using NatHist.Tests.Support;

namespace NatHist.Tests.Core.Regression;

public sealed class GlmTests
{
    private static readonly GlmFamily[] Families =
        [.. Enum.GetValues<GlmLink>().Select(link => new GlmFamily(link)), new(GlmLink.Logit, Sensitivity: 0.9, Specificity: 0.95)];

    [Fact]
    public async Task Fit_AgreesWithR_InEveryFamily()
    {
        var rows = Simulated(60);
        var expected = await Tools.RunR($$"""
            a <- {{Tools.AsRVector(rows.Predictors[0])}}; b <- {{Tools.AsRVector(rows.Predictors[1])}}
            y <- {{Tools.AsRVector(rows.Response)}}; w <- {{Tools.AsRVector(rows.Weights!)}}; o <- {{Tools.AsRVector(rows.Offset!)}}
            d <- data.frame(a, b, y, o)[rep(seq_along(y), w), ]
            assay <- binomial()
            assay$linkinv <- function(eta) 0.05 + 0.85 * plogis(eta)
            assay$mu.eta <- function(eta) 0.85 * dlogis(eta)
            for (family in list(gaussian(), poisson(), binomial(), binomial("probit"), binomial("cloglog"), assay)) {
              response <- if (family$family == "binomial") cbind(d$y, 20 - d$y) else d$y
              fit <- glm(response ~ a + b + offset(o), family, d, control = list(epsilon = 1e-15, maxit = 200))
              show(coef(fit), sqrt(diag(vcov(fit))))
            }
            """);

        var found = Families.Select(family => Glm.Fit(family, For(family, rows)))
            .SelectMany(fit => fit.Coefficients.Concat(Enumerable.Range(0, 3).Select(fit.StandardError)));

        Assert.Equal(expected, found, (first, second) => Math.Abs(first - second) < 1e-7);
    }

    [Fact]
    public async Task Fit_OverManyShards_AgreesWithOne()
    {
        foreach (var family in Families)
        {
            var rows = For(family, Simulated(700));
            var whole = Glm.Fit(family, rows);
            var sharded = await Glm.Fit(family, rows with { ShardSize = 3 }, new InProcessCompute(TestContext.Current.CancellationToken));

            Assert.Equal(whole.Coefficients, sharded.Coefficients, (first, second) => Math.Abs(first - second) < 1e-10);
            Assert.Equal(whole.LogLikelihood, sharded.LogLikelihood, 1e-7);
            Assert.Equal(whole.StandardError(2), sharded.StandardError(2), 1e-10);
        }
    }

    [Fact]
    public void Fit_NearlyCollinearAndFarFromZero_KeepsItsDigits()
    {
        foreach (var family in Families)
        {
            var rows = For(family, Simulated(200));
            double[] near = [.. rows.Predictors[0].Zip(rows.Predictors[1], (a, b) => a + (1e-5 * b))];
            var plain = Glm.Fit(family, rows);
            var awkward = Glm.Fit(family, rows with { Predictors = [rows.Predictors[0], near] });
            var shifted = Glm.Fit(family, rows with { Predictors = [[.. rows.Predictors[0].Select(a => a + 1e6)], rows.Predictors[1]] });

            Assert.Equal(plain.Slopes[1], 1e-5 * awkward.Slopes[1], 1e-8);
            Assert.Equal(plain.StandardError(2), 1e-5 * awkward.StandardError(2), 1e-8);
            Assert.Equal(plain.Slopes[0], shifted.Slopes[0], 1e-8);
        }
    }

    [Fact]
    public void Fit_CollinearPredictors_NamesThemAndFitsTheRest()
    {
        var rows = Simulated(50);
        double[] twice = [.. rows.Predictors[0].Select(a => (2 * a) + 1)];

        var fit = Glm.Fit(GlmFamily.Logit, rows with { Predictors = [rows.Predictors[0], twice, rows.Predictors[1]] });

        Assert.Equal(FitStatus.Collinear, fit.Status);
        Assert.Equal([0, 1], fit.Culprits);
        Assert.Equal(0, fit.Slopes[1]);
        Assert.Equal(Glm.Fit(GlmFamily.Logit, rows).Slopes[1], fit.Slopes[2], 1e-10);
        Assert.Contains("a, twice", Assert.Throws<NoAnswerException>(() => fit.Require("It", ["a", "twice", "b"])).Message);
    }

    [Theory]
    [InlineData(20)]
    [InlineData(20_000)]
    public void Fit_OneRowSetApart_IsSeparatedByThatTermAlone(int count)
    {
        foreach (var family in Families.Skip(1))
        {
            var rows = For(family, Simulated(count));
            var alone = new double[count];
            (alone[1], rows.Response[1]) = (1, 0);

            var fit = Glm.Fit(family, rows with { Predictors = [rows.Predictors[0], alone, rows.Predictors[1]] });

            Assert.Equal(FitStatus.Separated, fit.Status);
            Assert.Equal([1], fit.Culprits);
        }
    }

    [Fact]
    public void Fit_TellsSeparationFromTheLeastOverlap()
    {
        double[][] ages = [[1, 2, 3, 4, 4.001, 6, 7, 8]];
        foreach (var family in Families[2..5])
        {
            Assert.Equal(FitStatus.Separated, Glm.Fit(family, new GlmRows(ages, [0, 0, 0, 0, 1, 1, 1, 1])).Status);
            Assert.Equal(FitStatus.Separated, Glm.Fit(family, new GlmRows(ages, [0, 0, 0, 0.5, 1, 1, 1, 1])).Status);
            Assert.Equal(FitStatus.Separated, Glm.Fit(family, new GlmRows(ages, [1, 1, 1, 1, 1, 1, 1, 1])).Status);
            Assert.Equal(FitStatus.Converged, Glm.Fit(family, new GlmRows(ages, [0, 0, 0, 1, 0, 1, 1, 1])).Status);
        }
    }

    private static GlmRows For(GlmFamily family, GlmRows rows) => family.Link < GlmLink.Logit ? rows with { Trials = null } : rows;

    private static GlmRows Simulated(int count)
    {
        var random = StreamKey.For(1, "glm").StreamAt(0);
        double[] Column(Func<int, double> value) => [.. Enumerable.Range(0, count).Select(value)];
        var a = Column(_ => random.Normal());
        var b = Column(row => a[row] + random.Uniform());
        var successes = Column(row => random.Binomial(20, GlmFamily.Logit.Mean((0.9 * a[row]) - (0.4 * b[row]))));
        return new GlmRows([a, b], successes)
        {
            Trials = Column(_ => 20),
            Weights = Column(row => row % 3),
            Offset = Column(_ => random.Uniform() / 4),
        };
    }
}
