using System.Security.Cryptography;
using NatHist.Tests.Support;

namespace NatHist.Tests.Client;

public sealed class CommandLineTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();
    private readonly string _cohort;

    public CommandLineTests() => _cohort = _folder.Write("data/cohort.csv", """
        entry_age,exit_age,outcome,site,year,women
        50,60,screen,a,2001,3
        50,62,none,a,2001,7
        50,64,symptoms,b,2001,2
        50,66,symptoms,b,2002,5
        """);

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("histroy summarize DATA", "'history'")]
    [InlineData("histroy abc DATA", "Did you mean 'history'?")]
    [InlineData("summarize DATA", "Did you mean 'history summarize'?")]
    [InlineData("milan", "nathist example milan")]
    [InlineData("job.toml", "nathist run job.toml")]
    [InlineData("history abc job.toml", "nathist run job.toml")]
    [InlineData("run", "JOB.toml is missing")]
    [InlineData("--json history summarize DATA", "Options come after the command")]
    [InlineData("survival curve DATA", "Name it with --time.")]
    [InlineData("history summarise DATA", "'summarize'")]
    [InlineData("history summarize", "DATA is missing")]
    [InlineData("history summarize absent.csv", "absent.csv does not exist")]
    [InlineData("history summarize --covarites site DATA", "Did you mean --covariates?")]
    [InlineData("history summarize DATA --covariates site year", "commas")]
    [InlineData("history summarize DATA --covariates sight", "'sight'")]
    [InlineData("history summarize DATA --seed 1 --seed 2", "twice")]
    [InlineData("history summarize DATA --seed", "--seed")]
    [InlineData("history summarize DATA --workers 0", "at least 1")]
    [InlineData("history summarize DATA --where site=c", "keeps no row")]
    [InlineData("history abc DATA", "--design FILE is needed")]
    public async Task Mistake_GetsOneMessageAndExit2(string line, string word) =>
        (await Cli.Run([.. line.Split(' ').Select(argument => argument == "DATA" ? _cohort : argument)])).AssertRefused(2, word);

    [Fact]
    public async Task WhereCountAndBy_WorkTogether()
    {
        var run = await Cli.Json("history", "summarize", _cohort, "--where", "year=2001", "--count", "women", "--by", "site");

        Assert.Equal(0.3, run.Row("summaries", "group", "a").Number("diagnosed_share"));
        Assert.Equal(2, run.Row("summaries", "group", "b").Number("size"));
    }

    [Theory]
    [InlineData("1.1 1.10 1.10 1.2", "--by", "site", "1.1:1 1.10:2 1.2:1", 1)]
    [InlineData("1.1 1.10 1.10 1.2", "--where", "site=1.10", ":2", 1)]
    [InlineData("10.0 2.0 2.0 0.50", "--by", "site", "0.5:1 2:2 10:1", 0)]
    public async Task Groups_AreNumbers_UnlessThatWouldMergeTwo(string sites, string flag, string value, string sizes, int warnings)
    {
        // Enough rows to pass the reader's first sample.
        var rows = sites.Split(' ').SelectMany(site => Enumerable.Repeat($"50,60,none,{site}\n", 1_000));
        var cohort = _folder.Write("sites.csv", $"entry_age,exit_age,outcome,site\n{string.Concat(rows)}");

        var run = await Cli.Json("history", "summarize", cohort, flag, value);

        var found = run.Rows("summaries").Select(row => $"{(flag == "--by" ? row.GetProperty("group") : "")}:{row.Number("size") / 1_000}");
        Assert.Equal(sizes, string.Join(' ', found));
        Assert.Equal(warnings, run.Warnings.Count(warning => warning.Contains("'1.1' and '1.10'", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task JobFile_GivesHelpAndCompletionTheOptionsOfItsAnalysis()
    {
        var job = _folder.Write("job.toml", "analysis = \"history rounds\"\n");

        Assert.Contains("--onset-from", (await Cli.Run("run", job, "--help")).Out);
        Assert.Equal("--onset-from", (await Cli.Run("complete", $"nathist run {job} --on")).Out.Trim());
        (await Cli.Run("run", _folder.Root)).AssertRefused(2, "is a folder", "job.toml");
    }

    [Fact]
    public async Task By_WarnsWhenACovariatesFirstLevelShifts()
    {
        var rows = "1a 1b 1c 2b 2c".Split(' ').Select(row => $"50,60,none,{row[0]},{row[1]}\n");
        var cohort = _folder.Write("sites.csv", $"entry_age,exit_age,outcome,site,region\n{string.Concat(rows)}");

        var run = await Cli.Json("history", "summarize", cohort, "--by", "site", "--covariates", "region");

        Assert.Contains("first level of region differs", Assert.Single(run.Warnings));
    }

    [Fact]
    public async Task JobFile_IsRelativeToItselfAndYieldsToFlags()
    {
        var job = _folder.Write("job.toml", """
            analysis = "history summarize"
            data = "data/cohort.csv"
            covariates = ["site"]
            count = "women"
            where = { year = 2002 }
            """);

        var asWritten = await Cli.Json("run", job);
        var overridden = await Cli.Json("run", job, "--where", "year=2001");

        Assert.Equal([5], asWritten.Rows("summaries").Select(row => row.Number("size")));
        Assert.Equal([10, 2], overridden.Rows("summaries").Select(row => row.Number("size")));
    }

    [Fact]
    public async Task JobFile_WithAnUnknownKey_NamesItsLine()
    {
        var job = _folder.Write("job.toml", "analysis = \"history summarize\"\ndata = \"data/cohort.csv\"\ncovariate = \"site\"\n");

        (await Cli.Run("run", job)).AssertRefused(2, "line 3", "'covariates'");
    }

    [Fact]
    public async Task Out_ReceivesEveryFile_AndItsJobRepeatsTheRun()
    {
        string[] job = ["history", "abc", .. Repository.Milan, "--simulations", "1000", "--rate", "0.5", "--seed", "7"];
        var first = await Cli.Json([.. job, "--out", _folder.PathOf("out")]);
        var again = await Cli.Json("run", _folder.PathOf("out/job.toml"));
        var otherSeed = await Cli.Json("run", _folder.PathOf("out/job.toml"), "--seed", "8");

        string[] tables = [.. first.Document.GetProperty("tables").EnumerateObject().Select(table => $"{table.Name}.csv")];
        string[] expected = [.. tables, "posterior.csv", "result.json", "report.html", "job.toml"];
        Assert.Equal(expected.Order(), Directory.GetFiles(_folder.PathOf("out")).Select(Path.GetFileName).Order());
        Assert.Equal(first.Out, File.ReadAllText(_folder.PathOf("out/result.json")));
        Assert.Equal(first.TablesText, again.TablesText);
        Assert.NotEqual(first.TablesText, otherSeed.TablesText);

        var provenance = first.Document.GetProperty("provenance");
        Assert.Equal(7, provenance.Number("seed"));
        Assert.Equal(
            Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(Repository.MilanData))), $"{provenance.GetProperty("data_sha256")}");

        var report = File.ReadAllText(_folder.PathOf("out/report.html"));
        Assert.Equal(4, report.Split("<figcaption>").Length - 1);
        Assert.DoesNotMatch("NaN|Infinity|https?:|src=", report);
    }

    [Fact]
    public async Task Tables_FitTheTerminal()
    {
        var run = await Cli.Run(["history", "abc", .. Repository.Milan, "--simulations", "3000", "--rate", "0.2"]);

        Assert.Contains("susceptible_logit.family_history", run.Out);
        Assert.All(run.Out.Split(Environment.NewLine), line => Assert.InRange(line.Length, 0, 100));
    }
}
