using NatHist.Core;
using NatHist.Core.Compute;
using NatHist.Core.Tables;
using NatHist.Core.Text;

namespace NatHist.Methods.Sparsity.Fit;

/// <summary>Sampled sizes, and how many people gave each.</summary>
[GenerateSerializer, Immutable]
internal sealed record SizeRows(long[] Sizes, long[] Counts) : IShardable<SizeRows>
{
    public int RowCount => Sizes.Length;

    public int ShardSize => 1 << 20;

    public SizeRows Slice(IndexRange rows) => new(Sizes[rows.Start..rows.End], Counts[rows.Start..rows.End]);

    /// <summary>One row for each size, in order.</summary>
    public SizeRows Tally()
    {
        var counts = new Dictionary<long, long>();
        for (var row = 0; row < Sizes.Length; row++)
        {
            counts[Sizes[row]] = counts.GetValueOrDefault(Sizes[row]) + Counts[row];
        }

        long[] sizes = [.. counts.Keys.Order()];
        return new SizeRows(sizes, Array.ConvertAll(sizes, size => counts[size]));
    }
}

[GenerateSerializer, Immutable]
internal sealed record CountSizes : IShardWork<SizeRows, SizeRows>
{
    public SizeRows Map(SizeRows shard, CancellationToken cancellation) => shard.Tally();

    public SizeRows Merge(SizeRows earlier, SizeRows later) =>
        new SizeRows([.. earlier.Sizes, .. later.Sizes], [.. earlier.Counts, .. later.Counts]).Tally();
}

/// <param name="Rows">Null if only n and the sum are known.</param>
internal sealed record SizeSample(long N, long Sum, SizeRows? Rows, string[] Warnings)
{
    public static SizeSample Read(Table data, FitOptions options)
    {
        var (table, warnings) = CompleteRows.Of(data, new[] { options.Size, options.Count }.OfType<string>());
        var sizes = table.Numbers(options.Size);
        var counts = options.Count is { } count ? table.CountsOrMissing(count) : null;
        var rows = new SizeRows(new long[sizes.Length], new long[sizes.Length]);
        var kept = 0;
        double n = 0, sum = 0;
        for (var row = 0; row < sizes.Length; row++)
        {
            // A table of frequencies may list sizes that nobody gave, even impossible ones.
            if ((counts?[row] ?? 1) is > 0 and var people)
            {
                Check(table, row, sizes[row], options);
                rows.Sizes[kept] = (long)sizes[row];
                rows.Counts[kept++] = (long)people;
                n += people;
                sum += people * sizes[row];
            }
        }

        if (n == 0 || sum > SparsityLimits.LargestSum)
        {
            var problem = n == 0 ? "there are no sizes" : "the sizes add up to over 10^12, which is the limit";
            throw new InputException($"{table.Source}, column {table[options.Size].Name}: {problem}. Check that this is their column.");
        }

        return new SizeSample((long)n, (long)sum, kept == sizes.Length ? rows : rows.Slice(new IndexRange(0, kept)), warnings);
    }

    private static void Check(Table table, int row, double size, FitOptions options)
    {
        if (!double.IsInteger(size))
        {
            throw table.Fault(row, options.Size, $"{NumberText.Exact(size)} is not a whole number. Give the number of members.");
        }

        if (size < options.Minimum)
        {
            var remedy = size == 0
                ? "Sizes include the sampled person: add 1 if the column counts only the others."
                : "Correct it, name it in --missing, or lower --minimum.";
            throw table.Fault(row, options.Size, $"{NumberText.Exact(size)} is below the minimum size of {options.Minimum}. {remedy}");
        }
    }
}
