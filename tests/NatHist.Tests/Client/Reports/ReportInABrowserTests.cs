using NatHist.Tests.Dashboard;
using NatHist.Tests.Support;

namespace NatHist.Tests.Client.Reports;

public sealed class ReportInABrowserTests
{
    [Fact]
    public async Task Link_SavesThePlotAsAFileThatKeepsItsColours()
    {
        using var folder = new TemporaryFolder();
        using var browser = new Browser();
        await Cli.Run("run", Repository.PathOf("examples/cnbss/job.toml"), "--out", folder.Root);
        var saved = folder.PathOf("observed-and-expected-cases.svg");
        browser.SaveDownloadsIn(folder.Root);
        browser.Open(new Uri(folder.PathOf("report.html")).AbsoluteUri);

        browser.Click("a.save");

        await Wait.Until(() => File.Exists(saved) && new FileInfo(saved).Length > 0, "the plot is saved");
        browser.Open(new Uri(saved).AbsoluteUri);
        Assert.Equal("rgb(201, 83, 10)", browser.Evaluate("return getComputedStyle(document.querySelector('.curve.series-1')).stroke"));
    }
}
