using NatHist.Core.Options;
using NatHist.Core.Tables;
using NatHist.Methods.Abc.Tables;

namespace NatHist.Methods.Abc.Validation;

/// <summary>The usable rows that play the data in turn. They are evenly spread, so no seed decides them.</summary>
internal static class TestRows
{
    /// <summary>Numbers ⌈(i − ½)·U/n⌉ for i = 1…n, counted here from 0.</summary>
    public static int[] Of(int usable, int wanted)
    {
        var count = Math.Min(usable, wanted);
        return [.. Enumerable.Range(1, count).Select(i => (int)(((((2L * i) - 1) * usable) - 1) / (2L * count)))];
    }

    /// <summary>The wanted number from each model.</summary>
    public static int[] OfEach(int[] modelOfRow, int wanted) =>
        [.. Levels.RowsByCode(modelOfRow, modelOfRow.Max() + 1).SelectMany(rows => Of(rows.Length, wanted).Select(place => rows[place]))];

    /// <summary>Test rows in a unit of work. Each passes over the table once.</summary>
    public static int PerBatch(ReferenceTable table) => (int)Math.Clamp(2_000_000 / ((long)table.Count * table.Summaries.Length), 1, 25);

    public static string Describe(int count, Enum method) =>
        $"Each of {count:N0} evenly spread simulations played the data against all the others, with the method " +
        $"{OptionText.Format(method)}.";
}
