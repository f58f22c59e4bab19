using NatHist.Core.Results;
using NatHist.Core.Text;

namespace NatHist.Client.Output;

/// <summary>One column of a result table, rounded for a person to read.</summary>
internal sealed record DisplayColumn(string Name, bool IsNumeric, string[] Cells);

/// <summary>Rounds result tables for the terminal and the report. Files keep full precision.</summary>
internal static class DisplayTable
{
    private const int MostExactDecimals = 6;
    private const double SmallestPValue = 0.0001;

    // Models are compared by differences in these, however large they are.
    private static readonly string[] Criteria = ["log_likelihood", "deviance", "aic", "aicc", "bic", "dic", "waic"];

    private static readonly string[] Centres = ["estimate", "std_error", "mean", "median", "mode"];

    /// <summary>A column with nothing in it is left out.</summary>
    public static DisplayColumn[] ColumnsOf(ResultTable table) =>
        [.. table.Columns.Select((_, column) => ColumnOf(table, column)).Where(column => column.Cells.Any(cell => cell.Length > 0))];

    private static DisplayColumn ColumnOf(ResultTable table, int column)
    {
        var name = table.Columns[column];
        double[] numbers = [.. table.Rows.Select(row => row[column].Value).OfType<double>()];
        var exactDecimals = ExactDecimals(numbers);
        var digits = DigitsToDiffer(numbers);
        var isPValue = name == "p_value" || name.EndsWith("_p_value", StringComparison.Ordinal);
        var isCriterion = Criteria.Any(criterion => name == criterion || name.EndsWith($"_{criterion}", StringComparison.Ordinal));

        string Text(Cell[] row) => row[column].Value switch
        {
            double number when isPValue => PValue(number),
            double number when name == "threshold" => Threshold(number),
            double number when isCriterion && Math.Abs(number) < 1e12 => Fixed(number, 2),
            double number when DecimalsByError(name, number, new Row(table, row)) is { } decimals => Fixed(number, decimals),
            double number when DecimalsOfRatio(name, new Row(table, row)) is { } decimals => Fixed(number, decimals),
            double number when exactDecimals is { } decimals => Fixed(number, decimals),
            double number when double.IsInteger(number) && Math.Abs(number) < 1e12 => Fixed(number, 0),
            double number => NumberText.Rounded(number, Math.Max(digits, Math.Abs(number) >= 10 ? 4 : 3)),
            bool answer => answer ? "yes" : "no",
            _ => row[column].ToString(),
        };

        return new DisplayColumn(name, numbers.Length > 0, Array.ConvertAll(table.Rows, Text));
    }

    // Counts, and short numbers such as data or the points of a grid, are shown in full.
    private static int? ExactDecimals(double[] numbers)
    {
        static bool IsExact(double number, int decimals) =>
            Math.Abs(number) < (decimals == 0 ? 1e12 : Math.Pow(10, 7 - decimals))
            && Math.Abs(number - Math.Round(number, decimals)) <= Math.Abs(number) * 1e-14;

        return Enumerable.Range(0, MostExactDecimals + 1).Cast<int?>()
            .FirstOrDefault(decimals => numbers.All(number => IsExact(number, decimals!.Value)));
    }

    // A column whose values lie close together shows how they differ, unless that is only by rounding error.
    private static int DigitsToDiffer(double[] numbers)
    {
        var spread = numbers.Length > 2 ? (numbers.Max() - numbers.Min()) / numbers.Max(Math.Abs) : 0;
        return spread > 1e-7 ? 2 - (int)Math.Floor(Math.Log10(spread)) : 0;
    }

    // It is copied into a rule, where rounding would change who is positive.
    private static string Threshold(double value) => NumberText.Exact(NumberText.Parse(NumberText.Rounded(value, 6)));

    private static string PValue(double p) =>
        p < SmallestPValue ? $"<{Fixed(SmallestPValue, 4)}" : Fixed(p, Math.Max(3, NumberText.DecimalsFor(p, 2)));

    // Two digits of a standard error say how many digits mean anything in those numbers of its row that are on its scale.
    private static int? DecimalsByError(string name, double number, Row row)
    {
        var prefix = name[..(name.LastIndexOf('_') + 1)];
        var isLimit = name[prefix.Length..] is "lower" or "upper";
        var lower = row[$"{prefix}lower"];
        var upper = row[$"{prefix}upper"];
        var estimate = row["estimate"];
        var isOnScale = isLimit ? !(estimate < lower || estimate > upper) && !row.Has(prefix.TrimEnd('_')) : Centres.Contains(name);
        if (!isOnScale || row["std_error"] is not (> 1e-6 and < 1e9 and var error))
        {
            return null;
        }

        // An interval that excludes 0, as that of a ratio does, must not seem to reach it.
        var decimals = NumberText.DecimalsFor(error, 2);
        var keepsItsSign = name != "std_error" && row["lower"] * row["upper"] > 0 && number != 0;
        return !keepsItsSign ? decimals
            : Math.Abs(number) < 1e-5 ? null
            : Math.Max(decimals, NumberText.DecimalsFor(Math.Abs(number), 1));
    }

    // The ratio for one small unit is near 1, and so are its limits. Two digits of their distance tell them apart.
    private static int? DecimalsOfRatio(string name, Row row) =>
        name is "ratio" or "ratio_lower" or "ratio_upper" && row["ratio"] is > 0.5 and < 10
        && row["ratio_upper"] - row["ratio_lower"] is > 1e-9 and < 0.1 and var width
            ? NumberText.DecimalsFor(width, 2)
            : null;

    private static string Fixed(double number, int decimals)
    {
        var text = NumberText.Fixed(number, decimals);
        return text.AsSpan().ContainsAnyInRange('1', '9') ? text : text.TrimStart('-');
    }

    private readonly record struct Row(ResultTable Table, Cell[] Cells)
    {
        /// <summary>NaN where there is no such column, or no number in it.</summary>
        public double this[string column] =>
            Array.IndexOf(Table.Columns, column) is >= 0 and var position && Cells[position].Value is double number ? number : double.NaN;

        public bool Has(string column) => Table.Columns.Contains(column);
    }
}
