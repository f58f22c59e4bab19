using System.Diagnostics;
using Microsoft.Extensions.Logging;
using NatHist.Core;
using NatHist.Core.Compute;
using NatHist.Grains.Storage;
using Orleans.Serialization;
using UnreachableException = NatHist.Core.UnreachableException;

namespace NatHist.Grains.Workers;

internal sealed record UnitServices(
    WorkerPool Pool, JobStore Store, Serializer Serializer, ComputeOptions Options, ILogger<UnitGrain> Logger);

/// <summary>What every grain that runs units does: unpack the work, hand it to a worker thread, and store the result.</summary>
internal abstract class UnitGrain(UnitServices services) : Grain
{
    /// <summary>A grain that nobody released, because its job's silo was lost, is collected when it has been idle this long.</summary>
    protected const int IdleMinutes = 2;

    private const int MostWorksHeld = 4;
    private static readonly TimeSpan StorePatience = TimeSpan.FromSeconds(3);
    private readonly OrderedDictionary<string, Task<object>> _works = [];

    protected WorkerKey Key => field ??= WorkerKey.Parse(this.GetPrimaryKeyString());

    /// <summary>A unit that was quicker than this is computed again in a replay.</summary>
    protected virtual TimeSpan WorthStoring => TimeSpan.FromMilliseconds(5);

    public async Task<UnitReply> Run(UnitRequest request, CancellationToken cancellation)
    {
        if (request.MayBeStored && await Stored(request.Name) is { } stored)
        {
            return new UnitReply([.. stored], null);
        }

        Computed computed;
        try
        {
            services.Options.AllowedPrograms.RequireOnSilo(request.Executables);
            var compute = await Prepare(await WorkIn(request.Work), request.Range, cancellation);
            computed = await services.Pool.Run(Key.Job, () => Timed(compute), cancellation);
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            if (error is not NatHistException)
            {
                Log.UnitThrew(services.Logger, error, Key.Job, request.Name);
            }

            return new UnitReply(null, Failure.Of(error));
        }

        if (computed.Took >= WorthStoring && !cancellation.IsCancellationRequested)
        {
            await Store(request.Name, computed.Result);
        }

        return new UnitReply(computed.Result, null);
    }

    public Task Release()
    {
        DeactivateOnIdle();
        return Task.CompletedTask;
    }

    /// <summary>The arithmetic of the unit, which a worker thread will run.</summary>
    protected abstract Task<Func<object>> Prepare(object work, IndexRange range, CancellationToken cancellation);

    protected async Task<object> Unpack(Parcel parcel)
    {
        var content = parcel.Content is { } bytes ? bytes : await services.Store.ReadParcel(Key.Job, parcel.Hash, CancellationToken.None);
        return content is { } intact
            ? await Task.Run(() => services.Serializer.Deserialize<object>(intact)!)
            : throw new UnreachableException("The store has lost or damaged the input of a unit of work. Run the job again.");
    }

    // Every unit of one call carries the same work, so it is fetched and unpacked once.
    private Task<object> WorkIn(Parcel parcel)
    {
        if (!_works.TryGetValue(parcel.Hash, out var work) || work.IsFaulted)
        {
            _works[parcel.Hash] = work = Unpack(parcel);
        }

        if (_works.Count > MostWorksHeld)
        {
            _works.RemoveAt(0);
        }

        return work;
    }

    private Computed Timed(Func<object> compute)
    {
        var started = Stopwatch.GetTimestamp();
        var result = services.Serializer.SerializeToArray(compute());
        return new Computed(result, Stopwatch.GetElapsedTime(started));
    }

    private async Task<ArraySegment<byte>?> Stored(string unit)
    {
        try
        {
            return await services.Store.ReadUnit(Key.Job, unit, CancellationToken.None).WaitAsync(StorePatience);
        }
        catch (Exception error) when (error is UnreachableException or TimeoutException)
        {
            return null;
        }
    }

    // The job goes on without the copy: it would only have saved time after a crash.
    private async Task Store(string unit, byte[] result)
    {
        try
        {
            await Task.Run(() => services.Store.WriteUnit(Key.Job, unit, result, CancellationToken.None)).WaitAsync(StorePatience);
        }
        catch (Exception error) when (error is UnreachableException or TimeoutException)
        {
            Log.UnitNotStored(services.Logger, Key.Job, unit, error.Message);
        }
    }

    private sealed record Computed(byte[] Result, TimeSpan Took);
}
