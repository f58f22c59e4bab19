using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using NatHist.Core;
using NatHist.Core.Text;
using Orleans.Clustering.AzureStorage;
using Orleans.Configuration;

namespace NatHist.Silo.Cluster;

/// <summary>An Orleans client, connected to the silos of this program's build.</summary>
internal sealed class ClusterConnection : IAsyncDisposable
{
    // A busy silo may miss the first attempt. One that refuses the certificate fails them all at once.
    private const int MostConnectAttempts = 2;
    private static readonly TimeSpan LongestConnect = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(1);

    private readonly IHost _host;

    private ClusterConnection(IHost host) => _host = host;

    public IGrainFactory Grains => _host.Services.GetRequiredService<IGrainFactory>();

    /// <param name="listed">What <see cref="ClusterAccess.Survey"/> found.</param>
    public static async Task<ClusterConnection> Open(
        ClusterAccess cluster, IReadOnlyList<ListedSilo> listed, CancellationToken cancellation)
    {
        RequireUsableSilos(cluster, listed);
        // If the silo that it has picked dies, a starting client waits out two calls before it picks another. A new one need not.
        if ((await TryOpen(cluster, cancellation) ?? await TryOpen(cluster, cancellation)) is { } connection)
        {
            return connection;
        }

        var certificate = cluster.Tls is null
            ? "If they use TLS, this client needs a certificate too."
            : "They may also have refused this client's TLS certificate, which their own authority must have signed.";
        throw new UnreachableException(
            $"No silo of cluster {cluster.Name} answers. Check that they run, and can be reached from here. {certificate}");
    }

    public async ValueTask DisposeAsync()
    {
        // Saying goodbye to a silo that is gone must not hold the program up.
        using var limit = new CancellationTokenSource(LongestStop);
        async Task Stop()
        {
            await _host.StopAsync(limit.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            _host.Dispose();
        }

        await Task.Run(Stop).WaitAsync(limit.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private static async Task<ClusterConnection?> TryOpen(ClusterAccess cluster, CancellationToken cancellation)
    {
        var connection = new ClusterConnection(SiloHost.Build(host => host.UseOrleansClient(client => Configure(client, cluster))));
        try
        {
            await connection._host.StartAsync(cancellation).WaitAsync(LongestConnect, cancellation);
            return connection;
        }
        catch (Exception) when (!cancellation.IsCancellationRequested)
        {
            await connection.DisposeAsync();
            return null;
        }
    }

    private static void RequireUsableSilos(ClusterAccess cluster, IReadOnlyList<ListedSilo> listed)
    {
        var ours = listed.Where(silo => silo.Build == cluster.Build).ToList();
        if (ours.Count == 0)
        {
            throw new UnreachableException(listed.Count == 0
                ? $"Cluster {cluster.Name} has no silo. Check its name, or start one: nathist silo --cluster {cluster.Name}"
                : $"The silos of cluster {cluster.Name} run another version of nathist (build " +
                  $"{Names.List(listed.Select(silo => silo.Build).Distinct())}; this is {cluster.Build}). " +
                  "Use theirs, or start a silo of this one.");
        }

        if (cluster.Tls is null && ours.Any(silo => !IPAddress.IsLoopback(silo.Address)))
        {
            throw new UnreachableException(
                $"The silos of cluster {cluster.Name} are not on loopback, so they need TLS. {MutualTls.Remedy}");
        }
    }

    private static void Configure(IClientBuilder client, ClusterAccess cluster)
    {
        var failures = 0;

        // A call to a silo that dies waits out its whole time-out, and a frozen gateway is used until the list is read again.
        // The refresh of types is also the pause after asking a dead silo for them.
        client.Configure<ClusterOptions>(cluster.Configure)
            .UseAzureStorageClustering((Action<AzureStorageGatewayOptions>)cluster.Configure)
            .Configure<GatewayOptions>(gateways => gateways.GatewayListRefreshPeriod = TimeSpan.FromSeconds(2))
            .Configure<TypeManagementOptions>(types => types.TypeMapRefreshInterval = TimeSpan.FromSeconds(1))
            .Configure<ClientMessagingOptions>(messaging => messaging.ResponseTimeout = TimeSpan.FromSeconds(5))
            .Configure<ConnectionOptions>(connections => connections.OpenConnectionTimeout = TimeSpan.FromSeconds(3))
            .UseConnectionRetryFilter((_, _) => Task.FromResult(++failures < MostConnectAttempts));
        if (cluster.Tls is { } tls)
        {
            client.UseTls(tls.Configure);
        }
    }
}
