using Microsoft.Extensions.Logging;
using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Grains.Storage;
using Orleans.Serialization;

namespace NatHist.Grains.Scheduling;

/// <summary>What a silo lends to the jobs that it coordinates.</summary>
internal sealed record JobServices(
    AnalysisCatalog Analyses,
    JobStore Store,
    SiloRoster Roster,
    SiloActivity Activity,
    IGrainFactory Grains,
    Serializer Serializer,
    ComputeOptions Options,
    TimeProvider Clock,
    ILogger<JobServices> Logger)
{
    private const double LongestRetrySeconds = 8;

    /// <summary>Doubles with each failure and is spread at random, as Azure Storage asks of clients that it throttles.</summary>
    public static TimeSpan StoreRetryDelay(int failures) =>
        TimeSpan.FromSeconds(Math.Min(Math.Pow(2, failures - 1), LongestRetrySeconds) * (1 + Random.Shared.NextDouble()) / 2);

    /// <summary>Uses the store, trying again for as long as it is down if the silo is one that waits for it.</summary>
    public async Task<T> WithStore<T>(Func<JobStore, Task<T>> operation, CancellationToken cancellation)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                return await operation(Store);
            }
            catch (UnreachableException error) when (Options.WaitsForStore)
            {
                if (attempt == 1)
                {
                    Log.WaitingForStore(Logger, error.Message);
                }

                await Task.Delay(StoreRetryDelay(attempt), Clock, cancellation);
            }
        }
    }

    /// <inheritdoc cref="WithStore{T}"/>
    public Task WithStore(Func<JobStore, Task> operation, CancellationToken cancellation) => WithStore(
        async store =>
        {
            await operation(store);
            return true;
        },
        cancellation);
}
