using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Tables;
using NatHist.Core.Text;
using NatHist.Methods.Abc.Tables;

namespace NatHist.Methods.Abc.Distances;

/// <summary>Reads samples with the same columns. A state has the same number in all of them.</summary>
/// <param name="step">Of the grid to which numbers are rounded, if there is one.</param>
internal sealed class SampleReader(string[] columns, double? step)
{
    public const string ColumnsHelp = "Columns of the sample; by default all.";

    // Squares of differences stay finite below this.
    private const double Largest = 1e150;

    private readonly Dictionary<string, int> _states = [];

    /// <summary>The columns that are named or, if none is, all that have no other use.</summary>
    public static string[] ColumnsOf(Table data, string[] named, AnalysisOptions options)
    {
        ReferenceReader.RequireDistinct(named);
        return named.Length > 0 ? named : ReferenceReader.ColumnsOtherThan(data, ReferenceReader.SelectingColumns(options));
    }

    public static void RequireTwoRows(Table table)
    {
        if (table.RowCount < 2)
        {
            throw new InputException($"{table.Source} has {table.RowCount} row, and a sample needs at least 2 rows. Check the file.");
        }
    }

    public Sample Numbers(Table table)
    {
        double[] Checked(string name)
        {
            var values = Array.ConvertAll(table.Numbers(name), value => Sample.OnGrid(value, step));
            var row = Array.FindIndex(values, value => Math.Abs(value) > Largest);
            return row < 0
                ? values
                : throw table.Fault(row, name, $"{table[name].TextAt(row)} is too large to compare. Rescale the column.");
        }

        return Sample.OfColumns(Array.ConvertAll(columns, Checked));
    }

    /// <param name="mayEnd">An empty cell ends a sequence, and is no error.</param>
    public Sample States(Table table, bool mayEnd) => Sample.OfColumns(
        Array.ConvertAll(columns, name => Enumerable.Range(0, table.RowCount).Select(StateIn(table, name, mayEnd)).ToArray()));

    private Func<int, double> StateIn(Table table, string name, bool mayEnd)
    {
        var column = table[name];
        return row =>
        {
            var text = column.TextAt(row);
            if (text.Length == 0)
            {
                return mayEnd ? double.NaN : throw table.Missing(row, name);
            }

            // 1 and 1.0 are one state, and adding 0 turns -0 into 0.
            var state = NumberText.TryParse(text, out var number) ? NumberText.Exact(Sample.OnGrid(number, step) + 0.0) : text;
            _states.TryAdd(state, _states.Count);
            return _states[state];
        };
    }
}
