using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Grains;
using NatHist.Silo.Dashboard;
using NatHist.Silo.Logging;
using Orleans.Configuration;

namespace NatHist.Silo.Cluster;

/// <summary>One silo of a cluster, with membership and reminders in Azure tables and jobs in Azure blobs.</summary>
internal sealed class ClusterSilo(AnalysisCatalog analyses, SiloOptions options, RenderResult render, TextWriter log)
{
    private const string ReminderTable = "NatHistReminders";
    private static readonly TimeSpan WakePeriod = TimeSpan.FromSeconds(5);

    // Within the 30 s that Kubernetes and spot machines allow by default.
    private static readonly TimeSpan LongestDrain = TimeSpan.FromSeconds(25);

    public int Workers => options.Workers ?? Environment.ProcessorCount;

    /// <summary>Works until it is told to stop, and then drains. If the others evict it, it joins again as a new silo.</summary>
    /// <param name="announce">Receives a line for the operator when the silo joins or leaves.</param>
    public async Task Run(Action<string> announce, CancellationToken stop)
    {
        RequireGuards();
        var cluster = ClusterAccess.FromEnvironment(options.Cluster!, analyses.Build);
        using var ports = SiloPorts.Claim(options.Address.Value, options.Port);
        var dashboard = options.Dashboard is { } port
            ? DashboardSettings.Claim($"{cluster.Name}", options.Address.Value, port, render)
            : null;
        var endpoint = new IPEndPoint(options.Address.Value, ports.Silo);
        await cluster.Survey(stop);
        while (true)
        {
            var eviction = new EvictionWatch();
            using var host = SiloHost.Build(
                builder =>
                {
                    builder.Logging.AddJsonLines(log, cluster.Storage.Redact);
                    builder.UseOrleans(silo => Configure(silo, cluster, ports));
                    builder.Services.AddSingleton<IFatalErrorHandler>(eviction).AddHostedService<IdleMemory>();
                },
                dashboard);
            await Join(host, cluster, stop);
            var page = dashboard is null ? "" : $" Dashboard: {dashboard.Url}";
            announce($"Silo {endpoint} of cluster {cluster.Name} is ready (workers: {Workers}, build: {analyses.Build}).{page}");

            await eviction.Evicted.WaitAsync(stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            using var drain = new CancellationTokenSource(eviction.Evicted.IsCompleted ? TimeSpan.Zero : LongestDrain);
            var stopping = host.StopAsync(drain.Token);
            await stopping.WaitAsync(LongestDrain, CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            announce(stop.IsCancellationRequested ? $"Silo {endpoint} has stopped." : $"Silo {endpoint} was evicted, and joins again.");
            if (stop.IsCancellationRequested)
            {
                return;
            }
        }
    }

    // Before anything is opened.
    private void RequireGuards()
    {
        if (!options.Address.IsLoopback && MutualTls.FromEnvironment() is null)
        {
            throw new InputException($"--address {options.Address} is not loopback, so the silo needs mutual TLS. {MutualTls.Remedy}");
        }

        if (options.Dashboard is not null)
        {
            DashboardSettings.TokenFor(options.Address.Value);
        }
    }

    private static async Task Join(IHost host, ClusterAccess cluster, CancellationToken stop)
    {
        try
        {
            await host.StartAsync(stop).WaitAsync(stop);
        }
        catch (Exception error) when (error is not NatHistException && !stop.IsCancellationRequested)
        {
            throw new UnreachableException(
                $"The silo could not join cluster {cluster.Name} ({error.GetType().Name}). " +
                "Check that it can reach the store and the other silos, and that all of them have certificates of one authority.");
        }
    }

    private void Configure(ISiloBuilder silo, ClusterAccess cluster, SiloPorts ports)
    {
        silo.Configure<ClusterOptions>(cluster.Configure)
            .ConfigureEndpoints(options.Address.Value, ports.Silo, ports.Gateway, listenOnAnyHostAddress: false)
            .UseAzureStorageClustering((Action<Orleans.Clustering.AzureStorage.AzureStorageClusteringOptions>)cluster.Configure)
            .Configure<ClusterMembershipOptions>(ConfigureProbes)
            .UseAzureTableReminderService(reminders =>
            {
                reminders.TableServiceClient = cluster.Storage.Tables;
                reminders.TableName = ReminderTable;
            })
            .Configure<ReminderOptions>(reminders =>
            {
                reminders.MinimumReminderPeriod = WakePeriod;

                // A silo that could not read its share of reminders while the store was down has them this soon after.
                reminders.RefreshReminderListPeriod = 4 * WakePeriod;
            })
            .AddCompute(analyses, cluster.Blobs, new ComputeOptions
            {
                Workers = Workers,
                WaitsForStore = true,
                WakePeriod = WakePeriod,
                AllowedPrograms = new ProgramAllowList(options.AllowProgram, Executables.Locate),
            });
        if (cluster.Tls is { } tls)
        {
            silo.UseTls(tls.Configure);
        }

        // On every silo, whether or not it serves a page: the dashboard's own grains may land on any.
        silo.AddOrleansDashboard();
    }

    // Far quicker than Orleans's defaults. Evicting a silo that was only slow costs the units in its hands, and it joins again.
    private void ConfigureProbes(ClusterMembershipOptions membership)
    {
        var probe = TimeSpan.FromSeconds(options.ProbeSeconds);
        membership.ProbeTimeout = probe;
        membership.NumMissedProbesLimit = 3;
        membership.TableRefreshTimeout = 2.5 * probe;
        membership.IAmAliveTablePublishTimeout = 2.5 * probe;
    }

    /// <summary>Takes the place of Orleans's handler, which would abort the process.</summary>
    private sealed class EvictionWatch : IFatalErrorHandler
    {
        private readonly TaskCompletionSource _evicted = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public Task Evicted => _evicted.Task;

        public bool IsUnexpected(Exception exception) => exception is not ThreadAbortException;

        public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null) => _evicted.TrySetResult();
    }
}
