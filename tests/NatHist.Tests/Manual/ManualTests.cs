using System.Text.RegularExpressions;
using NatHist.Tests.Cluster;
using NatHist.Tests.Support;

namespace NatHist.Tests.Manual;

[Collection<RealSilos>]
public sealed partial class ManualTests(Azurite azurite)
{
    public static TheoryData<string> Pages => [.. ManualPage.Names, ManualPage.MoreTables];

    [Theory]
    [MemberData(nameof(Pages))]
    public Task Commands_RunAndPrintWhatThePageShows(string page) => PageRun.Of(page, azurite);

    [Theory]
    [MemberData(nameof(Pages))]
    public void Code_IsInFencesOfAKnownLanguage(string name)
    {
        string[] known = ["sh", "r", "python", "text", "toml", "json", "csv", "csharp", "powershell"];
        var page = new ManualPage(name);

        Assert.Empty(IndentedCode().Matches(page.Prose).Select(match => match.Value));
        Assert.All(page.Blocks, block => Assert.Contains(block.Language, known));
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void Links_LeadToFilesAndHeadings(string name)
    {
        bool Leads(Match link)
        {
            var file = link.Groups["file"].Value;
            var target = Path.Combine(Path.GetDirectoryName(name)!, file.Length > 0 ? file : Path.GetFileName(name));
            return Path.Exists(Repository.PathOf(target)) && (link.Groups["anchor"].Value is not { Length: > 0 } anchor
                || Heading().Matches(new ManualPage(target).Prose).Any(heading => AnchorOf(heading.Groups[1].Value) == anchor));
        }

        Assert.Empty(Link().Matches(new ManualPage(name).Prose).Where(link => !Leads(link)).Select(link => link.Value));
    }

    [Fact]
    public void Readme_LinksToEveryPage() =>
        Assert.All(ManualPage.Names.Skip(1), page => Assert.Contains($"({page})", new ManualPage("README.md").Text));

    private static string AnchorOf(string heading) =>
        string.Concat(heading.ToLowerInvariant().Replace(' ', '-').Where(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_'));

    [GeneratedRegex(@"(?<=\n\n) {4,}\S.*")]
    private static partial Regex IndentedCode();

    [GeneratedRegex(@"\]\((?<file>[^):#]*)(#(?<anchor>[^)]+))?\)")]
    private static partial Regex Link();

    [GeneratedRegex("^#+ (.+)$", RegexOptions.Multiline)]
    private static partial Regex Heading();
}
