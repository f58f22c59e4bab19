using NatHist.Core.Compute;
using NatHist.Core.Randomness;
using NatHist.Methods.Effects.Cox;
using NatHist.Methods.Effects.Models;
using NatHist.Tests.Support;

namespace NatHist.Tests.Methods.Effects;

public sealed class RegressTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    private static InProcessCompute Compute => new(TestContext.Current.CancellationToken);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task EveryModel_AgreesWithR_WithCountsFactorsAndProducts()
    {
        var path = Cohort.Write(_folder);
        string[] responses =
        [
            "--outcome weight", "--outcome ill", "--outcome ill --model probit", "--outcome cases --model poisson",
            "--time exit --event died --model exponential --entry entry", "--outcome grade --model ordinal",
            "--time exit --event died", "--time exit --event died --entry entry", "--time exit --event died --entry entry --ties breslow",
        ];
        var expected = await Tools.RunR(
            $$"""
            library(survival)
            d <- read.csv(r"({{path}})"); d <- d[rep(seq_len(nrow(d)), d$people), ]
            X <- with(d, cbind(x, m1, site == "a", site == "c", x * m1)); colnames(X) <- letters[1:5]; d <- cbind(d, X)
            on <- function(response) as.formula(paste(response, "~ a + b + c + d + e"))
            report <- function(fit, estimates = coef(fit), null = logLik(update(fit, . ~ 1)), constant = 0)
              show(estimates, sqrt(diag(vcov(fit))), AIC(fit) + 2 * constant, 2 * (logLik(fit) - null))
            tight <- list(epsilon = 1e-14, maxit = 100)
            report(lm(on("weight"), d))
            report(glm(on("ill"), binomial, d, control = tight))
            report(glm(on("ill"), binomial("probit"), d, control = tight))
            report(glm(on("cases"), poisson, d, control = tight))
            report(glm(on("died"), poisson, d, offset = log(exit - entry), control = tight),
                constant = with(d, sum(died * log(exit - entry))))
            fit <- MASS::polr(on("factor(grade)"), d, Hess = TRUE, control = list(reltol = 1e-14))
            report(fit, c(coef(fit), fit$zeta))
            for (fit in list(coxph(on("Surv(exit, died)"), d), coxph(on("Surv(entry, exit, died)"), d),
                             coxph(on("Surv(entry, exit, died)"), d, ties = "breslow"))) {
              report(fit, null = fit$loglik[1]); show(cox.zph(fit)$table[, "chisq"])
            }
            """,
            "survival",
            "MASS");

        var found = new List<double>();
        foreach (var response in responses)
        {
            var run = await Cohort.Run("regress", path, $"{response} --terms x,m1,site,x*m1 --reference site=b --count people");
            found.AddRange([.. run.Column("estimates", "estimate"), .. run.Column("estimates", "std_error"), .. run.Column("fit", "aic")]);
            found.AddRange(run.Column("tests", "statistic"));
        }

        Cohort.AssertClose(expected, found, 2e-6);
    }

    [Fact]
    public async Task Cox_ResidualsAndBaseline_AgreeWithR()
    {
        var data = Survival(seed: 1, rows: 80, Ties.Efron, isLate: true);
        var expected = await Tools.RunR(
            $$"""
            library(survival)
            a <- {{Tools.AsRVector(data.Predictors[0])}}; b <- {{Tools.AsRVector(data.Predictors[1])}}
            y <- Surv({{Tools.AsRVector(data.Entries!)}}, {{Tools.AsRVector(data.Exits)}}, {{Tools.AsRVector(data.Response.Values)}})
            fit <- coxph(y ~ a + b)
            show(sort(residuals(fit, "scaledsch")[, 2]))
            curve <- survfit(fit, newdata = data.frame(a = 0, b = 0), ctype = 1)
            show(curve$cumhaz[curve$n.event > 0])
            """,
            "survival");

        var cox = await CoxModel.Of(CoxRows.Of(data.Response, data.Predictors, [.. data.Exits.Select(_ => 1.0)]), Ties.Efron, Compute);
        using var scaled = new ScaledResiduals(cox);
        var residuals = new double[scaled.Times.Length];
        scaled.Write(1, residuals);

        var (hazard, centre) = cox.Baseline();
        Cohort.AssertClose(expected, [.. residuals.Order(), .. hazard.Values.Select(h => h / Math.Exp(centre))], 1e-6);
    }

    [Fact]
    public async Task Cox_OverManyShards_AgreesWithOne_WithTiesAndLateEntry()
    {
        for (var seed = 0; seed < 40; seed++)
        {
            var ties = seed % 4 == 0 ? Ties.Breslow : Ties.Efron;
            var data = Survival(seed, rows: 40 + (5 * seed), ties, isLate: seed % 3 > 0);
            async Task<double[]> Summary(int shardSize)
            {
                var rows = CoxRows.Of(data.Response, data.Predictors, [.. data.Exits.Select((_, row) => 1.0 + (row % 2))]);
                var cox = await CoxModel.Of(rows with { ShardSize = shardSize }, ties, Compute);
                var tests = await ProportionalHazards.Tests(cox, ["a", "b"]);
                return [.. cox.Fit.Coefficients, cox.Fit.StandardError(1), cox.Fit.LogLikelihood, .. tests.Select(test => test.Statistic)];
            }

            var whole = await Summary(int.MaxValue);
            Assert.All(whole, value => Assert.True(double.IsFinite(value)));
            Cohort.AssertClose(whole, await Summary(1 + (seed % 5)), 1e-9);
        }
    }

    [Fact]
    public async Task Cox_BySpans_AgreesWithRunningSums()
    {
        for (var seed = 0; seed < 10; seed++)
        {
            var data = Survival(seed, rows: 40 + (30 * seed), seed % 2 == 0 ? Ties.Breslow : Ties.Efron, isLate: true);
            async Task<double[]> Summary(bool withEnds)
            {
                var rows = CoxRows.Of(data.Response, data.Predictors, [.. data.Exits.Select((_, row) => 1.0 + (row % 2))], withEnds);
                var cox = await CoxModel.Of(rows, data.Response.Ties, Compute);
                using var scaled = new ScaledResiduals(cox);
                var residuals = new double[scaled.Times.Length];
                scaled.Write(0, residuals);
                var tests = (await ProportionalHazards.Tests(cox, ["a", "b"])).Select(test => test.Statistic);
                var hazards = cox.Baseline().CumulativeHazard.Values;
                return [.. cox.Fit.Coefficients, cox.Fit.StandardError(1), .. tests, .. residuals, .. hazards];
            }

            Cohort.AssertClose(await Summary(withEnds: false), await Summary(withEnds: true), 1e-9);
        }
    }

    [Theory]
    [InlineData(25)]
    [InlineData(60)]
    public async Task Cox_WithLateEntry_IsUnmovedByAShiftBetweenPeriodsThatShareNoRiskSet(double shift)
    {
        Task<RunOutcome> Fit(double by)
        {
            var random = StreamKey.For(1, "periods").StreamAt(0);
            string Line(int period, double x) =>
                $"{period},{period + (1 / (1 + (Math.Exp(x) / random.Exponential())))},1,{x + (by * period)}";

            var lines = Enumerable.Range(0, 100).Select(row => Line(row % 2, random.Normal()));
            var path = _folder.Write($"periods-{by}.csv", string.Join('\n', lines.Prepend("start,t,d,x")));
            return Cohort.Run("regress", path, "--entry start --time t --event d --terms x");
        }

        var (plain, shifted) = (await Fit(0), await Fit(shift));

        Assert.All(
            ["estimate", "std_error"],
            column => Cohort.AssertClose(plain.Column("estimates", column), shifted.Column("estimates", column), 1e-9));
    }

    [Theory]
    [InlineData(40, 0.001)]
    [InlineData(5_000, 0.3)]
    [InlineData(100_000, 1)]
    public void Efron_ForManyTies_IsTheSumOverThem(int events, double failing)
    {
        double Sum(Func<double, double, double> term) =>
            Enumerable.Range(0, events).Select(l => (double)l / events).Sum(share => term(share, 1 - (share * failing)));

        var sums = Denominators.ByEfron(events, atRisk: 1, failing);

        Cohort.AssertClose(
            [Sum((_, d) => Math.Log(d)), Sum((_, d) => 1 / d), Sum((f, d) => f / d), Sum((f, d) => f * f / d / d)],
            [sums.Log, sums.Inverse, sums.Shared, sums.SharedSquared],
            1e-11);
    }

    [Theory]
    [InlineData("--terms x", 2, "--outcome")]
    [InlineData("--outcome ill --time exit --terms x", 2, "two responses")]
    [InlineData("--time exit --terms x", 2, "--event")]
    [InlineData("--outcome ill --model cox --terms x", 2, "--time")]
    [InlineData("--outcome ill --terms x,ill", 2, "two roles")]
    [InlineData("--outcome ill --terms x*age,age*x", 2, "twice")]
    [InlineData("--outcome ill --terms x**age", 2, "not a product")]
    [InlineData("--time exit --event grade --terms x", 2, "--positive")]
    [InlineData("--outcome site --terms x", 2, "--positive")]
    [InlineData("--time entry --entry exit --event died --terms x", 2, "not after its entry")]
    [InlineData("--time m1 --event died --terms x", 2, "negative")]
    [InlineData("--outcome weight --model poisson --terms x", 2, "not a count")]
    [InlineData("--outcome ill --terms x --count m1", 2, "not a count")]
    [InlineData("--outcome ill --terms site --reference site=z", 2, "'z'")]
    [InlineData("--outcome ill --terms age --reference age=50", 2, "--factors")]
    [InlineData("--outcome ill --terms x --factors age", 2, "'age'")]
    [InlineData("--outcome ill --terms x,x*x", 3, "collinear terms, which the data cannot tell apart: x, x*x")]
    [InlineData("--outcome ill --terms x,site --where site=a", 3, "site:a does not vary")]
    [InlineData("--time exit --event died --terms x --where died=0", 3, "no events")]
    [InlineData("--outcome ill --terms x --where ill=1", 3, "separation")]
    public async Task BadInput_IsRefused(string options, int status, string words) =>
        (await Cohort.Run("regress", Cohort.Write(_folder, rows: 60), options)).AssertRefused(status, words);

    [Theory]
    [InlineData("--time t --event d --terms noise,spared", "infinity: spared.")]
    [InlineData("--time t --event d --entry start --terms noise,spared", "infinity: spared.")]
    [InlineData("--time t --event d --terms order", "infinity: order.")]
    [InlineData("--time t --event d --model exponential --terms noise,spared", "infinity: spared.")]
    [InlineData("--outcome third --model ordinal --terms order", "infinity: order.")]
    public async Task Separation_IsNamed(string options, string words)
    {
        var lines = Enumerable.Range(1, 300)
            .Select(i => $"{i},{i / 2},{(i % 5 > 0 ? 1 : 0)},{i * 7 % 11},{(i % 10 == 0 ? 1 : 0)},{i},{i / 101}");
        var path = _folder.Write("separated.csv", string.Join('\n', lines.Prepend("t,start,d,noise,spared,order,third")));

        (await Cohort.Run("regress", path, options)).AssertRefused(3, "separation", words);
    }

    private static SurvivalData Survival(long seed, int rows, Ties ties, bool isLate)
    {
        var random = StreamKey.For(seed, "survival").StreamAt(0);
        double[] Column(Func<int, double> value) => [.. Enumerable.Range(0, rows).Select(value)];

        var a = Column(_ => random.Normal());
        var b = Column(row => a[row] + random.Below(3));
        var entries = isLate ? Column(_ => random.Below(6)) : null;
        var exits = Column(row => (entries?[row] ?? 0) + Math.Ceiling(6 * random.Exponential() / Math.Exp(0.5 * a[row])));
        var response = Response.OfSurvival(Model.Cox, exits, Column(_ => random.Chance(0.7) ? 1 : 0), entries, ties);
        return new SurvivalData(response, [a, b], exits, entries);
    }

    private sealed record SurvivalData(Response Response, double[][] Predictors, double[] Exits, double[]? Entries);
}
