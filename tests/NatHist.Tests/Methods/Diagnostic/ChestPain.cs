using System.Text.Json;
using NatHist.Tests.Support;

namespace NatHist.Tests.Methods.Diagnostic;

/// <summary>The example's data, and short ways to run a command and read its estimates.</summary>
internal static class ChestPain
{
    public static string Patients => Repository.PathOf("examples/chest-pain/patients.csv");

    public static string Visits => Repository.PathOf("examples/chest-pain/visits.csv");

    /// <param name="command">The verb and its options, with spaces between.</param>
    public static Task<RunOutcome> Diagnose(string data, string command) =>
        Cli.Json(["diagnostic", command.Split(' ')[0], data, .. command.Split(' ').Skip(1)]);

    public static string WriteRows(this TemporaryFolder folder, string header, params IEnumerable<string> rows) =>
        folder.Write("data.csv", string.Concat(rows.Prepend(header).Select(row => row + "\n")));

    /// <summary>Some columns of the patients, as lines with no header.</summary>
    public static IEnumerable<string> PatientLines(string columns)
    {
        string[][] rows = [.. File.ReadLines(Patients).Select(line => line.Split(','))];
        var positions = Array.ConvertAll(columns.Split(','), column => Array.IndexOf(rows[0], column));
        return rows.Skip(1).Select(row => string.Join(',', positions.Select(position => row[position])));
    }

    public static JsonElement[] Terms(this RunOutcome run, string term) =>
        Array.FindAll(run.Rows("estimates"), row => row.GetProperty("term").GetString() == term);

    public static double EstimateOf(this RunOutcome run, string term) => run.Row("estimates", "term", term).Number("estimate");

    public static double ErrorOf(this RunOutcome run, string term) => run.Row("estimates", "term", term).Number("std_error");

    public static void AssertWarns(this RunOutcome run, string words) =>
        Assert.Contains(run.Warnings, warning => warning.Contains(words, StringComparison.Ordinal));

    public static void AssertClose(IReadOnlyList<double> expected, IReadOnlyList<double> actual, double tolerance)
    {
        Assert.Equal(expected.Count, actual.Count);
        Assert.All(expected.Zip(actual), pair => Assert.Equal(pair.First, pair.Second, tolerance));
    }
}
