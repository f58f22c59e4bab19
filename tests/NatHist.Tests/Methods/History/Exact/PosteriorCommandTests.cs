using NatHist.Tests.Support;

namespace NatHist.Tests.Methods.History.Exact;

public sealed class PosteriorCommandTests : IDisposable
{
    private const string Header = "size,screen_detected,symptomatic,median_age_screen,median_age_symptoms\n";
    private const string Row = "20000,301,410,63.52,66.18\n";

    private static readonly string[] Quick = ["--model", "normal+constant", "--effective-size", "200"];

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Milan_ShowsTheEffectOfFamilyHistory_AndFeedsPolicies()
    {
        var run = await Cli.Json(["history", "posterior", .. Repository.Milan, "--effective-size", "300", "--out", _folder.PathOf("fit")]);
        var policies = await Cli.Json(
            "history", "policies", Repository.MilanData, "--from", _folder.PathOf("fit"), "--policies", "50-69/2/0.6", "--draws", "20",
            "--size", "20000");

        var effect = run.Row("estimates", "term", "susceptible_logit.family_history");
        Assert.Empty(run.Warnings);
        Assert.Equal(0.10, effect.Number("quantile_lower"), 0.025);
        Assert.Equal(0.27, effect.Number("quantile_upper"), 0.025);
        Assert.All(run.Rows("estimates"), row => Assert.True(row.Number("effective_size") >= 300 && row.Number("r_hat") < 1.05));
        Assert.Equal(32, run.Rows("check").Length);
        var policy = Assert.Single(policies.Rows("policies"));
        Assert.InRange(policy.Number("screen_share"), policy.Number("screen_share_lower"), policy.Number("screen_share_upper"));
    }

    [Fact]
    public async Task Cohort_HasItsPosteriorAtTheMaximumOfTheLikelihood_OnASiloToo()
    {
        string[] data = [await Cohort(700), "--model", "normal+constant", "--fix", "onset_sd=8"];
        string[] job = ["history", "posterior", .. data, "--effective-size", "100"];

        var run = await Cli.Json(job);
        var maximum = await Cli.Json(["history", "mle", .. data]);

        foreach (var term in new[] { "onset_mean", "rate" })
        {
            var error = maximum.Row("estimates", "term", term).Number("std_error");
            var estimate = maximum.Row("estimates", "term", term).Number("estimate");
            Assert.Equal(estimate, run.Row("estimates", "term", term).Number("median"), error);
            Assert.Equal(error, run.Row("estimates", "term", term).Number("std_error"), 0.25 * error);
        }

        Assert.Equal(double.NaN, run.Row("estimates", "term", "onset_sd").Number("r_hat"));
        Assert.False(run.Document.GetProperty("tables").TryGetProperty("check", out _));
        Assert.Equal(run.TablesText, (await Cli.Json([.. job, "--workers", "2"])).TablesText);
    }

    [Fact]
    public async Task Cohort_WithAContinuousCovariate_IsShownAtItsAverage()
    {
        var lines = File.ReadAllLines(await Cohort(300));
        var scored = lines.Select((line, i) => i == 0 ? $"{line},x" : $"{line},{i / 300.0}");
        var cohort = _folder.Write("scored.csv", string.Join('\n', scored));

        var run = await Cli.Json(
            "history", "posterior", cohort, "--covariates", "x", "--model", "normal+constant", "--effective-size", "50",
            "--fix", "onset_sd=8,rate=0.5,onset_mean.x=0");

        Assert.Equal(301 / 600.0, run.Row("groups", "quantity", "onset_mean").Number("x"), 1e-5);
    }

    [Fact]
    public async Task Choose_ComparesTheMarginalLikelihoodsOfThePosteriors_OnASiloToo()
    {
        string[] job =
        [
            "history", "choose", .. Table(Row), "--method", "exact", "--models", "normal+constant,gamma+constant",
            "--effective-size", "200", "--model-prior", "normal+constant=1,gamma+constant=3",
        ];

        var run = await Cli.Json(job);
        var alone = (await Cli.Json(["history", "posterior", .. Table(Row), .. Quick, "--seed", "2"])).Rows("fit")[0];

        var (normal, gamma) = (run.Row("models", "model", "normal+constant"), run.Row("models", "model", "gamma+constant"));
        var factor = Math.Exp(normal.Number("log_marginal_likelihood") - gamma.Number("log_marginal_likelihood"));
        var error = double.Hypot(alone.Number("monte_carlo_error"), normal.Number("monte_carlo_error"));
        Assert.Equal(alone.Number("log_marginal_likelihood"), normal.Number("log_marginal_likelihood"), 4 * error);
        Assert.Equal(factor / (factor + 3), normal.Number("probability"), 1e-12);
        Assert.Equal(factor, run.Row("bayes_factors", "model", "normal+constant").Number("bayes_factor"), 1e-12);
        Assert.Equal(run.TablesText, (await Cli.Json([.. job, "--workers", "2"])).TablesText);
    }

    [Fact]
    public async Task Table_WithAnOnsetTooNarrowForTheLattice_Warns()
    {
        var run = await Cli.Json(
        [
            "history", "posterior", .. Table("900,5,9,63.52,64.18\n"), "--model", "normal+constant", "--effective-size", "50",
            "--fix", "onset_sd=0.01,onset_mean=62,rate=3",
        ]);

        Assert.Contains(run.Warnings, warning => warning.Contains("approximate", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Table_ThatTheModelCannotReproduce_Warns()
    {
        var run = await Cli.Json(
        [
            "history", "posterior", .. Table("20000,301,410,55.52,71.18\n"), "--model", "normal+constant", "--effective-size", "50",
            "--fix", "onset_sd=9,rate=0.5",
        ]);

        Assert.Contains("cannot reproduce median_age_screen", Assert.Single(run.Warnings));
    }

    [Theory]
    [InlineData("900,5,9,80.5,66.2\n", "", 2, "median_age_screen", "80.5")]
    [InlineData("900,5,8,60.5,99.2\n", "", 2, "median_age_symptoms", "99.2")]
    [InlineData("900,0,0,,\n", "", 3, "no diagnosis", "--where")]
    [InlineData(Row, "--fix sensitivity=0", 3, "any chance", "--fix")]
    [InlineData(Row, "--effective-size 3", 2, "--effective-size", "50")]
    public async Task Table_ThatCannotBeFitted_IsRefused(string row, string options, int status, string cause, string detail)
    {
        var run = await Cli.Run(["history", "posterior", .. Table(row), .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

        run.AssertRefused(status, cause, detail);
    }

    [Theory]
    [InlineData("posterior", "--design FILE is needed")]
    [InlineData("choose", "--design FILE is needed")]
    [InlineData("choose --method exact", "--design FILE is needed")]
    [InlineData("choose --method exact --engine law", "--engine has no meaning")]
    public async Task Options_ThatDoNotGoTogether_AreRefused(string command, string message) =>
        (await Cli.Run(["history", .. command.Split(' '), Table(Row)[0]])).AssertRefused(2, message);

    private string[] Table(string row) => [_folder.Write("table.csv", Header + row), "--design", Repository.MilanDesign];

    private async Task<string> Cohort(int women)
    {
        var run = await Cli.Run(
        [
            "history", "simulate", .. Table(Row), "--model", "normal+constant", "--size", $"{women}", "--out", _folder.PathOf("women"),
            "--at", "onset_mean=64,onset_sd=8,rate=0.5,susceptible_logit=-1",
        ]);
        Assert.True(run.Status == 0, run.Error);
        return _folder.PathOf("women/cohort.csv");
    }
}
