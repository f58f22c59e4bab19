using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Tables;
using NatHist.Core.Text;
using NatHist.Methods.Diagnostic.Hidden;

namespace NatHist.Methods.Diagnostic.Latent;

internal interface ITestOptions
{
    string[] Tests { get; }

    string[] Positive { get; }

    string[] Levels { get; }

    string? Population { get; }
}

internal sealed record TestResults(DiscreteTest[] Tests, Subjects Subjects);

/// <summary>Decides which columns are binary and which graded, and numbers their levels.</summary>
internal sealed class TestReader
{
    private const int MostLevels = 100;

    private readonly Table _table;
    private readonly ITestOptions _options;
    private readonly string[] _names;
    private readonly DistinctCodes[] _codes;
    private readonly double[][] _results;
    private readonly List<string> _warnings = [];

    private TestReader(Table table, ITestOptions options)
    {
        _table = table;
        _options = options;
        _names = Subjects.ColumnNames(table, "--tests", options.Tests);
        _codes = Array.ConvertAll(_names, name => DistinctCodes.Of(table[name]));
        _results = new double[_names.Length][];
    }

    /// <param name="repeats">Groups of columns, by position, that are repeats of one test.</param>
    public static TestResults Read<TOptions>(Table data, TOptions options, int[][] repeats)
        where TOptions : AnalysisOptions, ITestOptions
    {
        var usable = Subjects.Usable(data, options, options.Population);
        var reader = new TestReader(usable.Rows, options);
        var all = Enumerable.Range(0, options.Tests.Length);
        int[][] groups = [.. repeats.Concat(all.Except(repeats.SelectMany(group => group)).Select(column => new[] { column }))];
        var tests = reader.ReadTests([.. groups.OrderBy(group => group[0])]);
        var subjects = Subjects.Of(usable, reader._results, options, options.Population);
        return new TestResults(tests, subjects with { Warnings = [.. subjects.Warnings, .. reader._warnings] });
    }

    public static InputException Constant(Table table, string name, string value) => new(
        $"{table.Source}, column {name}: every result is '{Names.Shorten(value)}', and a constant test tells no classes apart. " +
        "Leave it out of --tests.");

    private DiscreteTest[] ReadTests(int[][] groups)
    {
        if (Array.FindIndex(_codes, codes => codes.Present.Length == 0) is >= 0 and var empty)
        {
            throw new InputException($"{_table.Source}, column {_names[empty]}: every result is missing. Leave it out of --tests.");
        }

        var coding = new BinaryCoding(_options.Positive);
        var graded = Array.ConvertAll(groups, group => GradesOf(group, coding) is { } grades ? ReadGraded(group, grades) : null);
        int[] binary = [.. groups.Where((_, index) => graded[index] is null).SelectMany(group => group)];
        if (binary.Length == 0 && _options.Positive.Length > 0)
        {
            throw new InputException($"--positive {Names.List(_options.Positive)} is the code of no binary test here. Leave it out.");
        }

        foreach (var (column, read) in binary.Zip(coding.ReadAll(_table, Array.ConvertAll(binary, column => _names[column]))))
        {
            _results[column] = read.Values;
        }

        return [.. groups.Select((group, index) => graded[index] ?? Binary(group))];
    }

    // In rising order; null for a binary test.
    private string[]? GradesOf(int[] group, BinaryCoding coding)
    {
        string[] present = [.. group.SelectMany(column => _codes[column].Present).Distinct()];
        bool IsListed(string code) => _options.Levels.Any(level => DistinctCodes.Same(level, code));

        if (present.All(IsListed) && present.Any(code => BinaryCoding.Usual(code) is null))
        {
            return [.. _options.Levels.Where(level => present.Any(code => DistinctCodes.Same(level, code))).Distinct()];
        }

        if (group.All(column => coding.IsBinary(_table, _names[column])))
        {
            return null;
        }

        var hasPositive = _options.Positive.Any(code => group.Any(column => _codes[column].Knows(code)));
        if (present.All(code => NumberText.TryParseExtended(code, out _)))
        {
            Array.ForEach(group, column => _table.NumbersOrMissing(_names[column]));
            return hasPositive && present.Length <= 2 ? null : [.. present.DistinctBy(NumberText.Parse).OrderBy(NumberText.Parse)];
        }

        if (hasPositive || (present.Length <= 2 && _options.Levels.Length == 0))
        {
            return null;
        }

        var stray = present.Where(code => !IsListed(code))
            .MinBy(code => NumberText.TryParse(code, out _) || BinaryCoding.Usual(code) is not null)!;
        var holder = group.First(column => _codes[column].Present.Contains(stray));
        throw _table.Fault(
            _codes[holder].FirstRow(Array.IndexOf(_codes[holder].Present, stray)),
            _names[holder],
            $"'{Names.Shorten(stray)}' is not a known result. The column holds {Names.List(present)}. List all grades in rising order " +
            "with --levels or, for a binary test, name the positive code with --positive.");
    }

    private DiscreteTest ReadGraded(int[] group, string[] grades)
    {
        var name = _names[group[0]];
        if (grades.Length is 1 or > MostLevels)
        {
            throw grades.Length == 1 ? Constant(_table, name, grades[0]) : new InputException(
                $"{_table.Source}, column {name} has {grades.Length:N0} values, and a graded test may have {MostLevels}. " +
                "Group them, or take it as a marker with diagnostic mixture.");
        }

        double LevelOf(string code) => Array.FindIndex(grades, grade => DistinctCodes.Same(grade, code));

        foreach (var column in group)
        {
            _results[column] = _codes[column].Translate(Array.ConvertAll(_codes[column].Present, LevelOf));
        }

        var numbers = grades.All(grade => NumberText.TryParse(grade, out _)) ? Array.ConvertAll(grades, NumberText.Parse) : null;
        if (grades.Length == 2 && _options.Levels.Length == 0)
        {
            _warnings.Add($"{name} holds only {grades[0]} and {grades[1]}, so {grades[1]} was taken as positive. See --positive.");
        }

        return new DiscreteTest(NamesOf(group), group, grades, numbers);
    }

    private DiscreteTest Binary(int[] columns)
    {
        string LabelOf(double result, string unseen) =>
            (from column in columns
             let row = Array.IndexOf(_results[column], result)
             where row >= 0
             select _table[_names[column]].TextAt(row)).FirstOrDefault(unseen);

        return new DiscreteTest(NamesOf(columns), columns, [LabelOf(0, "negative"), LabelOf(1, "positive")], [0, 1]);
    }

    private string[] NamesOf(int[] group) => Array.ConvertAll(group, column => _names[column]);
}
