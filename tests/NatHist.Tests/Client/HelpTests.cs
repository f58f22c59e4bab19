using System.Text.RegularExpressions;
using NatHist.Client.Help;
using NatHist.Client.Terminal;
using NatHist.Core.Analyses;
using NatHist.Methods;
using NatHist.Methods.History.Data;
using NatHist.Tests.Manual;
using NatHist.Tests.Support;

namespace NatHist.Tests.Client;

public sealed partial class HelpTests
{
    // Each method has its own choices under these names.
    private static readonly string[] FreeNames = ["at", "method", "model", "prior"];

    // Words that two fields use for different things, with the number of their meanings.
    private static readonly Dictionary<string, int> Homonyms = new()
    {
        ["adjust"] = 2,
        ["between"] = 2,
        ["criterion"] = 2,
        ["draws"] = 2,
        ["family"] = 2,
        ["first"] = 2,
        ["grid"] = 2,
        ["interval"] = 3,
        ["kernel"] = 2,
        ["pair"] = 2,
        ["population"] = 3,
        ["reference"] = 2,
        ["size"] = 4,
        ["specificity"] = 2,
        ["start"] = 2,
    };

    public static TheoryData<string> EveryCommand => [.. Commands.All.Select(command => command.Name)];

    public static TheoryData<string> Analyses => [.. MethodCatalog.Analyses.All.Select(analysis => analysis.Name)];

    [Theory]
    [MemberData(nameof(EveryCommand))]
    public async Task Help_HasOneLineOfPurposeAndAnExampleThatIsAccepted(string name)
    {
        var run = await Cli.Run([.. name.Split(' ').Skip(1), "--help"]);

        var lines = run.Out.TrimEnd().Split(Environment.NewLine);
        Assert.Equal(0, run.Status);
        Assert.Matches(@"^[A-Z].*\.$", lines[0]);
        Assert.Equal(["", "Example:"], [lines[1], lines[^2]]);
        Assert.All(lines[..^1], line => Assert.InRange(line.Length, 0, TerminalText.Width));
        Assert.Contains(name, lines[^1]);
        if (ShellLine.Arguments(lines[^1].Trim()) is { } example and not ["run", ..] and not [.., "--help"])
        {
            await ShellLine.AssertAccepted(example);
        }
    }

    [Theory]
    [MemberData(nameof(Analyses))]
    public async Task Help_NamesEveryColumnAndOption(string name)
    {
        var analysis = MethodCatalog.Analyses.Find(name);

        var help = (await Cli.Run([.. name.Split(' '), "--help"])).Out;

        Assert.True(analysis.DataNeed == DataNeed.None || analysis.DataHelp.EndsWith('.'), "It must say what DATA holds.");

        // These load the columns of a summary table only to say that it is not a cohort.
        var refused = name is "history likelihood" or "history mle" ? SummaryTable.RequiredColumns : [];
        Assert.All(analysis.Columns.Except(refused), column => Assert.Contains(column, help));
        Assert.All(analysis.Options.Options, option => Assert.Contains($"--{option.Name}", help));
    }

    [Fact]
    public void EveryArea_HasItsSubject() =>
        Assert.DoesNotContain(MethodCatalog.Analyses.All, analysis => Areas.SubjectOf(analysis.Name.Split(' ')[0]) == Areas.NoSubject);

    [Fact]
    public void OneName_HasOneWording()
    {
        var differing = Wordings().Where(use => !FreeNames.Contains(use.Option)).GroupBy(use => use.Option)
            .Where(uses => uses.DistinctBy(use => use.Sentence).Count() != Homonyms.GetValueOrDefault(uses.Key, 1))
            .SelectMany(uses => uses.DistinctBy(use => use.Sentence)).ToList();

        Assert.True(differing.Count == 0, $"Give these one first sentence, or count them as homonyms:\n{string.Join('\n', differing)}");
    }

    [Fact]
    public void OneWording_HasOneName()
    {
        // simfit study has been released with --datasets, which other studies call --replicates.
        var twins = Wordings().Where(use => use.Option != "datasets").GroupBy(use => use.Sentence)
            .Select(uses => uses.DistinctBy(use => use.Option).ToList())
            .Where(uses => uses.Count > 1).SelectMany(uses => uses).ToList();

        Assert.True(twins.Count == 0, $"Give these one name, or say how they differ:\n{string.Join('\n', twins)}");
    }

    [Fact]
    public async Task Version_NamesTheVersionAndTheBuild() =>
        Assert.Matches($@"^nathist {AnalysisCatalog.Version} \(build [0-9a-f]{{12}}\)\s+$", (await Cli.Run("--version")).Out);

    [Theory]
    [InlineData("data/a.csv", "data/a.csv", "data/a.csv")]
    [InlineData(@"C:\data\a.csv", @"'C:\data\a.csv'", @"C:\data\a.csv")]
    [InlineData("it's a,b", @"'it'\''s a,b'", "\"it's a,b\"")]
    public void Word_IsQuotedForEachSystem(string word, string posix, string windows) =>
        Assert.Equal([posix, windows], [ShellWord.ForPosix(word), ShellWord.ForWindows(word)]);

    // The first sentence of its help says what an option means. Later ones may add what holds for one analysis alone.
    private static IEnumerable<Wording> Wordings() =>
        from analysis in MethodCatalog.Analyses.All
        from option in analysis.Options.Options
        select new Wording(option.Name, FirstSentence().Match(option.Rules.Help).Value, analysis.Name);

    [GeneratedRegex(@"^.*?(\.(?= |$)|$)")]
    private static partial Regex FirstSentence();

    private sealed record Wording(string Option, string Sentence, string Analysis)
    {
        public override string ToString() => $"--{Option} in {Analysis}: {Sentence}";
    }
}
