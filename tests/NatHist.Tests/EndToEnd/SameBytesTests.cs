using NatHist.Silo.Embedded;
using NatHist.Tests.Support;

namespace NatHist.Tests.EndToEnd;

/// <summary>The program as a real process, against one undisturbed run of the same job.</summary>
public sealed class SameBytesTests : IDisposable
{
    private static readonly string[] Job = [.. Repository.LongJob(seconds: 3), "--json"];
    private static readonly Lazy<Task<RunOutcome>> Undisturbed = new(() => Cli.Run([.. Job, "--workers", "2"]));

    private readonly TemporaryFolder _state = new();
    private readonly Dictionary<string, string> _environment = [];

    public SameBytesTests() => _environment[JobFolder.StateVariable] = _state.Root;

    public void Dispose() => _state.Dispose();

    [Theory]
    [InlineData("DOTNET_EnableAVX512")]
    [InlineData("DOTNET_EnableAVX2")]
    public async Task NarrowerVectorsAndOneWorker_ChangeNothing(string switchedOff)
    {
        _environment[switchedOff] = "0";

        await AssertSameAsUndisturbed(await ChildProcess.Run(ChildProcess.NatHistPath, [.. Job, "--workers", "1"], _environment));
    }

    [Theory]
    [InlineData("TERM", 130)]
    [InlineData("INT", 130)]
    [InlineData("KILL", 137)]
    public async Task Interrupted_GoesOnFromItsStoredUnits(string signal, int status)
    {
        using (var first = await StartWithUnitsStored(signal))
        {
            await first.Signal(signal);
            var stopped = await first.Finish();
            Assert.Equal(status, stopped.Status);
            Assert.Empty(stopped.Out);
            Assert.Equal(signal != "KILL", stopped.Error.Contains("Run the same command again"));
        }

        var resumed = await ChildProcess.Run(ChildProcess.NatHistPath, [.. Job, "--workers", "1"], _environment);

        Assert.Contains("resumed with", resumed.Error);
        await AssertSameAsUndisturbed(resumed);
    }

    [Fact]
    public async Task SuspendedRun_HasNoSocketAndGoesOnAfterAnotherOfTheSameJob()
    {
        using var first = await StartWithUnitsStored();
        await first.Signal("STOP");
        var sockets = NetworkSocketsOf(first.Id);

        // Orleans gives a call up after 30 seconds, unless told otherwise.
        var longPause = Task.Delay(TimeSpan.FromSeconds(32), TestContext.Current.CancellationToken);
        var second = await ChildProcess.Run(ChildProcess.NatHistPath, Job, _environment);
        await longPause;
        await first.Signal("CONT");

        Assert.Empty(sockets);
        Assert.DoesNotContain("resumed with", second.Error);
        Assert.Equal(second.Out, (await first.Finish()).Out);
        await AssertSameAsUndisturbed(second);
    }

    // Linux lists a process's sockets, and the inode of every TCP and UDP socket, under /proc.
    private static string[] NetworkSocketsOf(int process)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Sockets are listed through /proc.");
        string[] protocols = ["tcp", "tcp6", "udp", "udp6"];
        var network = protocols.Select(protocol => $"/proc/{process}/net/{protocol}").Where(File.Exists)
            .SelectMany(table => File.ReadLines(table).Skip(1))
            .Select(line => $"socket:[{line.Split(' ', StringSplitOptions.RemoveEmptyEntries)[9]}]");
        var open = new DirectoryInfo($"/proc/{process}/fd").GetFileSystemInfos().Select(descriptor => descriptor.LinkTarget ?? "");
        return [.. open.Intersect(network)];
    }

    private async Task<ChildProcess> StartWithUnitsStored(string signal = "")
    {
        // A test runner in the background of a script ignores Ctrl+C, and its children inherit that unless it is reset.
        string[] job = [.. Job, "--workers", "1"];
        var process = signal == "INT" && OperatingSystem.IsLinux()
            ? new ChildProcess("env", ["--default-signal=INT", ChildProcess.NatHistPath, .. job], _environment)
            : ChildProcess.NatHist(job, _environment);
        await Wait.Until(() => Directory.GetFiles(_state.Root, "DrawBatch*", SearchOption.AllDirectories).Length >= 3, "units are stored");
        return process;
    }

    private async Task AssertSameAsUndisturbed(RunOutcome run)
    {
        Assert.Equal((await Undisturbed.Value).TablesText, run.TablesText);
        Assert.Empty(Directory.GetFiles(_state.Root, "*", SearchOption.AllDirectories));
    }
}
