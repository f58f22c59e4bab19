using NatHist.Core.Compute;

namespace NatHist.Methods.Sero.Data;

/// <summary>The rows of DATA, each with the number of the cell to which it belongs.</summary>
/// <param name="Tested">Empty where each row is one subject.</param>
[GenerateSerializer, Immutable]
internal sealed record SerumRows(ReadOnlyMemory<int> Cells, ReadOnlyMemory<double> Positive, ReadOnlyMemory<double> Tested)
    : IShardable<SerumRows>
{
    public int RowCount => Cells.Length;

    public int ShardSize => 1 << 19;

    public SerumRows Slice(IndexRange rows) =>
        new(Cells[rows.Start..rows.End], Positive[rows.Start..rows.End], Tested.IsEmpty ? Tested : Tested[rows.Start..rows.End]);
}

[GenerateSerializer, Immutable]
internal sealed record CellCounts(double[] Positive, double[] Tested);

/// <summary>Reduces rows to cells. The counts are whole numbers, so they add exactly in any order.</summary>
[GenerateSerializer, Immutable]
internal sealed record Tabulate(int CellCount) : IShardWork<SerumRows, CellCounts>
{
    public CellCounts Map(SerumRows shard, CancellationToken cancellation)
    {
        var counts = new CellCounts(new double[CellCount], new double[CellCount]);
        var cells = shard.Cells.Span;
        var positive = shard.Positive.Span;
        var tested = shard.Tested.Span;
        for (var row = 0; row < cells.Length; row++)
        {
            counts.Positive[cells[row]] += positive[row];
            counts.Tested[cells[row]] += tested.IsEmpty ? 1 : tested[row];
        }

        return counts;
    }

    public CellCounts Merge(CellCounts earlier, CellCounts later) =>
        new(Sum(earlier.Positive, later.Positive), Sum(earlier.Tested, later.Tested));

    private static double[] Sum(double[] first, double[] second) => [.. first.Zip(second, (x, y) => x + y)];
}
