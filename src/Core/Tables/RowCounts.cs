namespace NatHist.Core.Tables;

/// <summary>The --count column, for an analysis that reads it itself.</summary>
internal static class RowCounts
{
    // Every sum of counts is then exact as a double.
    private const double MostSubjects = 1e15;

    /// <summary>Whole numbers from 0 up, with NaN where a cell is missing.</summary>
    public static double[] CountsOrMissing(this Table table, string name)
    {
        var counts = table.NumbersOrMissing(name);
        double total = 0;
        for (var row = 0; row < counts.Length; row++)
        {
            if (double.IsNaN(counts[row]))
            {
                continue;
            }

            if (counts[row] < 0 || !double.IsInteger(counts[row]))
            {
                throw table.Fault(row, name, $"{counts[row]} is not a count. Give a whole number from 0 up.");
            }

            if ((total += counts[row]) > MostSubjects)
            {
                throw table.Fault(row, name, $"{counts[row]} takes the total past 10^15. Check that this is the column of counts.");
            }
        }

        return counts;
    }
}
