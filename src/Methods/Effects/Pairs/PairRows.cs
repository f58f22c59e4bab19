using NatHist.Core;
using NatHist.Core.Compute;
using NatHist.Core.Tables;
using NatHist.Core.Text;
using NatHist.Methods.Effects.Data;

namespace NatHist.Methods.Effects.Pairs;

/// <summary>One row for each pair, or for each number of like pairs, so that no shard splits one.</summary>
/// <param name="Cells">Twice the first member's response, plus the second's.</param>
/// <param name="Counts">Null for one pair in each row.</param>
[GenerateSerializer, Immutable]
internal sealed record PairRows(byte[] Cells, double[]? Counts) : IShardable<PairRows>
{
    public int RowCount => Cells.Length;

    public int ShardSize => 1 << 20;

    public PairRows Slice(IndexRange rows) => new(Cells[rows.Start..rows.End], Counts?[rows.Start..rows.End]);
}

[GenerateSerializer, Immutable]
internal sealed record CountPairs : IShardWork<PairRows, PairTable>
{
    public PairTable Map(PairRows shard, CancellationToken cancellation)
    {
        var counts = new double[4];
        for (var row = 0; row < shard.RowCount; row++)
        {
            counts[shard.Cells[row]] += shard.Counts?[row] ?? 1;
        }

        return new PairTable(counts[0], counts[1], counts[2], counts[3]);
    }

    public PairTable Merge(PairTable earlier, PairTable later) => earlier.Plus(later);
}

/// <summary>The complete pairs of a table, in either of its two layouts.</summary>
internal sealed record PairData(PairRows Rows, string[] Warnings)
{
    private const int Absent = -1;

    public static PairData Read(Table data, PairsOptions options)
    {
        Role[] roles =
        [
            .. Role.Of("first", options.First), .. Role.Of("second", options.Second), .. Role.Of("pair", options.Pair),
            .. Role.Of("exposure", options.Exposure), .. Role.Of("outcome", options.Outcome), .. Role.Of("count", options.Count),
        ];
        Role.RequireDistinct(roles);
        var coding = new BinaryCoding(options.Positive) { OthersAreNegative = true };
        var pairs = options switch
        {
            { First: { } first, Second: { } second, Pair: null, Exposure: null, Outcome: null } =>
                ByPair(data, coding.ReadAll(data, first, second), options.Count),
            { First: null, Second: null, Pair: { } pair, Exposure: { } exposure, Outcome: { } outcome, Count: null } =>
                BySubject(data, pair, ReadExposure(data, exposure, coding), coding.Read(data, outcome)),
            _ => throw new InputException(
                "With one row for each pair, give --first and --second, and perhaps --count. With one row for each subject, give "
                + "--pair, --exposure and --outcome. Give nothing of the other set."),
        };
        return (pairs.Rows.Counts?.Sum() ?? pairs.Rows.RowCount) > 0
            ? pairs
            : throw new InputException($"{data.Source} has no complete pair. Check {Names.List(roles.Select(role => role.Column))}.");
    }

    private static BinaryColumn ReadExposure(Table data, string name, BinaryCoding coding)
    {
        try
        {
            return coding.ReadByName(data, name);
        }
        catch (InputException error) when (!coding.IsBinary(data, name))
        {
            throw new InputException($"{error.Message} For the exposure, write --positive {name}=CODE.");
        }
    }

    private static PairData ByPair(Table data, BinaryColumn[] members, string? countColumn)
    {
        var counts = countColumn is null ? null : data.CountsOrMissing(countColumn);
        double CellOf(int row) => (2 * members[0].Values[row]) + members[1].Values[row];

        int[] kept = [.. Enumerable.Range(0, data.RowCount).Where(row => !double.IsNaN(CellOf(row) + (counts?[row] ?? 0)))];
        var rows = new PairRows(
            Array.ConvertAll(kept, row => (byte)CellOf(row)), counts is null ? null : Array.ConvertAll(kept, row => counts[row]));
        var dropped = data.RowCount - kept.Length;
        var lost = counts?.Where(double.IsFinite).Sum() - rows.Counts?.Sum() ?? dropped;
        var rowsLost = counts is null ? "" : $", in {dropped:N0} of the {data.RowCount:N0} rows";
        return new PairData(rows, dropped == 0 ? [] : [$"{Dropped(lost)} for a missing value{rowsLost}."]);
    }

    private static PairData BySubject(Table data, string pairColumn, BinaryColumn exposure, BinaryColumn outcome)
    {
        var ids = DistinctCodes.Of(data[pairColumn]);
        int[] firstRows = [.. ids.Present.Select(_ => Absent)], secondRows = [.. firstRows];
        for (var row = 0; row < data.RowCount; row++)
        {
            var pair = ids.RowCodes[row];
            if (pair == Absent)
            {
                continue;
            }

            if (secondRows[pair] != Absent)
            {
                throw data.Fault(
                    row,
                    pairColumn,
                    $"pair {Names.Shorten(ids.Present[pair])} has more than two members, with rows {data.SourceRows[firstRows[pair]]} and "
                    + $"{data.SourceRows[secondRows[pair]]}. Give each pair its own id.");
            }

            (firstRows[pair] == Absent ? firstRows : secondRows)[pair] = row;
        }

        var cells = new List<byte>(firstRows.Length);
        foreach (var (pair, other) in secondRows.Index().Where(second => second.Item != Absent))
        {
            var one = firstRows[pair];
            if (exposure.Values[one] == exposure.Values[other])
            {
                throw data.Fault(
                    other,
                    exposure.Name,
                    $"both members of pair {Names.Shorten(ids.Present[pair])} have '{data[exposure.Name].TextAt(other)}', here and in row "
                    + $"{data.SourceRows[one]}. One must be exposed and one not: correct it, or remove the pair.");
            }

            double Part(int row) => (2 - exposure.Values[row]) * outcome.Values[row];
            if (Part(one) + Part(other) is var cell and not double.NaN)
            {
                cells.Add((byte)cell);
            }
        }

        var incomplete = firstRows.Length - cells.Count;
        var unpaired = ids.RowCodes.AsSpan().Count(Absent);
        string[] warnings =
        [
            incomplete > 0 ? $"{Dropped(incomplete)} for a missing member, exposure or response." : "",
            unpaired > 0 ? $"{unpaired:N0} of the rows had a missing {pairColumn}, and were dropped." : "",
        ];
        return new PairData(new PairRows([.. cells], null), Array.FindAll(warnings, warning => warning.Length > 0));
    }

    private static string Dropped(double pairs) => pairs == 1 ? "1 pair was dropped" : $"{pairs:N0} pairs were dropped";
}
