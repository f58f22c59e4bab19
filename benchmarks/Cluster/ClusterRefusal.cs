using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using NatHist.Benchmarks.Harness;
using NatHist.Benchmarks.History;
using NatHist.Core;
using NatHist.Silo.Cluster;

namespace NatHist.Benchmarks.Cluster;

internal sealed class ClusterRefusal : Benchmark
{
    public override string Name => "cluster-refusal";

    public override string Purpose => "how long a client takes to say that the store or the cluster cannot be reached";

    public override async Task Run(string scratch)
    {
        using (var mute = new TcpListener(IPAddress.Loopback, 0))
        {
            mute.Start();
            var endpoint = $"http://{mute.LocalEndpoint}/none";
            var storage = $"AccountName=none;AccountKey=bm9uZQ==;BlobEndpoint={endpoint};TableEndpoint={endpoint}";
            Environment.SetEnvironmentVariable(StorageAccount.Variable, storage);
            await Measure("the store never answers");
            mute.Stop();
            await Measure("the store is down");
        }

        using var cluster = await LocalCluster.Start();
        await Measure("no silo");
        var silo = await cluster.StartSilo();
        await silo.Signal("STOP");
        await Measure("the only silo is frozen");
        await silo.Signal("KILL");
        await Measure("the only silo was killed");
    }

    private static async Task Measure(string what)
    {
        var clock = Stopwatch.StartNew();
        var start = new ProcessStartInfo(Measured.Program, [.. MainJob.Arguments, "--cluster", LocalCluster.Name])
        {
            RedirectStandardError = true,
        };
        using var client = Process.Start(start)!;
        var message = await client.StandardError.ReadToEndAsync();
        await client.WaitForExitAsync();
        Show(what, client.ExitCode == (int)FailureKind.Unreachable ? $"{clock.Elapsed.TotalSeconds:0.0} s" : $"not exit 4: {message}");
    }
}
