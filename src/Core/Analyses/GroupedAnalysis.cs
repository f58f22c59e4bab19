using NatHist.Core.Compute;
using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Core.Text;

namespace NatHist.Core.Analyses;

/// <summary>Applies --where, --count and --by around an analysis, which never sees them.</summary>
internal static class GroupedAnalysis
{
    private const string GroupColumn = "group";

    public static PreparedAnalysis Prepare(Analysis analysis, AnalysisOptions options, AnalysisInput input)
    {
        if (options is { Where: [], Count: null, By: null })
        {
            return analysis.Prepare(options, input);
        }

        var rows = options.Where.Aggregate(input.Data, (table, condition) => table.Where(condition));
        if (options.Count is { } countColumn && !analysis.ReadsCounts)
        {
            rows = rows.Expand(countColumn);
        }

        if (options.By is not { } byColumn)
        {
            return analysis.Prepare(options, input with { DataIfAny = rows });
        }

        var subsets = rows.SplitBy(byColumn);
        string[] warnings = [.. WarnOfShiftingReferences(analysis, options, subsets)];
        Part[] parts =
        [
            .. from subset in subsets
               let title = $"{byColumn}={subset.Label}"
               select new Part(subset.Label, title, PrepareGroup(title, analysis, options, input with { DataIfAny = subset.Rows })),
        ];
        return new PreparedAnalysis(compute => RunAll(analysis, parts, warnings, compute))
        {
            Executables = [.. parts.SelectMany(part => part.Analysis.Executables).Distinct()],
        };
    }

    // Text is coded against its first level, so a term of one name would mean different things in groups that begin differently.
    private static IEnumerable<string> WarnOfShiftingReferences(
        Analysis analysis, AnalysisOptions options, IReadOnlyList<RowGroup> subsets) =>
        from name in analysis.Options.Find("covariates")?.ValueIn(options) as string[] ?? []
        let levels = subsets.Select(subset => subset.Rows[name]).OfType<TextColumn>().Select(CategoriesOf).ToList()
        let firsts = levels.Where(present => present.Length > 1).Select(present => present[0]).Distinct().ToList()
        where firsts.Count > 1
        select $"The first level of {name} differs between the groups of --by ({Names.List(firsts)}). Effects are measured against " +
            "each group's own, so they cannot be compared across groups.";

    private static string[] CategoriesOf(TextColumn column) =>
    [
        .. column.Codes.Distinct().Select(code => column.Levels[code])
            .Where(level => level.Length > 0 && YesNo.Parse(level) is null)
            .Order(StringComparer.Ordinal),
    ];

    private static PreparedAnalysis PrepareGroup(string title, Analysis analysis, AnalysisOptions options, AnalysisInput input)
    {
        try
        {
            return analysis.Prepare(options, input);
        }
        catch (NatHistException error)
        {
            throw InGroup(title, error);
        }
    }

    private static async Task<AnalysisResult> RunAll(Analysis analysis, Part[] parts, string[] warnings, ICompute compute)
    {
        var results = new List<PartResult>();
        foreach (var part in parts)
        {
            try
            {
                results.Add(new PartResult(part, await part.Analysis.Run(compute)));
            }
            catch (NatHistException error)
            {
                throw InGroup(part.Title, error);
            }
        }

        var combined = Combine(analysis, results);
        return combined with { Warnings = [.. warnings, .. combined.Warnings] };
    }

    private static AnalysisResult Combine(Analysis analysis, List<PartResult> results)
    {
        var tables = from item in results
                     from table in item.Result.Tables
                     group Labelled(table, item.Part.Label) by table.Name into same
                     select ResultTable.Stack([.. same]);
        var bulk = from item in results
                   from file in item.Result.BulkFiles
                   group new RowGroup(item.Part.Label, file.Rows) by file.Name into same
                   select new BulkFile(same.Key, TableStack.Of(GroupColumn, [.. same]));
        var figures = analysis.Combine([.. results.Select(item => new GroupFigures(item.Part.Title, item.Result.Figures))]);

        return results[0].Result with
        {
            Answer = string.Join('\n', results.Select(item => $"{item.Part.Title}: {item.Result.Answer}")),
            Method = string.Join('\n', results.Select(item => item.Result.Method).Distinct()),
            Warnings = [.. results.SelectMany(item => item.Result.Warnings.Select(warning => $"{item.Part.Title}: {warning}"))],
            Tables = [.. tables],
            Figures = [.. figures],
            BulkFiles = [.. bulk],
        };
    }

    private static ResultTable Labelled(ResultTable table, string label) =>
        table.Columns.Any(column => Names.Same(column, GroupColumn))
            ? throw new InputException($"--by adds a column '{GroupColumn}' to each table. Rename the column of that name in DATA.")
            : table.Labelled(GroupColumn, label);

    private static NatHistException InGroup(string title, NatHistException error) => new(error.Kind, $"For {title}: {error.Message}");

    private sealed record Part(string Label, string Title, PreparedAnalysis Analysis);

    private sealed record PartResult(Part Part, AnalysisResult Result);
}
