using NatHist.Core.Text;

namespace NatHist.Core.Tables;

/// <summary>The codes that a column of few values holds, in the order in which they first appear.</summary>
/// <param name="RowCodes">Each row's position in <paramref name="Present"/>, or -1 where the cell is missing.</param>
/// <param name="Known">The codes of the whole file as far as they are known, with those that --where or --by left behind.</param>
internal sealed record DistinctCodes(string[] Present, int[] RowCodes, string[] Known)
{
    public static DistinctCodes Of(Column column) => column is NumberColumn numbers ? OfNumbers(numbers.Values) : OfText(column.AsText());

    /// <summary>Letter case does not count, numbers compare as numbers, and the spellings of yes are alike, as are those of no.</summary>
    public static bool Same(string first, string second) =>
        Accents.Compose(first.Trim()).Equals(Accents.Compose(second.Trim()), StringComparison.OrdinalIgnoreCase)
        || (NumberText.TryParse(first, out var x) && NumberText.TryParse(second, out var y) && x == y)
        || (YesNo.Parse(first) is { } answer && answer == YesNo.Parse(second));

    public bool Knows(string code) => Array.Exists(Known, known => Same(known, code));

    public int FirstRow(int code) => Array.IndexOf(RowCodes, code);

    /// <summary>Each row's value, given that of each present code. A missing cell is NaN.</summary>
    public double[] Translate(double[] meanings)
    {
        double[] shifted = [double.NaN, .. meanings];
        var values = GC.AllocateUninitializedArray<double>(RowCodes.Length);
        for (var row = 0; row < values.Length; row++)
        {
            values[row] = shifted[RowCodes[row] + 1];
        }

        return values;
    }

    private static DistinctCodes OfNumbers(double[] values)
    {
        var positions = new OrderedDictionary<double, int>();
        int PositionOf(double value) =>
            double.IsNaN(value) ? -1 : positions.TryAdd(value, positions.Count, out var position) ? positions.Count - 1 : position;

        // Most columns hold only 0 and 1, which alone among finite numbers are their own squares. Those need no hashing.
        Span<int> ofBit = [-1, -1];
        var codes = new int[values.Length];
        for (var row = 0; row < codes.Length; row++)
        {
            var value = values[row];
            if (value * value != value || value > 1)
            {
                codes[row] = PositionOf(value);
                continue;
            }

            var bit = (int)value;
            codes[row] = ofBit[bit] >= 0 ? ofBit[bit] : ofBit[bit] = PositionOf(bit);
        }

        string[] present = [.. positions.Keys.Select(NumberColumn.TextOf)];
        return new DistinctCodes(present, codes, present);
    }

    private static DistinctCodes OfText(TextColumn column)
    {
        var present = new List<string>();
        var positions = new int[column.Levels.Length];
        Array.Fill(positions, -1);
        var codes = new int[column.Length];
        for (var row = 0; row < codes.Length; row++)
        {
            var level = column.Codes[row];
            if (positions[level] < 0 && column.Levels[level].Length > 0)
            {
                positions[level] = present.Count;
                present.Add(column.Levels[level]);
            }

            codes[row] = positions[level];
        }

        return new DistinctCodes([.. present], codes, column.Levels);
    }
}
