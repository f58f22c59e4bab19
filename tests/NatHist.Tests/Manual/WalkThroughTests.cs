using NatHist.Client;
using NatHist.Client.Terminal;
using NatHist.Core.Analyses;
using NatHist.Tests.Support;

namespace NatHist.Tests.Manual;

/// <summary>The analysis that CONTRIBUTING.md walks through.</summary>
public sealed class WalkThroughTests
{
    [Fact]
    public void CodeOnThePage_IsTheCodeThatIsCompiled()
    {
        var source = File.ReadAllText(Repository.PathOf("tests/NatHist.Tests/Manual/SignFlipAnalysis.cs"));

        var blocks = new ManualPage("CONTRIBUTING.md").Blocks.Where(block => block.Language == "csharp").ToList();

        Assert.NotEmpty(blocks);
        Assert.All(blocks, block => Assert.Contains(block.Code, source));
    }

    [Fact]
    public async Task Analysis_IsACommandWithoutBeingRegistered()
    {
        using var folder = new TemporaryFolder();
        using var output = new StringWriter();
        using var error = new StringWriter();
        var program = new NatHistProgram(new AnalysisCatalog(typeof(SignFlipAnalysis).Assembly), new ConsoleStreams(output, error));
        string[] command = ["paired", "signs", folder.Write("pairs.csv", "change\n1\n2\n4\n"), "--difference", "change", "--flips", "9999"];

        var status = await program.Run([.. command, "--json"], TestContext.Current.CancellationToken);

        // Two of the eight choices of signs give a sum as far from 0.
        Assert.Equal(0.25, new RunOutcome(status, $"{output}", $"{error}").Rows("tests")[0].Number("p_value"), 0.015);
    }
}
