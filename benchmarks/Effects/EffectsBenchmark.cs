using System.Runtime.InteropServices;
using NatHist.Benchmarks.Harness;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Core.Text;

namespace NatHist.Benchmarks.Effects;

/// <summary>A whole command on a table in memory, against an R script on the same numbers.</summary>
internal abstract class EffectsBenchmark : Benchmark
{
    private const int WarmUps = 10;
    private const int Runs = 10;

    protected static async Task<Timed> Time(Analysis analysis, AnalysisOptions options, NumberColumn[] columns)
    {
        var input = new AnalysisInput(Table.Of("simulated", columns), [], [], []);
        Task<AnalysisResult> Run() => analysis.Prepare(options, input).Run(new InProcessCompute(CancellationToken.None));

        var before = Environment.CpuUsage.TotalTime;
        var result = await Run();
        Show("nathist, first run, with compiling", $"{(Environment.CpuUsage.TotalTime - before).TotalSeconds:0.000} s of CPU");
        return new Timed(result, await Seconds(Run));
    }

    /// <summary>The mean CPU seconds of a run, once the code is compiled.</summary>
    protected static async Task<double> Seconds(Func<Task> work)
    {
        var before = TimeSpan.Zero;
        for (var run = -WarmUps; run < Runs; run++)
        {
            before = run == 0 ? Environment.CpuUsage.TotalTime : before;
            await work();
        }

        return (Environment.CpuUsage.TotalTime - before).TotalSeconds / Runs;
    }

    /// <summary>What the script prints: its CPU seconds, and then its answers.</summary>
    protected static async Task<double[]> InR(string script, NumberColumn[] columns, string scratch)
    {
        var path = Path.Combine(scratch, "columns.bin");
        File.WriteAllBytes(path, MemoryMarshal.AsBytes(columns.SelectMany(column => column.Values).ToArray().AsSpan()));
        var printed = await Measured.Run("Rscript", [$"benchmarks/Effects/{script}", path, .. columns.Select(column => column.Name)]);
        return Array.ConvertAll(printed.Output.Split(' '), NumberText.Parse);
    }

    protected static void ShowSpeeds(double inR, Timed ours)
    {
        Show("R", $"{inR:0.000} s of CPU");
        Show("nathist, the whole command", $"{ours.Seconds:0.000} s of CPU, {inR / ours.Seconds:0.0} times as fast");
    }

    protected sealed record Timed(AnalysisResult Result, double Seconds)
    {
        public double[] Estimates(string column)
        {
            var table = Result.Tables.Single(table => table.Name == "estimates");
            return Array.ConvertAll(table.Rows, row => (double)row[Array.IndexOf(table.Columns, column)].Value!);
        }
    }
}
