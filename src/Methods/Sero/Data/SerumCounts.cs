using NatHist.Core;
using NatHist.Core.Tables;
using NatHist.Core.Text;

namespace NatHist.Methods.Sero.Data;

/// <summary>The usable rows of DATA, with the counts that each holds.</summary>
/// <param name="Tested">Null where each row is one subject.</param>
internal sealed record SerumCounts(Table Rows, double[] Positive, double[]? Tested, string[] Warnings)
{
    /// <param name="otherColumns">A row that is missing one of these is dropped too.</param>
    public static SerumCounts OfSera(Table data, SurveyOptions options, params string[] otherColumns)
    {
        string[] others = [.. AgeColumns(options), .. otherColumns];
        if (options.Status is { } status)
        {
            return OfSubjects(CompleteRows.Of(data, [status, .. others]), status, options);
        }

        RefuseCodes(options);
        if (!data.Has(options.Seropositive) && !data.Has(options.Tested))
        {
            throw new InputException(
                $"{data.Source} has no column '{options.Seropositive}' or '{options.Tested}'. Name the counts with --seropositive and " +
                $"--tested or, if each row is one subject, the result with --status. The columns are {Names.List(data.Header)}.");
        }

        RefuseCountedTwice(options, options.Seropositive, options.Tested);
        var (rows, warnings) = CompleteRows.Of(data, [options.Seropositive, options.Tested, .. others]);
        var positive = rows.CountsOrMissing(options.Seropositive);
        var tested = rows.CountsOrMissing(options.Tested);
        for (var row = 0; row < rows.RowCount; row++)
        {
            if (positive[row] > tested[row])
            {
                throw rows.Fault(
                    row, options.Seropositive, $"{positive[row]} is more than the {tested[row]} tested. Correct one of the two counts.");
            }
        }

        return Array.Exists(tested, count => count > 0)
            ? new SerumCounts(rows, positive, tested, warnings)
            : throw new InputException($"{data.Source}, column {options.Tested}: nobody was tested. Check that this is the right column.");
    }

    public static SerumCounts OfCases(Table data, SurveyOptions options, string column)
    {
        RefuseCodes(options);
        RefuseCountedTwice(options, column);
        var (rows, warnings) = CompleteRows.Of(data, [column, .. AgeColumns(options)]);
        var cases = rows.CountsOrMissing(column);
        return Array.Exists(cases, count => count > 0)
            ? new SerumCounts(rows, cases, new double[cases.Length], warnings)
            : throw new InputException($"{data.Source}, column {column}: there are no cases. Check that this is the right column.");
    }

    public SerumCounts WithoutUntested() => Tested is { } tested && tested.Contains(0) ? Where(row => tested[row] > 0) : this;

    private static string[] AgeColumns(SurveyOptions options) => options.AgeTo is { } last ? [options.Age, last] : [options.Age];

    private static void RefuseCodes(SurveyOptions options)
    {
        if (options.Positive.Length > 0 || options.Negative is not null)
        {
            throw new InputException(
                "--positive and --negative name codes of the --status column. Add --status or, for counts, use --seropositive.");
        }
    }

    private static void RefuseCountedTwice(SurveyOptions options, params string[] counts)
    {
        if (options.Count is { } column && Names.IndexOf(counts, column) >= 0)
        {
            throw new InputException(
                $"--count: {column} is already read as a count, so each row would be counted that many times over. Leave out --count.");
        }
    }

    private static SerumCounts OfSubjects(CompleteRows complete, string status, SurveyOptions options)
    {
        var results = new BinaryCoding(options.Positive) { Negative = options.Negative, OffersNegative = true }.Read(complete.Rows, status);
        var all = new SerumCounts(complete.Rows, results.Values, Tested: null, [.. complete.Warnings, .. results.Warnings]);
        var known = results.Warnings.Length == 0 ? all : all.Where(row => !double.IsNaN(results.Values[row]));
        return known.Rows.RowCount > 0
            ? known
            : throw new InputException($"{all.Rows.Source}, column {status}: no row is positive or negative. Check the two codes.");
    }

    private SerumCounts Where(Func<int, bool> isKept)
    {
        int[] kept = [.. Enumerable.Range(0, Rows.RowCount).Where(isKept)];
        double[] Taken(double[] values) => Array.ConvertAll(kept, row => values[row]);

        return new SerumCounts(Rows.Take(kept), Taken(Positive), Tested is null ? null : Taken(Tested), Warnings);
    }
}
