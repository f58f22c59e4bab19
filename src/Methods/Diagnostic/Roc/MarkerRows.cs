using NatHist.Core.Compute;

namespace NatHist.Methods.Diagnostic.Roc;

/// <summary>The rows of one curve.</summary>
/// <param name="Values">Signed so that higher points to disease; NaN for a row of another population.</param>
/// <param name="Disease">1 or 0.</param>
/// <param name="Counts">The subjects that each row stands for; null for one.</param>
[GenerateSerializer, Immutable]
internal sealed record MarkerRows(double[] Values, double[] Disease, double[]? Counts = null) : IShardable<MarkerRows>
{
    public int RowCount => Values.Length;

    public int ShardSize => 1 << 20;

    public MarkerRows Slice(IndexRange rows) =>
        rows.Count == RowCount ? this : new(Values[rows.Start..rows.End], Disease[rows.Start..rows.End], Counts?[rows.Start..rows.End]);

    public async Task<EmpiricalRoc> Count(ICompute compute)
    {
        compute.BeginStage("Sorting the marker");
        var shards = await compute.Shard(this);
        return new EmpiricalRoc(ValueCounts.Merge(await shards.Reduce(new CountByValue())));
    }
}

[GenerateSerializer, Immutable]
internal sealed record CountByValue : IShardWork<MarkerRows, ValueCounts[]>
{
    public ValueCounts[] Map(MarkerRows shard, CancellationToken cancellation) => shard.Counts is { } counts
        ? [RankedMarker.Of(shard.Values).Curve(Array.ConvertAll(shard.Disease, state => state == 1), counts).Counts]
        : [ValueCounts.Of(shard.Values, shard.Disease)];

    public ValueCounts[] Merge(ValueCounts[] earlier, ValueCounts[] later) => [.. earlier, .. later];
}
