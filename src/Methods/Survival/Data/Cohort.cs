using NatHist.Core;
using NatHist.Core.Randomness;
using NatHist.Core.Tables;
using NatHist.Core.Text;

namespace NatHist.Methods.Survival.Data;

/// <summary>The rows of DATA that count, checked and in the analysis's unit of time.</summary>
/// <param name="TableRows">Where each came from.</param>
/// <param name="Ends">With --time-to, when each event had happened by; infinite if it had not.</param>
/// <param name="Streams">The random streams of this group of --by.</param>
internal sealed record Cohort(FollowUp FollowUp, int[] TableRows, double[]? Ends, StreamKey Streams, string[] Warnings)
{
    public double FirstEntry => FollowUp.Entries?.Min() ?? 0;
}

/// <summary>Reads a <see cref="Cohort"/>.</summary>
internal sealed class CohortReader(Table table, SurvivalOptions options)
{
    public double? Start { get; init; }

    /// <summary>The column that replaces --event, for events known only to lie in an interval.</summary>
    public string? TimeTo { get; init; }

    /// <summary>Further columns in which a missing cell drops the row.</summary>
    public IReadOnlyList<string> AlsoUsed { get; init; } = [];

    public Cohort Read()
    {
        var exits = ReadTimes(options.Time, table.NumbersOrMissing(options.Time));
        var entries = options.Entry is { } entry ? ReadTimes(entry, table.NumbersOrMissing(entry)) : null;
        var ends = TimeTo is null ? null : ReadEnds(TimeTo, exits);
        var events = ends is null
            ? new BinaryCoding(options.Positive) { OthersAreNegative = true }.Read(table, options.Event).Values
            : Array.ConvertAll(ends, end => double.IsFinite(end) ? 1.0 : 0);
        var counts = options.Count is { } count ? table.CountsOrMissing(count) : null;
        var start = Start is { } given ? TimeAxis.Round(given) : double.NegativeInfinity;
        var isMissing = MissingIn(AlsoUsed);

        var kept = new List<int>(table.RowCount);
        int missing = 0, neverAtRisk = 0;
        for (var row = 0; row < exits.Length; row++)
        {
            if (exits[row] < entries?[row])
            {
                throw BeforeEntry(row);
            }

            if (isMissing[row] || double.IsNaN(exits[row] + events[row] + (entries?[row] ?? 0) + (counts?[row] ?? 0)))
            {
                missing++;
            }
            else if (exits[row] == entries?[row] && !(ends?[row] > exits[row] && events[row] == 1))
            {
                neverAtRisk++;
            }
            else if (exits[row] > start && counts?[row] != 0)
            {
                kept.Add(row);
            }
        }

        int[] rows = kept.Count > 0 ? [.. kept] : throw NoRows();
        double[] Kept(double[] values) => rows.Length == values.Length ? values : Array.ConvertAll(rows, row => values[row]);

        var followUp = new FollowUp(
            Kept(exits),
            Array.ConvertAll(rows, row => events[row] == 1),
            entries is null && Start is null ? null : Array.ConvertAll(rows, row => Math.Max(entries?[row] ?? 0, start)),
            counts is null ? null : Array.ConvertAll(rows, row => (long)counts[row]));
        var group = options.By is { } by ? table[by].TextAt(0) : "";
        var streams = StreamKey.For(options.Seed, $"survival {group}");
        return new Cohort(followUp, rows, ends is null ? null : Kept(ends), streams, [.. Warnings(missing, neverAtRisk)]);
    }

    public static string Dropped(int rows) => rows == 1 ? "1 row was dropped" : $"{rows:N0} rows were dropped";

    private static IEnumerable<string> Warnings(int missing, int neverAtRisk)
    {
        if (missing > 0)
        {
            yield return $"{Dropped(missing)} for a missing value.";
        }

        if (neverAtRisk > 0)
        {
            yield return $"{Dropped(neverAtRisk)} for a time equal to that of entry, which leaves no time at risk.";
        }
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
        var ends = Array.ConvertAll(ReadTimes(column, table.NumbersOrNonFinite(column)), end => double.IsNaN(end) ? double.PositiveInfinity : end);
        for (var row = 0; row < ends.Length; row++)
        {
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

    private bool[] MissingIn(IEnumerable<string> names)
    {
        var isMissing = new bool[table.RowCount];
        foreach (var column in names.Select(name => table[name]))
        {
            for (var row = 0; row < isMissing.Length; row++)
            {
                isMissing[row] |= column is NumberColumn numbers ? double.IsNaN(numbers.Values[row]) : column.TextAt(row).Length == 0;
            }
        }

        return isMissing;
    }

    private InputException BeforeEntry(int row) => table.Fault(
        row,
        options.Time,
        $"{Written(options.Time, row)} is before the entry, which column {table[options.Entry!].Name} gives as " +
        $"{Written(options.Entry!, row)}. Give both on one clock: the time of exit, not the length of follow-up.");

    private InputException NoRows() => new(
        $"{table.Source} has no subject with complete values and some time at risk" +
        (Start is { } start ? $" after --start {NumberText.Exact(start)}. Lower it." : ". Check the columns of time, event and entry."));

    private string Written(string column, int row) => table[column].TextAt(row);
}
