using NatHist.Core;
using NatHist.Core.Randomness;
using NatHist.Core.Tables;
using NatHist.Core.Text;

namespace NatHist.Methods.Survival.Data;

/// <summary>The rows of DATA that count, checked and in the analysis's unit of time.</summary>
/// <param name="TableRows">Where in <paramref name="Table"/> each came from.</param>
/// <param name="Ends">With --time-to, when each event had happened by; infinite if it had not.</param>
/// <param name="Streams">The random streams of this group of --by.</param>
internal sealed record Cohort(FollowUp FollowUp, Table Table, int[] TableRows, double[]? Ends, StreamKey Streams, string[] Warnings)
{
    public double FirstEntry => FollowUp.Entries?.Min() ?? 0;
}

/// <summary>Reads a <see cref="Cohort"/>.</summary>
internal sealed class CohortReader(Table table, SurvivalOptions options)
{
    /// <param name="timeTo">The column that replaces --event, for events known only to lie in an interval.</param>
    /// <param name="alsoUsed">Further columns in which a missing cell drops the row.</param>
    public static Cohort Read(Table data, SurvivalOptions options, string? timeTo = null, params string?[] alsoUsed)
    {
        string?[] used = [options.Time, timeTo is null ? options.Event : null, options.Entry, options.Count, .. alsoUsed];
        var complete = CompleteRows.Of(data, used.OfType<string>());
        var cohort = new CohortReader(complete.Rows, options).ReadComplete(timeTo, (options as BandOptions)?.Start);
        return cohort with { Warnings = [.. complete.Warnings, .. cohort.Warnings] };
    }

    private Cohort ReadComplete(string? timeTo, double? givenStart)
    {
        var exits = ReadTimes(options.Time, table.NumbersOrMissing(options.Time));
        var entries = options.Entry is { } entry ? ReadTimes(entry, table.NumbersOrMissing(entry)) : null;
        var ends = timeTo is null ? null : ReadEnds(timeTo, exits);
        var events = ends is null
            ? new BinaryCoding(options.Positive) { OthersAreNegative = true }.Read(table, options.Event).Values
            : Array.ConvertAll(ends, end => double.IsFinite(end) ? 1.0 : 0);
        var counts = options.Count is { } count ? table.CountsOrMissing(count) : null;
        var start = givenStart is { } given ? TimeAxis.Round(given) : double.NegativeInfinity;

        var rows = new int[table.RowCount];
        int kept = 0, neverAtRisk = 0;
        for (var row = 0; row < exits.Length; row++)
        {
            if (exits[row] < entries?[row])
            {
                throw BeforeEntry(row);
            }

            // An interval that begins at entry still holds time at risk.
            if (exits[row] == entries?[row] && !(ends?[row] > exits[row] && events[row] == 1))
            {
                neverAtRisk++;
            }
            else if (exits[row] > start && counts?[row] != 0)
            {
                rows[kept++] = row;
            }
        }

        Array.Resize(ref rows, kept > 0 ? kept : throw NoRows(givenStart));
        double[] Kept(double[] values) => rows.Length == values.Length ? values : Array.ConvertAll(rows, row => values[row]);

        var followUp = new FollowUp(
            Kept(exits),
            Array.ConvertAll(rows, row => events[row] == 1),
            entries is null && givenStart is null ? null : Array.ConvertAll(rows, row => Math.Max(entries?[row] ?? 0, start)),
            counts is null ? null : Array.ConvertAll(rows, row => (long)counts[row]));
        var group = options.By is { } by ? table[by].TextAt(0) : "";
        var streams = StreamKey.For(options.Seed, $"survival {group}");
        string[] warnings = neverAtRisk == 0 ? [] :
            [$"Time equals entry in {neverAtRisk:N0} of the rows, which leaves no time at risk. They were dropped."];
        return new Cohort(followUp, table, rows, ends is null ? null : Kept(ends), streams, warnings);
    }

    private double[] ReadTimes(string column, double[] written)
    {
        var times = new double[written.Length];
        for (var row = 0; row < times.Length; row++)
        {
            var time = written[row] / options.TimeScale;
            if (time < 0 || (time > 1e100 && double.IsFinite(written[row])))
            {
                var problem = time < 0 ? "is negative, and times count from 0" : "is too large for a time";
                throw table.Fault(row, column, $"{Written(column, row)} {problem}. Correct it, or name it in --missing.");
            }

            times[row] = TimeAxis.Round(time);
        }

        return times;
    }

    private double[] ReadEnds(string column, double[] exits)
    {
        var ends = ReadTimes(column, table.NumbersOrNonFinite(column));
        for (var row = 0; row < ends.Length; row++)
        {
            ends[row] = double.IsNaN(ends[row]) ? double.PositiveInfinity : ends[row];
            if (ends[row] < exits[row])
            {
                throw table.Fault(
                    row,
                    column,
                    $"{Written(column, row)} is before {options.Time}, which is {Written(options.Time, row)}. " +
                    "Give the end of the interval, or leave it empty if the event was never seen.");
            }
        }

        return ends;
    }

    private InputException BeforeEntry(int row) => table.Fault(
        row,
        options.Time,
        $"{Written(options.Time, row)} is before the entry, which column {table[options.Entry!].Name} gives as " +
        $"{Written(options.Entry!, row)}. Give both on one clock: the time of exit, not the length of follow-up.");

    private InputException NoRows(double? givenStart) => new(
        $"{table.Source} has no subject with any time at risk" +
        (givenStart is { } start ? $" after --start {NumberText.Exact(start)}. Lower it." : ". Check the times and the counts."));

    private string Written(string column, int row) => table[column].TextAt(row);
}
