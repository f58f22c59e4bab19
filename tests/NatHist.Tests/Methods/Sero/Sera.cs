using System.Text.Json;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Randomness;
using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Methods.Sero.Fit;
using NatHist.Tests.Support;

namespace NatHist.Tests.Methods.Sero;

/// <summary>Surveys for the tests: the published ones, small ones written out, and simulated ones.</summary>
internal static class Sera
{
    public const string Header = "age,seropositive,tested;";

    public static string Published => Repository.PathOf("examples/sera/sera.csv");

    public static Task<RunOutcome> Fit(string infection, string options) =>
        Cli.Json(["sero", "fit", Published, "--where", $"infection={infection}", .. Words(options)]);

    /// <summary>Runs a command on a file whose lines are separated by semicolons.</summary>
    public static async Task<RunOutcome> Run(string lines, string command)
    {
        using var folder = new TemporaryFolder();
        return await Cli.Json(["sero", .. Words(command), folder.Write("sera.csv", lines.Replace(';', '\n') + "\n")]);
    }

    public static Task<RunOutcome> Run(string command) => Cli.Json(["sero", .. Words(command)]);

    public static JsonElement Term(this RunOutcome run, string term, string table = "estimates") => run.Row(table, "term", term);

    public static void AssertWarns(this RunOutcome run, string words) =>
        Assert.Contains(run.Warnings, warning => warning.Contains(words, StringComparison.Ordinal));

    /// <summary>The whole analysis, without the reading and printing.</summary>
    public static AnalysisResult FitInMemory(Table sera, FitOptions options) => new FitAnalysis()
        .Prepare(options, new AnalysisInput(sera, [], [], []))
        .Run(new InProcessCompute(CancellationToken.None)).GetAwaiter().GetResult();

    public static double[] Column(this AnalysisResult result, string table, string column)
    {
        var found = result.Tables.Single(candidate => candidate.Name == table);
        return Array.ConvertAll(found.Rows, row => row[Array.IndexOf(found.Columns, column)].Value as double? ?? double.NaN);
    }

    public static Table Simulate(double[] ages, int tested, Func<double, double> prevalence, RandomStream random) => Table.Of(
        "simulated",
        new NumberColumn("age", ages),
        new NumberColumn("seropositive", Array.ConvertAll(ages, age => (double)random.Binomial(tested, prevalence(age)))),
        new NumberColumn("tested", Array.ConvertAll(ages, _ => (double)tested)));

    public static double LogLikelihood(Table sera, Func<double, double> prevalence)
    {
        static double Part(double count, double chance) => count > 0 ? count * Math.Log(chance) : 0;

        return sera.Numbers("age").Select(prevalence).Zip(sera.Numbers("seropositive"), sera.Numbers("tested"))
            .Sum(cell => Part(cell.Second, cell.First) + Part(cell.Third - cell.Second, 1 - cell.First));
    }

    private static string[] Words(string text) => text.Split(' ', StringSplitOptions.RemoveEmptyEntries);
}
