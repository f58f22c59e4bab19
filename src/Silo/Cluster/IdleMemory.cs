using Microsoft.Extensions.Hosting;
using NatHist.Grains;
using NatHist.Grains.Jobs;

namespace NatHist.Silo.Cluster;

/// <summary>Gives the memory of finished jobs back to the system once the silo has nothing to do.</summary>
/// <remarks>The collector runs only when something is allocated, so an idle silo would keep its last jobs' large arrays.</remarks>
internal sealed class IdleMemory(SiloActivity activity) : BackgroundService
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(1);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Period);
        var unitsDone = 0L;
        var hasWorked = false;
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            var now = activity.Report();
            var isWorking = now.UnitsDone > unitsDone
                || now.BusyWorkers > 0
                || now.Jobs.Any(job => job.Status.Record.State == JobState.Running);
            if (hasWorked && !isWorking)
            {
                GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            }

            hasWorked = isWorking;
            unitsDone = now.UnitsDone;
        }
    }
}
