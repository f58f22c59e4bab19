using System.Diagnostics;
using NatHist.Core;
using NatHist.Core.Results;
using NatHist.Grains.Jobs;
using NatHist.Grains.Storage;
using UnreachableException = NatHist.Core.UnreachableException;

namespace NatHist.Silo;

/// <summary>Submits jobs to silos, follows them, and fetches their results from the store.</summary>
/// <param name="patience">How long a job that is being followed may stay out of reach, while silos or the store come back.</param>
internal sealed class JobClient(IGrainFactory grains, JobStore store, TimeSpan patience = default)
{
    // Many short calls: a client's call to a silo that dies would wait out its whole time-out.
    private static readonly TimeSpan WatchPeriod = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(500);

    private const string OutOfTouch = "Waiting for the cluster";

    public async Task Submit(PackedJob job, CancellationToken cancellation)
    {
        await store.Save(job, cancellation);
        await Patiently(
            async () =>
            {
                await grains.GetGrain<IJobGrain>(job.Id).Start().WaitAsync(cancellation);
                return true;
            },
            cancellation);
    }

    /// <summary>Waits until the job is done. If it fails or is cancelled, that is thrown.</summary>
    public async Task Follow(string id, Action<JobStatus> report, CancellationToken cancellation)
    {
        while (true)
        {
            var status = await Patiently(() => Ask(id, report, cancellation), cancellation);
            report(status);
            if (status.Record.State != JobState.Running)
            {
                RequireDone(id, status.Record);
                return;
            }
        }
    }

    public async Task<AnalysisResult> AwaitResult(string id, bool withBulkFiles, Action<JobStatus> report, CancellationToken cancellation)
    {
        await Follow(id, report, cancellation);
        return await Patiently(() => store.ReadResult(id, withBulkFiles, cancellation), cancellation) ?? throw Damaged(id);
    }

    /// <summary>Throws what a job that has ended without a result ended with.</summary>
    public static void RequireDone(string id, JobRecord record)
    {
        if (record.State != JobState.Done)
        {
            throw record.Failure?.ToException() ?? new NatHistException(
                FailureKind.Interrupted, $"Job {id} was cancelled. Run its command again to go on from where it stopped.");
        }
    }

    public static UnreachableException Damaged(string id) => new($"The stored result of job {id} is damaged. Run its command again.");

    private async Task<JobStatus> Ask(string id, Action<JobStatus> report, CancellationToken cancellation)
    {
        JobStatus? status;
        try
        {
            status = await grains.GetGrain<IJobGrain>(id).Watch(WatchPeriod).WaitAsync(cancellation);
        }
        catch (Exception) when (patience > TimeSpan.Zero && !cancellation.IsCancellationRequested)
        {
            // No silo answers, but one may have ended the job before it went.
            report(JobStatus.Of(new JobRecord(JobState.Running, default), OutOfTouch));
            var record = await store.ReadRecord(id, cancellation);
            if (record?.State == JobState.Running)
            {
                throw;
            }

            status = record is null ? null : JobStatus.Of(record);
        }

        return status ?? throw new NatHistException(FailureKind.Interrupted, $"Job {id} was deleted. Run its command to start it again.");
    }

    private async Task<T> Patiently<T>(Func<Task<T>> attempt, CancellationToken cancellation)
    {
        // The wait counts from the first failure, which may only tell that this process was suspended.
        var waited = new Stopwatch();
        while (true)
        {
            try
            {
                return await attempt();
            }
            catch (Exception error) when (patience > TimeSpan.Zero && MayPass(error) && !cancellation.IsCancellationRequested)
            {
                waited.Start();
                if (waited.Elapsed > patience)
                {
                    throw error as UnreachableException ?? new UnreachableException(
                        "The cluster has stopped answering. Start a silo and run the same command again: finished work is kept.");
                }

                await Task.Delay(RetryDelay, cancellation);
            }
        }
    }

    private static bool MayPass(Exception error) => error is not NatHistException or UnreachableException;
}
