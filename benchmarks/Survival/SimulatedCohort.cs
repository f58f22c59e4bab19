using System.Runtime.InteropServices;
using NatHist.Benchmarks.Harness;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Randomness;
using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Core.Text;

namespace NatHist.Benchmarks.Survival;

/// <summary>A hazard of 0.2 a year with uniform censoring over 20, in times so fine that nearly all differ.</summary>
internal sealed class SimulatedCohort
{
    public const double Hazard = 0.2;

    public SimulatedCohort(int subjects, int seed = 1)
    {
        var random = StreamKey.For(seed, "benchmark").StreamAt(0);
        double[] Draw(Func<double> next) => [.. Enumerable.Range(0, subjects).Select(_ => next())];

        var deaths = Draw(() => random.Exponential() / Hazard);
        Times = Array.ConvertAll(deaths, death => Math.Ceiling(Math.Min(death, 20 * random.Uniform()) * 1e6) / 1e6);
        Events = [.. deaths.Zip(Times, (death, time) => death <= time ? 1.0 : 0)];
        Table = Table.Of(
            "memory",
            new NumberColumn("time", Times),
            new NumberColumn("event", Events),
            new NumberColumn("age", Draw(() => 40 + (40 * random.Uniform()))),
            new NumberColumn("year", Draw(() => 1990 + (10 * random.Uniform()))));
    }

    /// <summary>Single years of age and of the calendar.</summary>
    public static Table LifeTable { get; } = Table.Of(
        "rates",
        new NumberColumn("age", [.. Enumerable.Range(0, 3_100).Select(row => (double)(row % 100))]),
        new NumberColumn("year", [.. Enumerable.Range(0, 3_100).Select(row => 1990.0 + (row / 100))]),
        new NumberColumn("rate", [.. Enumerable.Range(0, 3_100).Select(row => Math.Exp((0.09 * (row % 100)) - 10 - (row / 1e4)))]));

    public double[] Times { get; }

    public double[] Events { get; }

    public Table Table { get; }

    public static double[] Column(AnalysisResult result, string table, string column)
    {
        var found = result.Tables.First(candidate => candidate.Name == table);
        return Array.ConvertAll(found.Rows, row => row[Array.IndexOf(found.Columns, column)].Value as double? ?? double.NaN);
    }

    /// <summary>The whole analysis, from the table in memory to its result.</summary>
    public Task<AnalysisResult> Analyse(Analysis analysis, AnalysisOptions options) =>
        analysis.Prepare(options, new AnalysisInput(Table, [LifeTable], [], [])).Run(new InProcessCompute(default));

    /// <summary>The numbers that a script prints, given the times and then the events as doubles.</summary>
    public async Task<double[]> InR(string script, string scratch)
    {
        var path = Path.Combine(scratch, "cohort.bin");
        File.WriteAllBytes(path, MemoryMarshal.AsBytes<double>([.. Times, .. Events]));
        var printed = await Measured.Run("Rscript", $"benchmarks/Survival/{script}", path);
        return Array.ConvertAll(printed.Output.Split(' '), NumberText.Parse);
    }
}
