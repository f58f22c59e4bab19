using NatHist.Tests.Support;

namespace NatHist.Tests.Client;

public sealed class CompletionTests
{
    [Theory]
    [InlineData("nathist hi", "history")]
    [InlineData("nathist history su", "summarize")]
    [InlineData("nathist history rounds trial.csv --on", "--onset-from")]
    [InlineData("nathist history rounds trial.csv --decimal ", "comma point")]
    [InlineData("nathist abc distance a.csv --measure ks,en", "ks,energy")]
    [InlineData("nathist example mil", "milan")]
    [InlineData("nathist compl", "completion")]
    [InlineData("nathist history rounds ", "")]
    [InlineData("nathist history rounds trial.csv --out ", "")]
    public async Task Complete_OffersWhatMayFollow(string line, string words) =>
        Assert.Equal(words, string.Join(' ', (await Cli.Run("complete", line)).Out.Split(Environment.NewLine)).Trim());

    [Fact]
    public async Task BashScript_AsksTheProgram()
    {
        const string Session = """
            PATH=$1:$PATH
            eval "$(nathist completion bash)"
            COMP_LINE='nathist history summ --json' COMP_POINT=20
            _nathist
            echo "${COMPREPLY[@]}"
            """;

        var run = await ChildProcess.Run(Tools.Require("bash"), ["-c", Session, "bash", ChildProcess.NatHistFolder]);

        Assert.Equal("summarize\n", run.Out);
    }

    [Fact]
    public async Task UnknownShell_IsRefused() => (await Cli.Run("completion", "csh")).AssertRefused(2, "bash, zsh, fish, powershell");
}
