using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Numerics;
using NatHist.Core.Tables;
using NatHist.Methods.Diagnostic.Hidden;

namespace NatHist.Methods.Diagnostic.Mixture;

/// <summary>A continuous marker, with the mean and the SD (divisor n) that standardise it.</summary>
[GenerateSerializer, Immutable]
internal sealed record Marker(string Name, double Mean, double Scale, Interval Range)
{
    public static Marker Of(string name, double[] values, double[]? counts)
    {
        double subjects = 0, sum = 0, squares = 0, lowest = double.PositiveInfinity, highest = double.NegativeInfinity;
        for (var row = 0; row < values.Length; row++)
        {
            if (!double.IsNaN(values[row]))
            {
                subjects += counts?[row] ?? 1;
                sum += (counts?[row] ?? 1) * values[row];
                lowest = double.MinNative(lowest, values[row]);
                highest = double.MaxNative(highest, values[row]);
            }
        }

        if (subjects == 0)
        {
            throw new InputException($"Every value of {name} is missing. Leave it out of --markers.");
        }

        if (lowest == highest)
        {
            throw new NoAnswerException($"Every value of {name} is {lowest}, so no class can have a variance. Leave it out of --markers.");
        }

        var mean = sum / subjects;
        for (var row = 0; row < values.Length; row++)
        {
            squares += double.IsNaN(values[row]) ? 0 : (counts?[row] ?? 1) * (values[row] - mean) * (values[row] - mean);
        }

        return double.IsNormal(squares)
            ? new Marker(name, mean, Math.Sqrt(squares / subjects), new Interval(lowest, highest))
            : throw new InputException($"{name} runs from {lowest} to {highest}, whose squares cannot be computed. Change its unit.");
    }

    public static Patterns Standardise(Patterns rows, Marker[] markers) =>
        rows with { Columns = [.. markers.Zip(rows.Columns, (marker, values) => marker.Standardise(values))] };

    private double[] Standardise(double[] values)
    {
        var scores = GC.AllocateUninitializedArray<double>(values.Length);
        for (var row = 0; row < scores.Length; row++)
        {
            scores[row] = (values[row] - Mean) / Scale;
        }

        return scores;
    }
}

/// <summary>Continuous markers, ready for a model.</summary>
/// <param name="Rows">Standardised, with the rows of each design together.</param>
internal sealed record MarkerData(Subjects Subjects, Marker[] Markers, Patterns Rows)
{
    // Rounded values and --count leave few distinct rows, and each is then computed once.
    private const int MostTallied = 100_000;

    // A marker with no more values than this, and this many subjects at each, is a grade.
    private const int MostGrades = 10;
    private const int SubjectsOfAGrade = 5;

    public static MarkerData Read(Table data, AnalysisOptions options, string[] markers, string? population)
    {
        var names = Subjects.ColumnNames(data, "--markers", markers);
        var usable = Subjects.Usable(data, options, population);
        var subjects = Subjects.Of(usable, Array.ConvertAll(names, usable.Rows.NumbersOrMissing), options, population);
        var rows = Gathered(subjects.Rows);
        Marker[] scales = [.. names.Zip(rows.Columns, (name, values) => Marker.Of(name, values, rows.Counts))];
        subjects = subjects with { Warnings = [.. subjects.Warnings, .. WarnOfGrades(names, rows)] };
        return new MarkerData(subjects, scales, Marker.Standardise(rows, scales));
    }

    /// <summary>The distinct rows if they are few, and otherwise all rows by design.</summary>
    public static Patterns Gathered(Patterns rows) =>
        rows.Tally(MostTallied) ?? (rows.Populations is null && !rows.HasGaps ? rows : rows.Take(rows.OrderByDesign()));

    private static IEnumerable<string> WarnOfGrades(string[] names, Patterns rows) =>
        from marker in names.Index()
        let values = rows.Columns[marker.Index].Where(double.IsFinite).Distinct().Take(MostGrades + 1).Count()
        where values <= MostGrades && rows.Subjects >= SubjectsOfAGrade * values
        select $"{marker.Item} has only {values} values, so it is not normal in any class, and its accuracy may be far off. " +
            "Give it to diagnostic latent or bayes as one of --tests.";
}
