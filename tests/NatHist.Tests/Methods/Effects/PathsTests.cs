using NatHist.Core.Numerics;
using NatHist.Core.Text;
using NatHist.Tests.Support;

namespace NatHist.Tests.Methods.Effects;

public sealed class PathsTests : IDisposable
{
    private const string Survival = "--time exit --event died --entry entry";

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("--mediators m1")]
    [InlineData("--mediators m1,m2,m3")]
    [InlineData("--mediators m3,m1,b1,m2 --mediator-model linear --ordered")]
    public async Task Total_OfLinearModels_IsTheMarginalCoefficient(string mediators)
    {
        for (var seed = 0; seed < 5; seed++)
        {
            var path = Cohort.Write(_folder, rows: 50, seed);
            var paths = await Cohort.Run("paths", path, $"--outcome weight --exposure x,site --adjust age {mediators} --bootstrap 0");
            var alone = await Cohort.Run("regress", path, "--outcome weight --terms x,site,age");

            string[] exposures = ["x", "site:b", "site:c"];
            Cohort.AssertClose(
                exposures.Select(term => alone.Cell("estimates", "estimate", term)),
                exposures.Select(term => paths.Cell("estimates", "estimate", term, "total")),
                1e-12);
        }
    }

    [Theory]
    [InlineData("--outcome weight --mediators b1,visits --mediator-model logistic,poisson")]
    [InlineData("--outcome ill --mediators m1,b1")]
    [InlineData("--outcome ill --model probit --mediators b1,b2 --ordered")]
    [InlineData("--outcome cases --model poisson --mediators m1,m2 --ordered")]
    [InlineData(Survival + " --mediators m1,m2 --times 5")]
    [InlineData(Survival + " --model exponential --mediators b1 --times 5")]
    public async Task ShiftingOrRescalingACovariate_ChangesNoEffect(string options)
    {
        async Task<double[]> Effects(Func<double, double> age)
        {
            var run = await Cohort.Run("paths", Cohort.Write(_folder, age: age), $"{options} --exposure x --adjust age --bootstrap 10");
            return
            [
                .. run.Column("estimates", "estimate"), .. run.Column("estimates", "std_error"),
                run.Cell("marginal", "estimate", "x", "exact"),
                .. run.Column("curve", options.Contains("--times") ? "survival" : "mean"), .. run.Column("mixing", "variance"),
            ];
        }

        var plain = await Effects(age => age);
        Assert.All(plain, value => Assert.True(double.IsFinite(value)));
        Cohort.AssertClose(plain, await Effects(age => age + 1e6), 1e-8);
        Cohort.AssertClose(plain, await Effects(age => age * -1e-7), 1e-8);
    }

    [Fact]
    public async Task Effects_RecoverThoseOfTheSimulation_WithinTheirBootstrapErrors()
    {
        const string Options = "--outcome ill --exposure x --mediators m1,m2 --ordered --adjust age --bootstrap 30";
        Dictionary<string, double> truths = new() { ["direct"] = 0.4, ["via:m1"] = 0.4, ["via:m2"] = 0.09, ["via:m1>m2"] = 0.12 };
        var runs = new List<RunOutcome>();
        for (var seed = 0; seed < 30; seed++)
        {
            runs.Add(await Cohort.Run("paths", Cohort.Write(_folder, rows: 1_000, seed), Options));
        }

        foreach (var (term, truth) in truths)
        {
            var estimates = Moments.Of([.. runs.Select(run => run.Cell("estimates", "estimate", term))]);
            var error = runs.Average(run => run.Cell("estimates", "std_error", term));

            Assert.Equal(truth, estimates.Mean, 3 * error / Math.Sqrt(runs.Count));
            Assert.InRange(estimates.StandardDeviation / error, 0.65, 1.4);
        }
    }

    [Fact]
    public async Task Count_ActsAsRepeatedRows_InTiesCurvesAndTheBootstrap()
    {
        const string Options = Survival + " --exposure age --mediators m1,b1 --adjust site --times 2,9 --bootstrap 20";
        var counted = await Cohort.Run("paths", Cohort.Write(_folder), $"{Options} --count people");
        var repeated = await Cohort.Run("paths", Cohort.Write(_folder, repeated: true), Options);

        string[] compared = ["estimates.lower", "marginal.std_error", "coefficients.std_error", "fit.n", "curve.value", "curve.survival"];
        foreach (var name in compared)
        {
            var parts = name.Split('.');
            Cohort.AssertClose(repeated.Column(parts[0], parts[1]), counted.Column(parts[0], parts[1]), 1e-9);
        }
    }

    [Fact]
    public async Task Bootstrap_LackingALevel_FailsOnlyIfItIsTheExposures()
    {
        // One subject alone is at the baseline level of site.
        var lines = File.ReadAllLines(Cohort.Write(_folder, rows: 80));
        lines[1] = string.Join(',', lines[1].Split(',').Select((cell, column) => column == 2 ? "A" : cell));
        var path = _folder.Write("rare.csv", string.Join('\n', lines));

        var adjusted = await Cohort.Run("paths", path, "--outcome weight --exposure x --adjust site --mediators m1 --bootstrap 200");
        var exposed = await Cohort.Run("paths", path, "--outcome weight --exposure site --mediators m1 --bootstrap 200");

        Assert.Equal(0, adjusted.Cell("mixing", "bootstrap_failed"));
        Assert.InRange(exposed.Cell("mixing", "bootstrap_failed"), 50, 100);
        Assert.Contains(exposed.Warnings, warning => warning.Contains("failed"));
    }

    [Theory]
    [InlineData("--outcome ill", "logistic", "--mediators b1,b2 --ordered", "")]
    [InlineData(
        Survival + " --model exponential", "exponential", "--mediators visits --mediator-model poisson", " --mediator-model poisson")]
    public async Task Formula_OfTheFittedCoefficients_GivesTheSameEffects(string response, string model, string mediators, string kinds)
    {
        var shared = $"--exposure x --at x=0.5,age=60,site:b=0,site:c=1{(model == "exponential" ? " --times 0,3" : "")}";
        var fitted = await Cohort.Run("paths", Cohort.Write(_folder), $"{response} {mediators} --adjust age,site --bootstrap 0 {shared}");
        var rows = fitted.Rows("coefficients")
            .Select(row => $"{row.GetProperty("model")},{row.GetProperty("term")},{row.Number("estimate")}")
            .Where(line => !line.StartsWith("marginal", StringComparison.Ordinal));
        var path = _folder.Write("published.csv", string.Join('\n', rows.Reverse().Prepend("model,term,estimate")));

        var published = await Cohort.Run("formula", path, $"--model {model}{kinds} {shared}");

        double[] Exact(RunOutcome run) =>
        [
            .. run.Column("estimates", "estimate"), run.Cell("marginal", "estimate", "age", "exact"),
            .. run.Rows("curve").Where(row => row.GetProperty("method").GetString() == "exact")
                .Select(row => row.Number(model == "exponential" ? "hazard" : "mean")),
        ];
        Cohort.AssertClose(Exact(fitted), Exact(published), 1e-9);
    }

    [Fact]
    public async Task At_TakesAFactorsLevel()
    {
        const string Options = "--outcome ill --exposure x --mediators b1 --adjust site --bootstrap 0 --at";
        var path = Cohort.Write(_folder);

        Assert.Equal(
            (await Cohort.Run("paths", path, $"{Options} site:b=0,site:c=1")).TablesText,
            (await Cohort.Run("paths", path, $"{Options} site=c")).TablesText);
    }

    [Theory]
    [InlineData("paths", Survival + " --exposure site --mediators m1,b1 --bootstrap 8")]
    [InlineData("paths", Survival + " --model exponential --exposure x --mediators m1 --bootstrap 8 --count people")]
    [InlineData("regress", "--outcome grade --model ordinal --terms x")]
    [InlineData("regress", Survival + " --terms x,age")]
    [InlineData("pairs", "--first b1 --second b2")]
    public async Task OnASilo_GivesTheSameBytes(string verb, string options)
    {
        var path = Cohort.Write(_folder);

        Assert.Equal(
            (await Cohort.Run(verb, path, options)).TablesText, (await Cohort.Run(verb, path, $"{options} --workers 2")).TablesText);
    }

    [Fact]
    public async Task Report_DrawsThePathsWithTheirCoefficients_AndStatesTheAssumptions()
    {
        var options = $"{Survival} --exposure x --mediators m1,m2 --ordered --bootstrap 0".Split(' ');
        var run = await Cli.Json(["effects", "paths", Cohort.Write(_folder), .. options, "--out", _folder.PathOf("out")]);

        var report = File.ReadAllText(_folder.PathOf("out/report.html"));
        Assert.Contains($">{NumberText.Rounded(run.Cell("coefficients", "estimate", "mediator:m2", "m1"))}</text>", report);
        Assert.All(
            ["Path diagram", "no unmeasured confounding", "Marginal survival", "gamma quantile"], words => Assert.Contains(words, report));
    }

    [Theory]
    [InlineData("--exposure x --mediators m1 --adjust m1", "two roles")]
    [InlineData("--exposure x --mediators m1 --where x=1", "constant")]
    [InlineData("--exposure x --mediators m1 --at m1=2", "'m1'")]
    [InlineData("--exposure x --mediators m1,b1 --ordered", "all linear")]
    [InlineData("--exposure x --mediators m1 --mediator-model cox", "linear, logistic and poisson")]
    [InlineData("--exposure x --mediators m1,m2,m3 --mediator-model linear,linear", "one for each")]
    [InlineData("--exposure x --mediators site", "--positive site=CODE")]
    [InlineData("--exposure site --mediators m1 --values z", "'z'")]
    [InlineData("--exposure x --mediators m1 --times 1", "--times")]
    [InlineData("--exposure x --mediators m1 --model ordinal", "effects regress")]
    public async Task Paths_BadInput_IsRefused(string options, string words) =>
        (await Cohort.Run("paths", Cohort.Write(_folder, rows: 60), $"--outcome ill {options}")).AssertRefused(2, words);

    [Theory]
    [InlineData("mediator:n,x,1", "no coefficient in the outcome model")]
    [InlineData("mediator:m,sd,-1", "negative")]
    [InlineData("mediator:m,x,2", "twice")]
    [InlineData("exposure,x,2", "not a model")]
    [InlineData("outcome,n,1\nmediator:n,m,1\nmediator:m,n,1", "circle")]
    [InlineData("outcome,n,1\nmediator:n,m,1\nmediator:m,sd,1", "all linear")]
    public async Task Formula_BadInput_IsRefused(string rows, string words)
    {
        var path = _folder.Write("published.csv", $"model,term,estimate\noutcome,x,1\noutcome,m,1\nmediator:m,x,1\n{rows}\n");

        (await Cohort.Run("formula", path, "--model logistic --exposure x")).AssertRefused(2, words);
    }
}
