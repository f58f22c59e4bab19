using System.Net;
using NatHist.Benchmarks.Harness;
using NatHist.Benchmarks.History;
using NatHist.Silo;

namespace NatHist.Benchmarks.Cluster;

/// <summary>The page is stood in for by its two requests a second, since a browser's own drawing is not the program's cost.</summary>
internal sealed class DashboardCost : Benchmark
{
    private const int Rounds = 5;

    private readonly int? _port = FreePorts.Try(IPAddress.Loopback, 0);

    public override string Name => "dashboard";

    public override string Purpose => "the main job with its dashboard open and without, on a running silo and embedded";

    public override async Task Run(string scratch)
    {
        await Compare("embedded, start included", _ => MainJob.Run(), _ => Watching(MainJob.Run("--dashboard", $"{_port}")));

        using var cluster = await LocalCluster.Start();
        await cluster.StartSilo("--dashboard", $"{_port}");
        await Watching(OnSilo(seed: 1));
        await Compare("on a running silo", round => OnSilo(seed: 100 + round), round => Watching(OnSilo(seed: 200 + round)));
    }

    // Each run has its own seed, since a cluster remembers a job.
    private static Task<Measured> OnSilo(int seed) => MainJob.Run("--cluster", LocalCluster.Name, "--seed", $"{seed}");

    // In turns, so that a drift in the machine's speed falls on both alike.
    private static async Task Compare(string where, Func<int, Task<Measured>> unwatched, Func<int, Task<Measured>> watched)
    {
        var without = double.PositiveInfinity;
        var open = double.PositiveInfinity;
        for (var round = 0; round < Rounds; round++)
        {
            without = Math.Min(without, (await unwatched(round)).WallSeconds);
            open = Math.Min(open, (await watched(round)).WallSeconds);
        }

        Show(where, $"{without:0.00} s at best, and {open:0.00} s with the page open: {open / without:0.000} times");
    }

    private async Task<Measured> Watching(Task<Measured> run)
    {
        using var http = new HttpClient(new HttpClientHandler { UseProxy = false }) { BaseAddress = new($"http://127.0.0.1:{_port}") };
        while (await Task.WhenAny(run, Task.Delay(1_000)) != run)
        {
            // An embedded run serves nothing while it starts and stops.
            Task refresh = Task.WhenAll(http.GetStringAsync("/api/jobs"), http.GetStringAsync("/api/silos"));
            await refresh.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        return await run;
    }
}
