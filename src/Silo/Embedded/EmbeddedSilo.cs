using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using NatHist.Core.Analyses;
using NatHist.Grains;
using NatHist.Grains.Storage;
using NatHist.Silo.Dashboard;
using Orleans.Configuration;

namespace NatHist.Silo.Embedded;

/// <summary>A cluster of one silo inside the program, which needs no set-up and opens no socket but the dashboard's, if asked.</summary>
internal sealed class EmbeddedSilo : IAsyncDisposable
{
    // What is unfinished by then is computed again by the next run.
    private static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan WatchedFor = TimeSpan.FromSeconds(5);

    // No message gets lost within one process. A late reply only means that it was suspended, as by Ctrl+Z or a closed laptop.
    private static readonly TimeSpan LongestReply = TimeSpan.FromDays(20);

    private readonly IHost _host;

    private EmbeddedSilo(IHost host) => _host = host;

    public IGrainFactory Grains => _host.Services.GetRequiredService<IGrainFactory>();

    /// <summary>Whether the dashboard's page is open, as its last request tells.</summary>
    public bool IsWatched => _host.Services.GetService<JobBoard>() is { } board && DateTimeOffset.UtcNow - board.LastWatched < WatchedFor;

    public static async Task<EmbeddedSilo> Start(
        AnalysisCatalog analyses, IBlobStore blobs, ComputeOptions compute, DashboardSettings? dashboard)
    {
        void Configure(IHostApplicationBuilder builder)
        {
            builder.UseOrleans(silo =>
            {
                silo.UseLocalhostClustering(gatewayPort: 0).AddCompute(analyses, blobs, compute);
                silo.Configure<SiloMessagingOptions>(messaging => messaging.ResponseTimeout = LongestReply);
                if (dashboard is not null)
                {
                    silo.AddOrleansDashboard();
                }
            });
            NoSockets.ReplaceListeners(builder.Services);
        }

        var host = SiloHost.Build(Configure, dashboard);
        await host.StartAsync();
        return new EmbeddedSilo(host);
    }

    public async ValueTask DisposeAsync()
    {
        using var limit = new CancellationTokenSource(LongestStop);
        await _host.StopAsync(limit.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _host.Dispose();
    }
}
