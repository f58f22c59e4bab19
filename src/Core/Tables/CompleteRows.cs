using NatHist.Core.Text;

namespace NatHist.Core.Tables;

/// <summary>The rows that have a value in every one of some columns, and a warning if any were dropped.</summary>
internal sealed record CompleteRows(Table Rows, string[] Warnings)
{
    public static CompleteRows Of(Table table, params IEnumerable<string> names)
    {
        Column[] gapped = [.. names.Select(name => table[name]).Distinct().Where(HasGaps)];
        if (gapped.Length == 0)
        {
            return new CompleteRows(table, []);
        }

        int[] kept = [.. Enumerable.Range(0, table.RowCount).Where(row => !IsMissing(gapped, row))];
        var columns = string.Join(" or ", gapped.Select(column => Names.Shorten(column.Name)));
        if (kept.Length == 0)
        {
            throw new InputException($"{table.Source}: every row is missing {columns}. Check that these are the right columns.");
        }

        var dropped = table.RowCount - kept.Length;
        var warning = $"{dropped:N0} of {table.RowCount:N0} rows {(dropped == 1 ? "was" : "were")} dropped for a missing {columns}.";
        return new CompleteRows(table.Take(kept), [warning]);
    }

    private static bool HasGaps(Column column) => column switch
    {
        NumberColumn numbers => numbers.Values.AsSpan().Contains(double.NaN),
        TextColumn text => text.Levels.Contains("") && Array.Exists(text.Codes, code => text.Levels[code].Length == 0),
        _ => false,
    };

    private static bool IsMissing(Column[] columns, int row)
    {
        foreach (var column in columns)
        {
            if (column is NumberColumn numbers ? double.IsNaN(numbers.Values[row]) : column.TextAt(row).Length == 0)
            {
                return true;
            }
        }

        return false;
    }
}
