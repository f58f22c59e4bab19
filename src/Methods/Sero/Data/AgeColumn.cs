using NatHist.Core;
using NatHist.Core.Tables;
using NatHist.Core.Text;

namespace NatHist.Methods.Sero.Data;

/// <summary>The ages of a table's rows, as distinct bands in rising order. Each distinct value is read and checked once.</summary>
internal sealed class AgeColumn
{
    // No age is this large, but a date that is shown as a number is.
    private const double LeastDateSerial = 20_000;

    private readonly Table _table;
    private readonly string _name;

    private AgeColumn(Table table, string name, AgeBand[] bands, int[] codes)
    {
        _table = table;
        _name = name;
        Bands = bands;
        Codes = codes;
    }

    public AgeBand[] Bands { get; }

    /// <summary>Each row's band.</summary>
    public int[] Codes { get; }

    /// <summary>As the file gives them, before any --breaks. No cell may be missing.</summary>
    public static AgeColumn Read(Table table, SurveyOptions options)
    {
        var written = options.AgeTo is { } last ? FromEnds(table, options.Age, last) : FromOneColumn(table, options.Age, options.Completed);
        var ages = written.Merged(band => written.Closed(band, options.MaxAge), written.Codes);
        ages.RefuseOverlaps();
        return ages;
    }

    public AgeColumn PooledAt(double[] breaks)
    {
        if (breaks.Length == 0)
        {
            return this;
        }

        if (breaks.Length < 2 || breaks.Zip(breaks.Skip(1)).Any(pair => pair.Second <= pair.First))
        {
            throw new InputException("--breaks needs two ages or more, each above the last. Write them as in --breaks 1,5,10.");
        }

        return Merged(band => Enclosing(band, breaks), new int[Codes.Length]);
    }

    /// <summary>The error for the first row of a band. <paramref name="problem"/> follows the age as the file spells it.</summary>
    public InputException Fault(int band, string problem) => FaultAtRow(Array.IndexOf(Codes, band), problem);

    public InputException FaultAtRow(int row, string problem) =>
        _table.Fault(row, _name, $"'{Names.Shorten(_table[_name].TextAt(row))}' {problem}");

    private static AgeColumn FromOneColumn(Table table, string name, bool completed)
    {
        var values = DistinctCodes.Of(table[name]);
        var hasLabels = table[name] is TextColumn && values.Known.Any(text => AgeLabel.Parse(text) is not null);
        var ages = new AgeColumn(table, name, new AgeBand[values.Present.Length], values.RowCodes);
        for (var code = 0; code < ages.Bands.Length; code++)
        {
            var text = values.Present[code];
            ages.Bands[code] = NumberText.TryParse(text, out var age)
                ? ages.OfNumber(code, age + 0.0, completed, hasLabels)
                : AgeLabel.Parse(text) ?? throw ages.Fault(code, Unreadable(text));
        }

        return ages;
    }

    private static AgeColumn FromEnds(Table table, string name, string lastName)
    {
        var firsts = table.Numbers(name);
        var lasts = table.NumbersOrNonFinite(lastName);
        var bands = new OrderedDictionary<AgeBand, int>();
        var codes = new int[table.RowCount];
        for (var row = 0; row < codes.Length; row++)
        {
            if (firsts[row] < 0)
            {
                throw table.Fault(row, name, $"{firsts[row]} is a negative age. Correct it, or name it in --missing.");
            }

            if (lasts[row] < firsts[row])
            {
                throw table.Fault(row, lastName, $"{lasts[row]} is below the start of its band, {firsts[row]}. Correct one of them.");
            }

            var band = new AgeBand(firsts[row], lasts[row] + 1);
            codes[row] = bands.TryAdd(band, bands.Count) ? bands.Count - 1 : bands[band];
        }

        return new AgeColumn(table, name, [.. bands.Keys], codes);
    }

    private static string Unreadable(string text) => WrittenDate.LooksLikeOne(text)
        ? "is a date, not an age. A spreadsheet turns a band such as 5-9 into one: format the column as text, and type the bands again."
        : "is not an age. Write a number, or a band of completed years such as 5-9, <1 or 45+.";

    private AgeBand OfNumber(int code, double age, bool completed, bool hasLabels)
    {
        if (age < 0)
        {
            throw Fault(code, "is a negative age. Correct it or, if it stands for no value, name it in --missing.");
        }

        if (hasLabels && age >= LeastDateSerial)
        {
            throw Fault(code, "is how a spreadsheet numbers a date, which it makes of a band such as 5-9. Type the band again, as text.");
        }

        if ((completed || hasLabels) && !double.IsInteger(age))
        {
            var remedy = hasLabels ? "Beside bands, a number is a completed year: write a whole one" : "Leave out --completed";
            throw Fault(code, $"is not a whole number of years. {remedy}.");
        }

        return new AgeBand(age, completed || hasLabels ? age + 1 : age);
    }

    private AgeBand Closed(int band, double? maxAge)
    {
        if (!Bands[band].IsOpen || maxAge is not { } end)
        {
            return Bands[band];
        }

        return end > Bands[band].From ? Bands[band] with { To = end } : throw Fault(band, $"starts at or above --max-age {end}. Raise it.");
    }

    private AgeBand Enclosing(int band, double[] breaks)
    {
        var (from, to) = Bands[band];
        var next = Array.FindIndex(breaks, end => end > from);
        if (next <= 0)
        {
            throw Fault(band, $"is outside --breaks, which run from {breaks[0]} up to but not including {breaks[^1]}. Widen them.");
        }

        var remedy = Bands[band].IsOpen ? "Give its end with --max-age" : "Put the breaks at the ends of bands";
        return to <= breaks[next]
            ? new AgeBand(breaks[next - 1], breaks[next])
            : throw Fault(band, $"lies across {breaks[next]} in --breaks. {remedy}.");
    }

    /// <param name="codes">Receives the new codes. It may be this column's own, if those are no longer needed.</param>
    private AgeColumn Merged(Func<int, AgeBand> change, int[] codes)
    {
        AgeBand[] changed = [.. Enumerable.Range(0, Bands.Length).Select(change)];
        AgeBand[] distinct = [.. changed.Distinct().Order()];
        var positions = Array.ConvertAll(changed, band => Array.BinarySearch(distinct, band));
        for (var row = 0; row < codes.Length; row++)
        {
            codes[row] = positions[Codes[row]];
        }

        return new AgeColumn(_table, _name, distinct, codes);
    }

    private void RefuseOverlaps()
    {
        for (var band = 1; band < Bands.Length; band++)
        {
            if (Bands[band].From < Bands[band - 1].To)
            {
                var other = Array.IndexOf(Codes, band - 1);
                throw Fault(
                    band,
                    $"overlaps the band '{Names.Shorten(_table[_name].TextAt(other))}' of row {_table.SourceRows[other]}. A band holds " +
                    "its last year whole, so write 0-4 and 5-9, not 0-5 and 5-10.");
            }
        }
    }
}
