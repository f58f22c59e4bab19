using NatHist.Benchmarks.Harness;
using NatHist.Benchmarks.History;
using NatHist.Client;
using NatHist.Client.Terminal;
using NatHist.Methods;

namespace NatHist.Benchmarks.Cluster;

/// <summary>Three silos, of which one is never killed so that its memory can be followed.</summary>
internal sealed class ClusterSoak : Benchmark
{
    private const int Jobs = 30;
    private const int JobsAtOnce = 3;

    // Long enough for a silo to notice that it is idle, and to give back what it no longer needs.
    private static readonly TimeSpan Rest = TimeSpan.FromSeconds(3);

    public override string Name => "cluster-soak";

    public override string Purpose => $"{Jobs} mixed jobs while silos are killed at random";

    public override async Task Run(string scratch)
    {
        using var cluster = await LocalCluster.Start();
        var silos = await Task.WhenAll(cluster.StartSilo(), cluster.StartSilo(), cluster.StartSilo());
        using var finished = new CancellationTokenSource();
        var killing = KillAtRandom(cluster, silos[1..], finished.Token);

        var results = new List<string?>();
        var memory = new List<long>();
        foreach (var jobs in Enumerable.Range(0, Jobs).Chunk(JobsAtOnce))
        {
            results.AddRange(await Task.WhenAll(jobs.Select(job => Print([.. JobNumber(job), "--cluster", LocalCluster.Name]))));
            await Task.Delay(Rest);
            silos[0].Process.Refresh();
            memory.Add(silos[0].Process.WorkingSet64 >> 20);
        }

        await finished.CancelAsync();
        var kills = await killing;
        var wrong = 0;
        foreach (var (job, result) in results.Index())
        {
            wrong += result is not null && result != await Print(JobNumber(job)) ? 1 : 0;
        }

        Show($"{kills} silos killed", $"{results.Count(result => result is null)} jobs lost, {wrong} unlike their embedded runs");
        Show($"MB of the surviving silo after each {JobsAtOnce} jobs", string.Join(' ', memory));
        Show("its peak", $"{silos[0].Process.PeakWorkingSet64 >> 20} MB");
    }

    private static string[] JobNumber(int job)
    {
        var effects = "onset_mean susceptible_logit".Split(' ')
            .SelectMany(term => "parous educated family_history".Split(' ').Select(covariate => $"{term}.{covariate}=0"));
        string[] simulate =
        [
            "history", "simulate", "examples/milan/milan.csv", "--design", "examples/milan/design.toml", "--covariates",
            "parous,educated,family_history", "--model", "gamma+constant",
            "--at", $"onset_mean=65,onset_sd=10,rate=1,susceptible_logit=-2,{string.Join(',', effects)}",
        ];
        string[][] kinds =
        [
            [.. MainJob.Arguments, "--simulations", "30000"],
            [.. MainJob.Arguments, "--simulations", "10000", "--rate", "0.1", "--model", "normal+bivariate"],
            [.. simulate, "--replicates", "20000"],
            [.. simulate, "--size", "200000"],
        ];
        return [.. kinds[job % kinds.Length], "--seed", $"{job}", "--json", "--quiet"];
    }

    private static async Task<string?> Print(string[] arguments)
    {
        using var output = new StringWriter();
        using var errors = new StringWriter();
        var status = await new NatHistProgram(MethodCatalog.Analyses, new ConsoleStreams(output, errors)).Run(arguments, default);
        if (status != 0)
        {
            Console.Error.Write(errors);
        }

        return status == 0 ? output.ToString() : null;
    }

    private static async Task<int> KillAtRandom(LocalCluster cluster, LocalCluster.Launched[] silos, CancellationToken finished)
    {
        var random = new Random(1);
        for (var kills = 0; ; kills++)
        {
            await Task.Delay(random.Next(4_000, 10_000), finished).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (finished.IsCancellationRequested)
            {
                return kills;
            }

            var victim = random.Next(silos.Length);
            await silos[victim].Signal("KILL");
            silos[victim] = await cluster.StartSilo();
        }
    }
}
