using NatHist.Tests.Support;
using OpenQA.Selenium;
using OpenQA.Selenium.Chrome;

namespace NatHist.Tests.Dashboard;

/// <summary>Headless Chromium, which can reach nothing but loopback.</summary>
internal sealed class Browser : IDisposable
{
    private readonly ChromeDriver _driver;

    public Browser()
    {
        var options = new ChromeOptions { BinaryLocation = Tools.Require("chromium") };
        options.AddArguments(
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-sync",
            "--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--window-size=1200,900");
        if (Environment.IsPrivilegedProcess)
        {
            options.AddArgument("--no-sandbox");
        }

        var driver = Tools.Require("chromedriver");
        _driver =
            new ChromeDriver(ChromeDriverService.CreateDefaultService(Path.GetDirectoryName(driver), Path.GetFileName(driver)), options);
    }

    public void Open(string url) => _driver.Navigate().GoToUrl(url);

    /// <summary>The visible text of each element that matches, read in one step since the page changes under the test.</summary>
    public string[] Texts(string selector)
    {
        var texts = Evaluate("return [...document.querySelectorAll(arguments[0])].map(found => found.innerText ?? '')", selector);
        return [.. ((IEnumerable<object>)texts!).Cast<string>()];
    }

    public Task AwaitText(string selector, string text) =>
        Wait.Until(() => Texts(selector).Any(found => found.Contains(text)), $"{selector} shows '{text}'");

    public void Click(string selector) => _driver.FindElement(By.CssSelector(selector)).Click();

    public void SaveDownloadsIn(string folder) =>
        _driver.ExecuteCdpCommand("Browser.setDownloadBehavior", new() { ["behavior"] = "allow", ["downloadPath"] = folder });

    public async Task SwitchToNewTab()
    {
        await Wait.Until(() => _driver.WindowHandles.Count > 1, "a tab opens");
        _driver.SwitchTo().Window(_driver.WindowHandles[^1]);
    }

    public object? Evaluate(string script, params object[] arguments) => _driver.ExecuteScript(script, arguments);

    public void Dispose() => _driver.Dispose();
}
