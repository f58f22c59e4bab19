using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Tables;
using NatHist.Core.Text;

namespace NatHist.Methods.Abc.Tables;

/// <summary>A user's reference table and what is to be inferred from it.</summary>
internal sealed record Reference(ReferenceTable Table, AbcProblem Problem);

/// <summary>Finds the columns of a user's reference table by name, and checks their values.</summary>
internal sealed class ReferenceReader
{
    private readonly Table _data;
    private readonly ObservedSummary[] _observed;
    private readonly Comparison _comparison;

    /// <param name="named">The columns that other options name, which are therefore no summaries.</param>
    /// <param name="distance">The column of distances, if there is one.</param>
    public ReferenceReader(AnalysisInput input, AnalysisOptions options, IEnumerable<string?> named, string? distance = null)
    {
        var table = (ITableOptions)options;
        var otherUses = named.OfType<string>().ToList();
        RequireDistinct([.. otherUses, .. distance is null ? table.Summaries : [distance]]);
        otherUses.AddRange(SelectingColumns(options));
        _data = input.Data;
        _comparison = distance is null ? Comparison.Summaries : Comparison.Distance;
        if (distance is not null)
        {
            _observed = table is { Observed: null, Summaries: [] }
                ? [new ObservedSummary(_data[distance].Name, 0)]
                : throw new InputException("--distance takes the place of --observed and --summaries. Give one or the other.");
        }
        else if (table.Observed is { } file)
        {
            _observed = ObservedFile.Read(input.Read(file), table.Summaries, otherUses);
        }
        else
        {
            var names = table.Summaries.Length > 0 ? table.Summaries : ColumnsOtherThan(_data, otherUses);
            _observed = Array.ConvertAll(names, name => new ObservedSummary(_data[name].Name, double.NaN));
        }
    }

    public ObservedSummary[] Observed => _observed;

    /// <summary>The columns that --where, --by and --count have used up.</summary>
    public static IEnumerable<string> SelectingColumns(AnalysisOptions options) =>
        options.Where.Select(condition => condition.Name).Append(options.By).Append(options.Count).OfType<string>();

    /// <summary>A column without a name is left out too: it holds the row names that R writes.</summary>
    public static string[] ColumnsOtherThan(Table table, IEnumerable<string> others)
    {
        string[] names = [.. table.Columns.Select(column => column.Name).Where(name => name.Length > 0 && Names.IndexOf(others, name) < 0)];
        return names.Length > 0
            ? names
            : throw new InputException(
                $"{table.Source} has no column left to compare: options name them all. Check the file and the options.");
    }

    public static void RequireDistinct(IReadOnlyList<string> names)
    {
        if (names.GroupBy(Names.Normalise).FirstOrDefault(same => same.Count() > 1) is { } repeated)
        {
            throw new InputException($"The options name the column '{repeated.First()}' twice. Give each column one use.");
        }
    }

    /// <summary>For a command that cannot do without data.</summary>
    public ReferenceReader RequiringData() => double.IsNaN(_observed[0].Value)
        ? throw new InputException("--observed FILE is needed: a table with one row, the summaries of the data.")
        : this;

    public Reference WithParameters(string[] names, string[] transforms)
    {
        var parameters = names.Length == 0 ? [] : ParameterLists.WithTransforms([.. names.Select(name => _data[name].Name)], transforms);
        double[][] columns = [.. parameters.Select(parameter => Values(parameter.Name)), .. SummaryColumns()];
        var usable = ReferenceTable.UsableRows(columns);
        foreach (var (parameter, values) in parameters.Zip(columns))
        {
            foreach (var row in usable.Where(row => !parameter.Transform.Range.Surrounds(values[row])))
            {
                throw _data.Fault(
                    row,
                    parameter.Name,
                    $"{NumberText.Exact(values[row])} is on or beyond a bound of --transform {parameter.Transform}. Change the transform.");
            }
        }

        return new Reference(ReferenceTable.TakingOver(columns, parameters.Length), new AbcProblem(parameters, _observed, _comparison));
    }

    /// <summary>The table with the number of each row's model as its one parameter.</summary>
    public Reference WithModels(Levels models)
    {
        double[][] columns = [Array.ConvertAll(models.Codes, code => (double)code), .. SummaryColumns()];
        return new Reference(ReferenceTable.TakingOver(columns, 1), Choice.ModelSet.ProblemOf(_observed, _comparison));
    }

    /// <summary>Which rows of DATA a table with these parameters keeps.</summary>
    public int[] UsableRows(string[] parameters) => ReferenceTable.UsableRows([.. parameters.Select(Values), .. SummaryColumns()]);

    private double[][] SummaryColumns()
    {
        var columns = Array.ConvertAll(_observed, summary => Values(summary.Name));
        if (_comparison == Comparison.Distance && Array.FindIndex(columns[0], distance => distance < 0) is >= 0 and var row)
        {
            var problem = $"{NumberText.Exact(columns[0][row])} is negative, and a distance cannot be. Correct it, or remove the row.";
            throw _data.Fault(row, _observed[0].Name, problem);
        }

        return columns;
    }

    // NaN stands for every value that is missing or not finite. A large column is copied only if it has to be.
    private double[] Values(string name)
    {
        var values = _data.NumbersOrNonFinite(name);
        return values.Any(double.IsInfinity) ? Array.ConvertAll(values, value => double.IsFinite(value) ? value : double.NaN) : values;
    }
}
