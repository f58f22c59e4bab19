using System.Text.Json;
using NatHist.Core.Text;
using NatHist.Tests.Support;

namespace NatHist.Tests.Methods.Diagnostic.Hidden;

/// <summary>Runs the commands with no gold standard on data that a test writes.</summary>
internal static class HiddenStudy
{
    /// <summary>Joseph, Gyorkos and Coupal (1995).</summary>
    public const string Strongyloides = "stool,serology,n\n1,1,38\n1,0,2\n0,1,87\n0,0,35\n";

    public static string Cows => File.ReadAllText(Repository.PathOf("examples/cattle/cows.csv"));

    public static string Visits => File.ReadAllText(Repository.PathOf("examples/cattle/visits.csv"));

    /// <param name="command">The verb and its options, with spaces between.</param>
    public static async Task<RunOutcome> Run(string csv, string command)
    {
        using var folder = new TemporaryFolder();
        var words = command.Split(' ');
        return await Cli.Json(["diagnostic", words[0], folder.Write("data.csv", csv), .. words[1..]]);
    }

    /// <summary>NaN is an empty cell.</summary>
    public static string Csv(string header, IEnumerable<double[]> rows) =>
        string.Join('\n', rows.Select(row => string.Join(',', row.Select(x => double.IsNaN(x) ? "" : NumberText.Exact(x))))
            .Prepend(header));

    /// <summary>Every pattern of binary results, with the count that it has on average among a hundred million subjects.</summary>
    public static IEnumerable<double[]> Expected(int tests, Func<double[], double> chance) =>
        from bits in Enumerable.Range(0, 1 << tests)
        let results = Enumerable.Range(0, tests).Select(test => (double)((bits >> test) & 1)).ToArray()
        select (double[])[.. results, Math.Round(1e8 * chance(results))];

    /// <summary>The chance of a binary result, given that of a positive one; 1 for a missing result.</summary>
    public static double Chance(double result, double positive) => double.IsNaN(result) ? 1 : result == 1 ? positive : 1 - positive;

    /// <param name="label">The term and then its keys, with spaces between, as in "mean x 2".</param>
    public static double Of(this RunOutcome run, string label, string column = "estimate") =>
        Assert.Single(run.Rows("estimates"), row => LabelOf(row) == label).Number(column);

    public static double Fit(this RunOutcome run, string column) => Assert.Single(run.Rows("fit")).Number(column);

    public static void AssertWarns(this RunOutcome run, string word) =>
        Assert.Contains(run.Warnings, warning => warning.Contains(word, StringComparison.Ordinal));

    private static string LabelOf(JsonElement row) => string.Join(
        ' ', new[] { "term", "variable", "population", "class" }.Select(key => row.GetProperty(key).ToString()).Where(key => key != ""));
}
