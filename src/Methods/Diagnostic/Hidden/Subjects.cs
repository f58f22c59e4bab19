using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Core.Text;

namespace NatHist.Methods.Diagnostic.Hidden;

/// <summary>The rows of DATA that a model can use, in the order of the file.</summary>
/// <param name="SourceRows">Each row's number in the file.</param>
/// <param name="Populations">Their names, or one null if there is no --population.</param>
internal sealed record Subjects(Patterns Rows, int[] SourceRows, string?[] Populations, string[] Warnings)
{
    private const int MostPopulations = 1_000;

    /// <summary>The rows that stand for at least one subject, of a known population.</summary>
    /// <param name="needed">Further columns without which a row is dropped.</param>
    public static CompleteRows Usable(Table table, AnalysisOptions options, string? population, params string[] needed)
    {
        if (options.Count is { } column)
        {
            var counts = table.Counts(column);
            var total = counts.Sum(count => (long)count);
            table = total is > 0 and <= int.MaxValue
                ? table.Take([.. Enumerable.Range(0, counts.Length).Where(row => counts[row] > 0)])
                : throw new InputException(
                    $"{table.Source}, column {table[column].Name}: the counts add up to {total:N0}, but this analysis takes from 1 to " +
                    $"{int.MaxValue:N0} subjects. Check that this is the column of counts.");
        }

        return CompleteRows.Of(table, population is null ? needed : [population, .. needed]);
    }

    /// <summary>The columns of a list, as the file spells them. None may be named twice.</summary>
    public static string[] ColumnNames(Table table, string option, string[] names)
    {
        var spelled = Array.ConvertAll(names, name => table[name].Name);
        return spelled.CountBy(name => name).FirstOrDefault(entry => entry.Value > 1).Key is { } repeated
            ? throw new InputException($"{option} names {repeated} twice. Give each column once.")
            : spelled;
    }

    /// <param name="results">The columns, as read from the usable rows. A row with no result at all is dropped.</param>
    public static Subjects Of(CompleteRows usable, double[][] results, AnalysisOptions options, string? population)
    {
        var table = usable.Rows;
        var rows = new Patterns(results, options.Count is { } count ? table.Numbers(count) : null);
        var warnings = usable.Warnings;
        if (Array.TrueForAll(results, column => column.AsSpan().Contains(double.NaN)))
        {
            int[] kept = [.. Enumerable.Range(0, table.RowCount).Where(row => results.Any(column => !double.IsNaN(column[row])))];
            if (kept.Length == 0)
            {
                throw new InputException($"{table.Source}: every result is missing. Check that these are the right columns.");
            }

            var all = rows.Subjects;
            rows = rows.Take(kept);
            table = table.Take(kept);
            warnings = rows.Subjects < all
                ? [.. warnings, $"Every result is missing for {all - rows.Subjects:N0} of {all:N0} subjects, who were dropped."]
                : warnings;
        }

        if (population is null)
        {
            return new Subjects(rows, table.SourceRows, [null], warnings);
        }

        var levels = Levels.Of(table, population);
        return levels.Labels.Length <= MostPopulations
            ? new Subjects(rows with { Populations = levels.Codes }, table.SourceRows, levels.Labels, warnings)
            : throw new InputException(
                $"{table.Source}, column {table[population].Name}: --population would make {levels.Labels.Length:N0} populations, and " +
                $"the limit is {MostPopulations:N0}. Choose a column with fewer values.");
    }

    /// <summary>The numbers of --classes, each once and in rising order.</summary>
    public int[] ClassCounts(int[] asked)
    {
        if (asked.Length == 0 || asked.Any(classes => classes is < 1 or > ClassShares.MostClasses))
        {
            throw new InputException(
                $"--classes {Names.List(asked.Select(classes => $"{classes}"))} is out of range. " +
                $"Give numbers from 1 to {ClassShares.MostClasses}.");
        }

        return asked.Max() <= Rows.Subjects
            ? [.. asked.Distinct().Order()]
            : throw new InputException($"--classes {asked.Max()} needs more than the {Rows.Subjects} subjects of DATA. Lower it.");
    }

    /// <summary>Each row's probability of each class, given its results.</summary>
    /// <param name="rows">These rows, on the model's scale.</param>
    public BulkFile Posterior(HiddenModel model, double[] point, Patterns rows)
    {
        var order = rows.Designs.Length > 1 ? rows.OrderByDesign() : null;
        var memberships = model.FitOfRows(order is null ? rows : rows.Take(order), point).Memberships;
        double[] InFileOrder(double[] values)
        {
            var restored = new double[values.Length];
            for (var i = 0; i < values.Length; i++)
            {
                restored[order[i]] = values[i];
            }

            return restored;
        }

        Column[] columns =
        [
            new NumberColumn("row", Array.ConvertAll(SourceRows, row => (double)row)),
            .. memberships.Select((values, index) => new NumberColumn($"class_{index + 1}", order is null ? values : InFileOrder(values))),
        ];
        return new BulkFile("posterior", Table.Of("posterior", columns));
    }
}
