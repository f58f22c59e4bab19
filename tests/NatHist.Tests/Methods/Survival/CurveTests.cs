using NatHist.Core.Compute;
using NatHist.Methods.Survival.Data;
using NatHist.Tests.Support;
using static NatHist.Tests.Methods.Survival.Subjects;

namespace NatHist.Tests.Methods.Survival;

public sealed class CurveTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task LateEntry_AgreesWithR()
    {
        var data = _folder.Write(Simulate(300, seed: 1));
        var inR = await Tools.RunR(
            $$"""
            d <- read.csv(r"({{data}})")
            d$y <- survival::Surv(d$entry, d$time, d$event == "True")
            for (type in c("log-log", "log", "plain")) {
              fit <- survival::survfit(y ~ 1, d, conf.type = type, conf.int = 0.9)
              s <- summary(fit, times = 1:6)
              show(s$surv, s$std.err, s$lower, s$upper, s$cumhaz, s$std.chaz, unlist(quantile(fit)))
            }
            show(survival::survdiff(survival::Surv(time, event == "True") ~ arm, d)$chisq)

            # survdiff takes no late entry, so its sums are written out.
            u <- v <- 0
            for (t in unique(d$time[d$event == "True"])) {
              at_risk <- d$entry < t & t <= d$time
              died <- d$time == t & d$event == "True"
              p <- tapply(at_risk, d$arm, sum) / sum(at_risk)
              u <- u + tapply(died, d$arm, sum) - sum(died) * p
              v <- v + sum(died) * (sum(at_risk) - sum(died)) / max(1, sum(at_risk) - 1) * (diag(c(p)) - outer(p, p))
            }
            show(sum(u[-1] * solve(v[-1, -1], u[-1])))
            """,
            "survival");

        var found = new List<double>();
        foreach (var scale in new[] { "log-log", "log", "plain" })
        {
            var run = await Run("curve", data, $"--entry entry --times 1:6 --level 0.9 --interval {scale}");
            found.AddRange(new[] { "estimate", "std_error", "lower", "upper" }.SelectMany(column => run.Curve("survival", column)));
            found.AddRange([.. run.Curve("cumulative_hazard", "estimate"), .. run.Curve("cumulative_hazard", "std_error")]);
            var quartiles = run.Rows("estimates");
            found.AddRange(new[] { "estimate", "lower", "upper" }.SelectMany(column => quartiles.Select(row => row.Number(column))));
        }

        found.Add((await Run("curve", data, "--between arm")).Rows("tests")[0].Number("statistic"));
        found.Add((await Run("curve", data, "--entry entry --between arm")).Rows("tests")[0].Number("statistic"));
        AssertClose(inR, found, 1e-8);
    }

    [Fact]
    public async Task Between_GivesTheTablesOfByOnOnePlot()
    {
        var data = _folder.Write(Simulate(90, seed: 2));

        var between = await Run("curve", data, "--between arm --band 1,4 --draws 200", "--out", _folder.PathOf("out"));
        var by = await Run("curve", data, "--by arm --band 1,4 --draws 200");

        var tables = by.Document.GetProperty("tables").EnumerateObject();
        Assert.All(tables, table => Assert.Contains(table.Value.GetRawText(), between.TablesText));
        var report = File.ReadAllText(_folder.PathOf("out/report.html"));
        Assert.Single(report.Split(">Number at risk<").Skip(1));
        Assert.All(by.Rows("fit"), row => Assert.Contains($">{row.Number("subjects")}</text>", report));
    }

    [Fact]
    public async Task NumbersAtRisk_FollowTheTicksOfAShortAxis()
    {
        var data = _folder.Write("a.csv", "time,event,n\n0.15,1,11\n0.55,1,20\n500,0,7300\n");

        await Run("hazard", data, "--count n --support 0,1 --bandwidth 0.5", "--out", _folder.PathOf("out"));

        var report = File.ReadAllText(_folder.PathOf("out/report.html"));
        Assert.All(["7,331", "7,320", "7,300"], count => Assert.Contains($">{count}</text>", report));
    }

    [Fact]
    public async Task LogRank_LosesADegreeForAGroupThatIsNeverCompared()
    {
        const string Compared = "time,event,arm\n1,1,a\n2,1,b\n3,1,a\n4,0,b\n5,1,b\n";

        var two = await Run("curve", _folder.Write("two.csv", Compared), "--between arm");
        var three = await Run("curve", _folder.Write("three.csv", Compared + "0.5,0,c\n9,1,\n"), "--between arm");

        Assert.Equal(1, three.Rows("tests")[0].Number("df"));
        Assert.Equal(two.Rows("tests")[0].Number("statistic"), three.Rows("tests")[0].Number("statistic"), 1e-12);
        Assert.Collection(three.Warnings, first => Assert.Contains("missing", first), second => Assert.Contains("freedom", second));
    }

    [Fact]
    public async Task Counts_MayBeBillions()
    {
        var run = await Run("curve", _folder.Write("a.csv", "time,event,n\n1,1,3e9\n2,0,9e9\n3,1,0\n"), "--count n");

        AssertClose([0.75, 0.75], run.Curve("survival", "estimate"));
        Assert.Equal(Math.Sqrt(0.75 * 0.25 / 12e9), run.Curve("survival", "std_error")[0], 1e-15);
        Assert.Equal(21e9, run.Rows("fit")[0].Number("person_time"));
    }

    [Fact]
    public async Task Start_MendsACurveThatEndsBeforeOthersEnter()
    {
        var data = _folder.Write("a.csv", "entry,time,event\n0,1,dead\n2,4,dead\n2,6,moved\n3,5,alive\n4,4,dead\n");

        var early = await Run("curve", data, "--entry entry --positive dead --times 5,9");
        var later = await Run("curve", data, "--entry entry --positive dead --times 5,9 --start 3");

        Assert.Collection(early.Warnings, first => Assert.Contains("entry", first), second => Assert.Contains("--start", second));
        AssertClose([0, 0], early.Curve("survival", "estimate"));
        AssertClose([2.0 / 3, double.NaN], later.Curve("survival", "estimate"));
        Assert.Equal(6, later.Rows("fit")[0].Number("person_time"));
    }

    [Fact]
    public async Task ManyShards_CountAsOne()
    {
        var subjects = Simulate(1_000, seed: 3);
        const int Copies = 300;
        T[] Repeated<T>(Func<Subject, T> value) => [.. Enumerable.Repeat(subjects, Copies).SelectMany(all => all.Select(value))];

        var backgrounds = new Backgrounds(Repeated(s => s.Age), Repeated(s => s.Year), Repeated(_ => 0));
        var rows = new FollowUp(Repeated(s => s.Time), Repeated(s => s.Died), Repeated(s => s.Entry), null, backgrounds);
        var history = await RiskHistory.Count(new InProcessCompute(CancellationToken.None), rows);

        Assert.True(rows.RowCount > 2 * rows.ShardSize);
        Assert.Equal(history.Sets.Times.Select(time => (long)Copies * subjects.AtRisk(time).Length), history.AtRisk);
    }

    [Theory]
    [InlineData(0.30000000000000004, 0.3)]
    [InlineData(999.9999999999999, 1000)]
    [InlineData(1.23456789012345e15, 1.23456789012e15)]
    [InlineData(1.23456789012345e-20, 1.23456789012e-20)]
    public void Round_KeepsTwelveDigits(double time, double expected) => Assert.Equal(expected, TimeAxis.Round(time));

    [Theory]
    [InlineData("0,-2,1", "", "row 3", "time", "-2")]
    [InlineData("0,soon,1", "", "row 3", "time", "soon")]
    [InlineData("7.5,2,1", "--entry entry", "row 3", "entry", "7.5")]
    [InlineData("0,2,2", "", "row 3", "event", "--positive")]
    [InlineData("0,2,1", "--start 9", "--start")]
    [InlineData("0,2,1", "--band 3,1", "--band")]
    [InlineData("0,2,1", "--between entry", "two groups")]
    [InlineData("1,2,1", "--between entry --by event", "--between", "--by")]
    [InlineData("0.5,2,1", "--count entry", "row 3", "0.5")]
    public async Task BadInput_IsRefused(string row, string options, params string[] words) =>
        (await Run("curve", _folder.Write("a.csv", $"entry,time,event\n0,1,1\n{row}\n"), options)).AssertRefused(2, words);

    [Theory]
    [InlineData("curve", "--between arm --band 1,4 --draws 200")]
    [InlineData("hazard", "--band 1,4 --draws 200")]
    [InlineData("excess", "--age age --year year --bandwidth 2 --life-table")]
    [InlineData("bayes", "--weight 2 --prior-rate 0.2 --method gibbs --draws 50 --steps 10")]
    public async Task OnASilo_TheBytesAreTheSame(string verb, string options)
    {
        var data = _folder.Write(Simulate(60, seed: 4));
        string[] table = verb == "excess" ? [_folder.Write("life.csv", "age,year,rate\n0,1990,0.01\n60,1990,0.03\n0,2005,0.02\n")] : [];

        var here = await Run(verb, data, $"--entry entry {options}", table);
        var onSilo = await Run(verb, data, $"--entry entry {options}", [.. table, "--workers", "2"]);

        Assert.Equal(here.TablesText, onSilo.TablesText);
    }
}
