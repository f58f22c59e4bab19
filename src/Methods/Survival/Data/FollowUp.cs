using NatHist.Core.Compute;
using NatHist.Core.Numerics;

namespace NatHist.Methods.Survival.Data;

/// <summary>The rows of a study as workers hold them.</summary>
/// <param name="Entries">Null if all are at risk from time 0, and at it.</param>
/// <param name="Counts">Null if each row is one subject.</param>
/// <param name="Backgrounds">Each row's place in a life table, where one is in use.</param>
[GenerateSerializer, Immutable]
internal sealed record FollowUp(double[] Exits, bool[] Events, double[]? Entries, long[]? Counts, Backgrounds? Backgrounds = null)
    : IShardable<FollowUp>
{
    // A row takes some ten times as long to follow through a life table as to count.
    private const int RowsCounted = 1 << 20;
    private const int RowsFollowed = 1 << 17;

    // A pass for expected deaths visits every time of the whole study in each shard, so their number must not grow with it.
    private const int MostShards = 32;

    public int RowCount => Exits.Length;

    public int ShardSize => Backgrounds is null ? RowsCounted : Math.Max(RowsFollowed, (RowCount / MostShards) + 1);

    public double EntryOf(int row) => Entries?[row] ?? 0;

    public long CountOf(int row) => Counts?[row] ?? 1;

    public FollowUp Slice(IndexRange rows)
    {
        var range = rows.Start..rows.End;
        return rows.Count == RowCount
            ? this
            : new FollowUp(Exits[range], Events[range], Entries?[range], Counts?[range], Backgrounds?.Slice(range));
    }
}

/// <summary>The age and the calendar year at time 0, and the stratum of the life table.</summary>
[GenerateSerializer, Immutable]
internal sealed record Backgrounds(double[] Ages, double[] Years, int[] Strata)
{
    public Backgrounds Slice(Range rows) => new(Ages[rows], Years[rows], Strata[rows]);
}

/// <summary>Each shard's counts. They are pooled at the end, since pooling one shard at a time would take quadratic time.</summary>
[GenerateSerializer, Immutable]
internal sealed record CountRiskSets : IShardWork<FollowUp, RiskSets[]>
{
    public RiskSets[] Map(FollowUp shard, CancellationToken cancellation) =>
        [RiskSets.Of(shard.Exits, shard.Events, shard.Entries, shard.Counts)];

    public RiskSets[] Merge(RiskSets[] earlier, RiskSets[] later) => [.. earlier, .. later];
}
