using NatHist.Tests.Support;

namespace NatHist.Tests.Methods.History.Law;

public sealed class EngineTests : IDisposable
{
    private const string At = "onset_mean=66,onset_sd=9,rate=0.6,susceptible_logit=-1.2";

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(30)]
    [InlineData(3_000)]
    public async Task Simulate_GivesTheSameMeansAndSpreads_ByEitherEngine(int size)
    {
        string[] options = ["--at", At, "--size", $"{size}", "--replicates", "10000", "--engine"];

        var byWomen = await Simulate([.. options, "women"]);
        var byLaw = await Simulate([.. options, "law"]);

        foreach (var summary in new[] { "diagnosed_share", "symptomatic_share", "median_age_screen", "median_age_symptoms" })
        {
            var spread = byWomen.Rows("summaries_sd")[0].Number(summary);
            Assert.Equal(byWomen.Rows("summaries")[0].Number(summary), byLaw.Rows("summaries")[0].Number(summary), 0.06 * spread);
            Assert.Equal(spread, byLaw.Rows("summaries_sd")[0].Number(summary), 0.04 * spread);
        }
    }

    [Theory]
    [InlineData(At, "--replicates 5", "law")]
    [InlineData(At, "--replicates 5 --engine women", "women")]
    [InlineData(At, "--replicates 1", "women")]
    [InlineData(At, "--engine law --size 150000000", "law")]
    [InlineData("onset_mean=66,onset_sd=0.01,rate=0.6,susceptible_logit=-1.2", "--replicates 5", "women")]
    public async Task Simulate_RecordsItsEngine(string at, string options, string engine) =>
        Assert.Equal(engine, EngineOf(await Simulate(["--at", at, .. options.Split(' ')])));

    [Fact]
    public async Task Simulate_SaysWhenTheLawHadToGiveWay()
    {
        var run = await Simulate("--at", At.Replace("onset_sd=9", "onset_sd=0.01"), "--replicates", "5", "--engine", "law");

        Assert.Equal("women", EngineOf(run));
        Assert.Contains("onset_sd", Assert.Single(run.Warnings));
    }

    [Fact]
    public async Task Abc_SaysWhenTheLawHadToGiveWay()
    {
        var run = await Cli.Json(
            ["history", "abc", .. Study(2_000), "--fix", "onset_sd=0.1", "--simulations", "600", "--rate", "0.5", "--engine", "law"]);

        Assert.Equal("women", EngineOf(run));
        Assert.Contains(run.Warnings, warning => warning.StartsWith("Women were simulated", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(500, "abc --model beta+weibull", "women")]
    [InlineData(50_000, "abc", "law")]
    [InlineData(50_000, "abc --engine women", "women")]
    [InlineData(50_000, "choose --models normal+constant,gamma+weibull", "law")]
    public async Task Default_IsTheFasterEngine(int size, string command, string engine)
    {
        string[] words = command.Split(' ');

        var run = await Cli.Json(["history", words[0], .. Study(size), .. words[1..], "--simulations", "600", "--rate", "0.5"]);

        Assert.Equal(engine, EngineOf(run));
    }

    [Fact]
    public async Task Metric2_RefusesTheLaw()
    {
        var cohort = _folder.Write("cohort.csv", "entry_age,exit_age,outcome\n50,60,screen\n51,70,symptoms\n52,64,none\n");

        var run = await Cli.Run("history", "abc", cohort, "--design", Repository.MilanDesign, "--metric", "2", "--engine", "law");

        run.AssertRefused(2, "--metric 2", "--engine");
    }

    [Fact]
    public async Task Abc_GivesTheSameBytesOnASilo()
    {
        string[] job = ["history", "abc", .. Study(50_000), "--simulations", "2000", "--rate", "0.2", "--engine", "law"];

        Assert.Equal((await Cli.Json(job)).TablesText, (await Cli.Json([.. job, "--workers", "2"])).TablesText);
    }

    private static string? EngineOf(RunOutcome run) => run.Rows("fit")[0].GetProperty("engine").GetString();

    private string[] Study(int size) =>
    [
        _folder.Write("table.csv", $"size,screen_detected,symptomatic,median_age_screen,median_age_symptoms\n{size},11,23,63.1,66.4\n"),
        "--design",
        Repository.MilanDesign,
    ];

    private Task<RunOutcome> Simulate(params string[] options) =>
        Cli.Json(["history", "simulate", .. Study(5_000), "--model", "gamma+constant", .. options]);
}
