using NatHist.Tests.Dashboard;
using NatHist.Tests.Support;

namespace NatHist.Tests.Client.Reports;

public sealed class ReportInABrowserTests
{
    private const string ClippedLabels = """
        document.querySelectorAll('svg').forEach(plot => plot.style.fontFamily = '"DejaVu Sans", Verdana');
        return [...document.querySelectorAll('svg text')].filter(text => text.getBBox().x < -1).map(text => text.textContent).join('; ');
        """;

    [Fact]
    public async Task Plots_KeepTheirLabelsInAnyFont_AndAreSavedWithTheirColours()
    {
        using var folder = new TemporaryFolder();
        using var browser = new Browser();
        await Cli.Run("history", "summarize", Repository.MilanData, "--covariates", "parous,educated,family_history", "--out", folder.Root);
        var saved = folder.PathOf("diagnosed-summaries-by-group.svg");
        browser.SaveDownloadsIn(folder.Root);
        browser.Open(new Uri(folder.PathOf("report.html")).AbsoluteUri);

        Assert.Equal("", browser.Evaluate(ClippedLabels));
        browser.Click("a.save");

        await Wait.Until(() => File.Exists(saved) && new FileInfo(saved).Length > 0, "the plot is saved");
        browser.Open(new Uri(saved).AbsoluteUri);
        Assert.Equal("rgb(31, 99, 181)", browser.Evaluate("return getComputedStyle(document.querySelector('.curve')).stroke"));
    }
}
