using System.Diagnostics.Metrics;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using NatHist.Grains;
using NatHist.Grains.Jobs;
using OpenTelemetry;
using OpenTelemetry.Metrics;

namespace NatHist.Silo.Dashboard;

/// <summary>/metrics. Each silo gives its own figures, so that their sum over the silos is the cluster's.</summary>
internal static class ComputeMetrics
{
    public const string Path = "/metrics";
    private const string MeterName = "NatHist";

    public static void AddComputeMetrics(this IServiceCollection services) => services.AddSingleton(_ => Sdk.CreateMeterProviderBuilder()
        .AddMeter(MeterName)
        .AddPrometheusExporter(exporter =>
        {
            exporter.ScopeInfoEnabled = false;
            exporter.TargetInfoEnabled = false;
        })
        .Build());

    public static void Map(IEndpointRouteBuilder routes)
    {
        var activity = routes.ServiceProvider.GetRequiredService<SiloActivity>();
        var meter = routes.ServiceProvider.GetRequiredService<IMeterFactory>().Create(MeterName);
        void Gauge(string name, string description, Func<SiloReport, long> read) =>
            meter.CreateObservableGauge($"nathist.{name}", () => read(activity.Report()), description: description);
        void Counter(string name, string description, Func<SiloReport, long> read) =>
            meter.CreateObservableCounter($"nathist.{name}", () => read(activity.Report()), description: description);

        Gauge("pending_units", "Unfinished units of the jobs that this silo coordinates.", silo => silo.PendingUnits);
        Gauge("running_jobs", "Jobs that this silo coordinates.",
            silo => silo.Jobs.Count(job => job.Status.Record.State == JobState.Running));
        Gauge("workers", "Threads that compute.", silo => silo.Workers);
        Gauge("busy_workers", "Threads that are computing now.", silo => silo.BusyWorkers);
        Counter("units_done", "Units that this silo has computed.", silo => silo.UnitsDone);
        Counter("retries", "Units that this silo has sent again after a failure or a loss.", silo => silo.Retries);
        routes.MapPrometheusScrapingEndpoint(Path);
    }
}
