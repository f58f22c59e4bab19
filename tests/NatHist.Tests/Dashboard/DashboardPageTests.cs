using System.Text.RegularExpressions;
using NatHist.Tests.Cluster;
using NatHist.Tests.Support;

namespace NatHist.Tests.Dashboard;

public sealed partial class DashboardPageTests(Azurite azurite) : ClusterTest(azurite)
{
    [Fact]
    public async Task Page_FollowsAJobAndItsSilos_AndCancels()
    {
        var silos = await Task.WhenAll(Cluster.StartSilo(["--dashboard", "0"]), Cluster.StartSilo());
        var url = Url().Match(silos[0].Out).Value;
        using var browser = new Browser();
        browser.Open(url);
        await browser.AwaitText("#jobs-note", "No jobs yet");
        await Wait.Until(() => browser.Texts(".silo").Length == 2, "both silos show");
        browser.Evaluate("window.neverReloaded = true");

        await Cluster.Detach(EndlessJob);
        await browser.AwaitText(".job .pace", "left");
        var earlier = browser.Texts(".job .pace")[0].Split(" of ")[0];
        await Wait.Until(() => browser.Texts(".job .pace")[0].Split(" of ")[0] != earlier, "the progress advances");
        await browser.AwaitText(".job figcaption", "olerance");

        await silos[1].Signal("KILL");
        await Wait.Until(() => browser.Texts(".silo").Length == 1, "the killed silo leaves the page");
        await browser.AwaitText(".silo", "100% of the work");

        browser.Click(".job .cancel");
        await browser.AwaitText(".job .state", "cancelled");
        await browser.AwaitText(".silo .load", "0 of 1");
        Assert.Equal(true, browser.Evaluate("return window.neverReloaded"));

        // Orleans lists only active grains, and those of the cancelled job are gone.
        await Cluster.Detach([.. EndlessJob, "--seed", "2"]);
        browser.Open($"{url}orleans/#/grains");
        await browser.AwaitText("body", "DrawBatchGrain");
    }

    [Fact]
    public async Task Page_ShowsCausesAndReports_WithMarkupAsText()
    {
        const string Markup = "<img src=x onerror=window.ran=1>";
        using var folder = new TemporaryFolder();
        var data = folder.Write($"{Markup}.csv", $"entry_age,exit_age,outcome,{Markup}\n50,60,screen,<b>a</b>\n50,61,none,<i>b</i>\n");
        var silo = await Cluster.StartSilo(["--dashboard", "0"]);
        await Cluster.Detach(HopelessJob);
        await Cluster.Detach("history", "summarize", data, "--covariates", Markup);
        using var browser = new Browser();

        browser.Open(Url().Match(silo.Out).Value);

        await browser.AwaitText(".job[data-state=failed] .outcome", "No simulation lies within");
        await browser.AwaitText(".job .report", "Open the report");
        await browser.AwaitText(".job .data", Markup);
        await browser.AwaitText(".job .about", Markup);
        Assert.Empty(browser.Texts("img"));

        browser.Click(".job .report");
        await browser.SwitchToNewTab();
        await browser.AwaitText("th", Markup);
        await browser.AwaitText("td", "<b>a</b>");
        Assert.Empty(browser.Texts("img, b, i"));
    }

    [GeneratedRegex(@"http://\S+")]
    private static partial Regex Url();
}
