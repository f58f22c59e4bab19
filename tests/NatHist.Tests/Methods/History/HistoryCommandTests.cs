using NatHist.Tests.Support;

namespace NatHist.Tests.Methods.History;

public sealed class HistoryCommandTests : IDisposable
{
    private const string Truth = "onset_mean=66,onset_mean.region:south=-5,onset_sd=9,rate=0.6,susceptible_logit=-1.2," +
        "susceptible_logit.region:south=0.3";

    private const string Groups = """
        region,size,screen_detected,symptomatic,median_age_screen,median_age_symptoms
        south,6000,1,1,60,60
        north,14000,1,1,60,60
        """;

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Summarize_CountsAndTakesMediansByGroup()
    {
        var cohort = _folder.Write("cohort.csv", """
            Entry Age,exit_age,outcome,smoker
            50,60,screen,yes
            50,63,SCREEN,Yes
            51,70,symptoms,yes
            52,64,none,yes
            53,66,none,no
            """);

        var run = await Cli.Json("history", "summarize", cohort, "--covariates", "smoker");

        var smokers = run.Row("summaries", "smoker", "1");
        Assert.Equal([4, 2, 1, 0.75, 1.0 / 3, 61.5, 70], smokers.EnumerateObject().Skip(1).Select(cell => cell.Value.GetDouble()));
        Assert.Equal(double.NaN, run.Row("summaries", "smoker", "0").Number("median_age_screen"));
    }

    [Fact]
    public async Task Simulate_WritesACohortAndSummariesThatReadBack()
    {
        var simulated = await SimulateCohort("--size", "5001");
        string[] options = ["--covariates", "region"];

        var fromCohort = await Cli.Json(["history", "summarize", _folder.PathOf("out/cohort.csv"), .. options]);
        var fromTable = await Cli.Json(["history", "summarize", _folder.PathOf("out/summaries.csv"), .. options]);

        Assert.Equal([3501, 1500], simulated.Rows("summaries").Select(row => row.Number("size")));
        Assert.Equal(
            simulated.Rows("summaries").Select(row => row.GetRawText()), fromCohort.Rows("summaries").Select(row => row.GetRawText()));
        Assert.Equal(fromCohort.TablesText, fromTable.TablesText);
    }

    [Theory]
    [InlineData("women")]
    [InlineData("law")]
    public async Task Simulate_FromACohort_RebuildsItsDesign(string engine)
    {
        await SimulateCohort("--size", "100000");
        string[] model = ["--covariates", "region", "--model", "gamma+constant", "--at", Truth, "--replicates", "50", "--engine", engine];

        var known =
            await Cli.Json(["history", "simulate", _folder.PathOf("out/summaries.csv"), "--design", Repository.MilanDesign, .. model]);
        var rebuilt = await Cli.Json(["history", "simulate", _folder.PathOf("out/cohort.csv"), "--design", ScreeningOnly(), .. model]);

        // Follow-up taken as observed, not by the reverse Kaplan-Meier estimate, would lower the share by some 0.005.
        var expected = known.Row("summaries", "region", "north");
        var actual = rebuilt.Row("summaries", "region", "north");
        Assert.Equal(expected.Number("diagnosed_share"), actual.Number("diagnosed_share"), 0.001);
        Assert.Equal(expected.Number("median_age_symptoms"), actual.Number("median_age_symptoms"), 0.15);
    }

    [Fact]
    public async Task Abc_FromACohort_RecoversItsParameters()
    {
        await SimulateCohort();

        var run = await Cli.Json(
            "history", "abc", _folder.PathOf("out/cohort.csv"), "--design", ScreeningOnly(), "--covariates", "region",
            "--model", "gamma+constant", "--simulations", "40000", "--rate", "0.025", "--level", "0.99");

        foreach (var pair in Truth.Split(',').Select(text => text.Split('=')))
        {
            var estimate = run.Row("estimates", "term", pair[0]);
            Assert.InRange(NatHist.Core.Text.NumberText.Parse(pair[1]), estimate.Number("lower"), estimate.Number("upper"));
        }

        Assert.InRange(run.Row("estimates", "term", "rate").Number("std_error"), 0.01, 0.2);
    }

    [Fact]
    public async Task Abc_HonoursPriorsFixedValuesAndExtraParameters()
    {
        var run = await Cli.Json(
        [
            "history", "abc", .. Repository.Milan, "--simulations", "4000", "--rate", "0.2", "--cuts", "60", "--fix", "rate_1=1.5",
            "--prior", "onset_sd=uniform:5:6,susceptible_logit=beta:30:210", "--estimate", "indolent", "--out", _folder.PathOf("fit"),
        ]);

        var spread = run.Row("estimates", "term", "onset_sd");
        Assert.InRange(spread.Number("quantile_lower"), 5, 6);
        Assert.InRange(spread.Number("quantile_upper"), 5, 6);
        Assert.Equal(1.5, run.Row("estimates", "term", "rate_1").Number("estimate"));
        Assert.Equal(double.NaN, run.Row("estimates", "term", "rate_1").Number("std_error"));
        Assert.InRange(run.Row("estimates", "term", "indolent").Number("estimate"), 0, 0.3);
        Assert.InRange(run.Row("estimates", "term", "susceptible_logit").Number("estimate"), -2.6, -1.3);
        Assert.DoesNotContain(run.Rows("estimates"), row => row.GetProperty("term").GetString() is "sensitivity" or "rate_3");
        Assert.EndsWith("indolent,weight", File.ReadLines(_folder.PathOf("fit/posterior.csv")).First(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Abc_WarnsOfUndefinedAndOutlyingSummaries()
    {
        var table = _folder.Write("table.csv", "size,screen_detected,symptomatic,median_age_screen,median_age_symptoms\n900,0,30,,99\n");

        var run =
            await Cli.Json("history", "abc", table, "--design", Repository.MilanDesign, "--simulations", "3000", "--method", "rejection");

        Assert.Contains(run.Warnings, warning => warning.Contains("undefined") && warning.Contains("median_age_screen"));
        Assert.Contains(run.Warnings, warning => warning.Contains("outside") && warning.Contains("median_age_symptoms"));
        Assert.Equal(3, run.Rows("scales").Length);
    }

    private string ScreeningOnly() =>
        _folder.Write("screening.toml", "[screening]\nfirst_age = 50\nlast_age = 74\ninterval = 2\nadherence = 0.6\n");

    private Task<RunOutcome> SimulateCohort(params string[] options) => Cli.Json(
    [
        "history", "simulate", _folder.Write("groups.csv", Groups), "--design", Repository.MilanDesign, "--covariates", "region",
        "--model", "gamma+constant", "--at", Truth, "--out", _folder.PathOf("out"), .. options,
    ]);
}
