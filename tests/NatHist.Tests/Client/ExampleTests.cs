using NatHist.Client.Examples;
using NatHist.Methods;
using NatHist.Tests.Manual;
using NatHist.Tests.Support;

namespace NatHist.Tests.Client;

public sealed class ExampleTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public static TheoryData<string> Folders =>
        [.. Directory.GetDirectories(Repository.PathOf("examples")).Select(path => Path.GetFileName(path))];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Folders))]
    public async Task Example_IsWrittenWhole_AndRunsAsItSays(string name)
    {
        var source = Repository.PathOf($"examples/{name}");
        var folder = _folder.PathOf("my example");

        var written = await Cli.Run("example", name, folder);

        Assert.True(written.Status == 0, written.Error);
        Assert.Matches(@"^# [A-Z].*[.?]$", File.ReadLines(Path.Combine(source, Example.JobFile)).First());
        Assert.All(
            Directory.GetFiles(source),
            file => Assert.Equal(File.ReadAllBytes(file), File.ReadAllBytes(Path.Combine(folder, Path.GetFileName(file)))));

        // MainJobTests runs the main job in full.
        string[] smaller = name == "milan" ? ["--simulations", "3000", "--rate", "0.2"] : [];
        var run = await Cli.Run([.. ShellLine.Arguments(written.Out.TrimEnd().Split('\n')[^1].Trim())!, .. smaller]);

        Assert.True(run.Status == 0, run.Error);
        Assert.Empty(ResultLooks.FaultsOf(run.Out, File.ReadAllText(Path.Combine(folder, "results", "report.html"))));
    }

    [Fact]
    public async Task List_HasAnExampleOfEveryArea()
    {
        var lines = (await Cli.Run("example")).Out.Split(Environment.NewLine);

        Assert.All(MethodCatalog.Analyses.All, analysis => Assert.Contains($"{analysis.Name.Split(' ')[0]}:", lines));
    }

    [Fact]
    public async Task FolderInUse_IsLeftAlone()
    {
        var job = _folder.Write("job.toml", "mine");

        (await Cli.Run("example", "milan", _folder.Root)).AssertRefused(2, "already exists");

        Assert.Equal("mine", File.ReadAllText(job));
    }

    [Fact]
    public async Task UnknownName_GetsTheNearest() => (await Cli.Run("example", "milna")).AssertRefused(2, "Did you mean 'milan'?");
}
