using NatHist.Core.Compute;
using NatHist.Core.Tables;

namespace NatHist.Methods.Diagnostic.Hidden;

/// <summary>The results of subjects whose true state is hidden, by column. NaN is a missing result.</summary>
/// <param name="Counts">The subjects of each row; null for one each.</param>
/// <param name="Populations">Each row's population, numbered from 0; null for one population.</param>
[GenerateSerializer, Immutable]
internal sealed record Patterns(double[][] Columns, double[]? Counts = null, int[]? Populations = null) : IShardable<Patterns>
{
    private const int SmallestShard = 32_768;
    private const int MostShards = 64;

    public int RowCount => Columns[0].Length;

    public int ShardSize => Math.Max(SmallestShard, (RowCount + MostShards - 1) / MostShards);

    public double Subjects => Counts?.Sum() ?? RowCount;

    public bool HasGaps => Array.Exists(Columns, column => column.AsSpan().Contains(double.NaN));

    /// <summary>The runs of rows that share a design: their population, and which results they have.</summary>
    public IndexRange[] Designs => field ??= FindDesigns();

    public double CountOf(int row) => Counts?[row] ?? 1;

    public int PopulationOf(int row) => Populations?[row] ?? 0;

    public bool Has(int column, int row) => !double.IsNaN(Columns[column][row]);

    public Patterns Slice(IndexRange rows) => new(
        Array.ConvertAll(Columns, column => column[rows.Start..rows.End]),
        Counts?[rows.Start..rows.End],
        Populations?[rows.Start..rows.End]);

    public Patterns Take(int[] rows)
    {
        T[]? Taken<T>(T[]? values) => values is null ? null : Array.ConvertAll(rows, row => values[row]);

        return new Patterns(Array.ConvertAll(Columns, column => Taken(column)!), Taken(Counts), Taken(Populations));
    }

    /// <summary>The same rows with other counts. Those left with no subject are dropped.</summary>
    public Patterns Recounted(double[] counts) =>
        new Patterns(Columns, counts, Populations).Take([.. Enumerable.Range(0, RowCount).Where(row => counts[row] > 0)]);

    /// <summary>The distinct rows with their counts, in an order that does not depend on that of the file.</summary>
    /// <returns>Null if there are more than <paramref name="limit"/>.</returns>
    public Patterns? Tally(int limit = int.MaxValue)
    {
        if (RowGroups.Of(this, RowLikeness.Results, limit) is not { } groups)
        {
            return null;
        }

        var counts = new double[groups.FirstRows.Length];
        for (var row = 0; row < RowCount; row++)
        {
            counts[groups.GroupOfRow[row]] += CountOf(row);
        }

        var distinct = Take(groups.FirstRows) with { Counts = counts };
        return distinct.Take([.. Enumerable.Range(0, counts.Length).Order(Comparer<int>.Create(distinct.Compare))]);
    }

    /// <summary>The rows, in an order that brings those of one design together.</summary>
    public int[] OrderByDesign()
    {
        var groups = RowGroups.Of(this, RowLikeness.Design)!;
        return [.. Levels.RowsByCode(groups.GroupOfRow, groups.FirstRows.Length).SelectMany(rows => rows)];
    }

    /// <summary>Orders rows by population, and then by which results they have.</summary>
    public int CompareDesigns(int first, int second)
    {
        var order = PopulationOf(first).CompareTo(PopulationOf(second));
        for (var column = 0; order == 0 && column < Columns.Length; column++)
        {
            order = Has(column, second).CompareTo(Has(column, first));
        }

        return order;
    }

    public int Compare(int first, int second)
    {
        var order = CompareDesigns(first, second);
        for (var column = 0; order == 0 && column < Columns.Length; column++)
        {
            order = Columns[column][first].CompareTo(Columns[column][second]);
        }

        return order;
    }

    private IndexRange[] FindDesigns()
    {
        if (Populations is null && !HasGaps)
        {
            return [new IndexRange(0, RowCount)];
        }

        var designs = new List<IndexRange>();
        for (int start = 0, row = 1; row <= RowCount; row++)
        {
            if (row == RowCount || CompareDesigns(start, row) != 0)
            {
                designs.Add(new IndexRange(start, row - start));
                start = row;
            }
        }

        return [.. designs];
    }
}

/// <summary>The one pass that a discrete model makes over its shards.</summary>
[GenerateSerializer, Immutable]
internal sealed record CountPatterns : IShardWork<Patterns, Patterns>
{
    public static async Task<Patterns> In(Patterns rows, ICompute compute)
    {
        compute.BeginStage("Counting the patterns of results");
        return await (await compute.Shard(rows)).Reduce(new CountPatterns());
    }

    public Patterns Map(Patterns shard, CancellationToken cancellation) => shard.Tally()!;

    public Patterns Merge(Patterns earlier, Patterns later) => new Patterns(
        [.. earlier.Columns.Zip(later.Columns, (first, second) => (double[])[.. first, .. second])],
        [.. earlier.Counts!, .. later.Counts!],
        earlier.Populations is null ? null : [.. earlier.Populations, .. later.Populations!]).Tally()!;
}
