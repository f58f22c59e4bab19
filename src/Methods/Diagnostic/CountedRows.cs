using NatHist.Core;
using NatHist.Core.Resampling;
using NatHist.Core.Tables;

namespace NatHist.Methods.Diagnostic;

/// <summary>The complete rows of a study, with the subjects that each stands for. No row has a count of 0.</summary>
/// <param name="Counts">Null when each row is one subject.</param>
internal sealed record CountedRows(Table Rows, double[]? Counts, string[] Warnings)
{
    public double Total => Counts?.Sum() ?? Rows.RowCount;

    /// <param name="names">The columns in which a row must have a value.</param>
    public static CountedRows Read(Table data, string? countColumn, IEnumerable<string> names)
    {
        if (countColumn is null)
        {
            var plain = CompleteRows.Of(data, names);
            return new CountedRows(plain.Rows, Counts: null, plain.Warnings);
        }

        var occupied = WithoutZeroCounts(data, countColumn);
        var complete = CompleteRows.Of(occupied, names);
        var counts = complete.Rows.Numbers(countColumn);
        var dropped = occupied.Numbers(countColumn).Sum() - counts.Sum();
        var warnings = Array.ConvertAll(complete.Warnings, warning => $"{warning} That is {dropped:N0} of the subjects.");
        return new CountedRows(complete.Rows, counts, warnings);
    }

    public double CountAt(int row) => Counts?[row] ?? 1;

    /// <summary>Refuses a bootstrap of more subjects than a resample can draw.</summary>
    public void RequireDrawable(BootstrapPlan? plan)
    {
        if (plan is not null && Total > int.MaxValue)
        {
            throw new InputException($"--bootstrap takes up to {int.MaxValue:N0} subjects, and there are {Total:N0}. Give --bootstrap 0.");
        }
    }

    private static Table WithoutZeroCounts(Table data, string column)
    {
        var counts = data.CountsOrMissing(column);
        int[] rows = [.. Enumerable.Range(0, counts.Length).Where(row => counts[row] != 0)];
        return rows.Length > 0
            ? data.Take(rows)
            : throw new InputException($"{data.Source}, column {column}: every count is 0. Check that this is the column of counts.");
    }
}
