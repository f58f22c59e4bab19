using NatHist.Core.Compute;
using Orleans.Concurrency;

namespace NatHist.Grains.Workers;

internal interface IUnitGrain : IGrainWithStringKey
{
    // A unit may run long. A lost silo is noticed by the cluster's probes, and a slow one by the scheduler.
    [ResponseTimeout("1.00:00:00")]
    Task<UnitReply> Run(UnitRequest request, CancellationToken cancellation);

    /// <summary>The job needs the grain no more, so the work and rows that it holds can go.</summary>
    [OneWay]
    Task Release();
}

internal interface IDrawBatchGrain : IUnitGrain;

internal interface IReplicateGrain : IUnitGrain;

internal interface IShardGrain : IUnitGrain;

/// <summary>Runs one job's batches of draws on one silo.</summary>
[Reentrant, NamedSiloPlacement, CollectionAgeLimit(Minutes = IdleMinutes)]
internal sealed class DrawBatchGrain(UnitServices services) : UnitGrain(services), IDrawBatchGrain
{
    protected override Task<Func<object>> Prepare(object work, IndexRange range, CancellationToken cancellation) =>
        Task.FromResult(() => ((IDrawWork<object>)work).Run(range, cancellation));
}

/// <summary>Runs one job's replicates on one silo.</summary>
[Reentrant, NamedSiloPlacement, CollectionAgeLimit(Minutes = IdleMinutes)]
internal sealed class ReplicateGrain(UnitServices services) : UnitGrain(services), IReplicateGrain
{
    protected override Task<Func<object>> Prepare(object work, IndexRange range, CancellationToken cancellation) =>
        Task.FromResult<Func<object>>(() => ((IReplicateWork<object>)work).RunAll(range, cancellation));
}

/// <summary>Holds one shard of a job's rows between passes.</summary>
[Reentrant, NamedSiloPlacement, CollectionAgeLimit(Minutes = IdleMinutes)]
internal sealed class ShardGrain(UnitServices services) : UnitGrain(services), IShardGrain
{
    private object? _rows;

    // An iterative fit makes thousands of quick passes, and storing each would cost more than repeating it.
    protected override TimeSpan WorthStoring => TimeSpan.FromMilliseconds(200);

    protected override async Task<Func<object>> Prepare(object work, IndexRange range, CancellationToken cancellation)
    {
        var rows = _rows ??= await Unpack(new Parcel(Key.Shard, null));
        return () => ((IShardWork)work).MapUntyped(rows, cancellation);
    }
}
