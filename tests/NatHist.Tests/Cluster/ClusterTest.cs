using System.Collections.Concurrent;
using NatHist.Tests.Support;

namespace NatHist.Tests.Cluster;

[Collection<RealSilos>]
[Trait("Needs", "Cluster")]
public abstract class ClusterTest(Azurite azurite) : IAsyncLifetime
{
    private static readonly ConcurrentDictionary<string, Task<RunOutcome>> EmbeddedRuns = new();
    private RealCluster? _cluster;

    internal static string[] LongJob { get; } = Repository.LongJob(seconds: 6);

    internal static string[] SmallJob { get; } = ["run", Repository.MilanJob, "--simulations", "3000", "--rate", "0.2"];

    /// <summary>It fails once it has simulated.</summary>
    internal static string[] HopelessJob { get; } = ["run", Repository.MilanJob, "--simulations", "300", "--epsilon", "0"];

    /// <summary>It would take a day.</summary>
    internal static string[] EndlessJob { get; } = ["run", Repository.MilanJob, "--simulations", "1e9", "--rate", "1e-6"];

    internal static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    internal RealCluster Cluster => _cluster!;

    public async ValueTask InitializeAsync() => _cluster = new RealCluster(await azurite.ConnectionString());

    public ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        return _cluster?.DisposeAsync() ?? ValueTask.CompletedTask;
    }

    internal static async Task AssertSameAsEmbedded(string[] job, RunOutcome run) =>
        Assert.Equal((await EmbeddedRuns.GetOrAdd(string.Join('\n', job), _ => Cli.Json(job))).TablesText, run.TablesText);
}
