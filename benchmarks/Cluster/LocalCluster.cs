using System.Diagnostics;
using System.Text.RegularExpressions;
using NatHist.Benchmarks.Harness;
using NatHist.Grains;
using NatHist.Methods;
using NatHist.Silo.Cluster;

namespace NatHist.Benchmarks.Cluster;

/// <summary>Azurite from deploy/local, with one-worker silos that a benchmark starts and kills.</summary>
internal sealed partial class LocalCluster : IDisposable
{
    public const string Name = "benchmark";
    private readonly List<Process> _processes = [];

    public static ClusterAccess Access => ClusterAccess.FromEnvironment(ClusterName.Parse(Name), MethodCatalog.Analyses.Build);

    /// <summary>Also sets NATHIST_STORAGE for this process and its children.</summary>
    public static async Task<LocalCluster> Start()
    {
        var cluster = new LocalCluster();
        var line = await cluster.Launch("deploy/local/start", ["--silos", "0", "--storage-port", "0"], ready: StorageAccount.Variable);
        Environment.SetEnvironmentVariable(StorageAccount.Variable, line.ReadyLine.Split('\'')[1]);
        return cluster;
    }

    public Task<Launched> StartSilo(params string[] options) =>
        Launch(Measured.Program, ["silo", "--cluster", Name, "--workers", "1", .. options], ready: "ready");

    public void Dispose() => _processes.ForEach(process => process.Kill(entireProcessTree: true));

    private async Task<Launched> Launch(string program, string[] arguments, string ready)
    {
        var process =
            Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        _processes.Add(process);
        process.BeginErrorReadLine();
        while (await process.StandardOutput.ReadLineAsync() is { } line)
        {
            if (line.Contains(ready))
            {
                return new Launched(process, line);
            }
        }

        throw new InvalidOperationException($"{program} ended before it was ready.");
    }

    internal sealed partial record Launched(Process Process, string ReadyLine)
    {
        public string Endpoint => LoopbackEndpoint().Match(ReadyLine).Value;

        public Task Signal(string signal) => Measured.Run("sh", "-c", $"kill -{signal} {Process.Id}");

        [GeneratedRegex(@"127\.0\.0\.1:\d+")]
        private static partial Regex LoopbackEndpoint();
    }
}
