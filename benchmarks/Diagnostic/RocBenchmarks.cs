using System.Runtime.InteropServices;
using NatHist.Benchmarks.Harness;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Randomness;
using NatHist.Core.Tables;
using NatHist.Core.Text;
using NatHist.Methods.Diagnostic.Roc;

namespace NatHist.Benchmarks.Diagnostic;

/// <summary>The whole of <c>diagnostic roc</c> on a continuous marker, against pROC's curve and interval.</summary>
/// <param name="replicates">0 for DeLong's interval.</param>
internal abstract class RocBenchmark(int rows, int replicates) : Benchmark
{
    private const int Runs = 5;

    public override async Task Run(string scratch)
    {
        var random = StreamKey.For(1, "benchmark").StreamAt(0);
        double[] disease = [.. Enumerable.Range(0, rows).Select(_ => random.Chance(0.3) ? 1.0 : 0)];
        var marker = Array.ConvertAll(disease, state => state + random.Normal());
        var table = Table.Of("memory", new NumberColumn("x", marker), new NumberColumn("d", disease));
        var runs = new List<Timing>();
        while (runs.Count < Runs)
        {
            runs.Add(await InMemory(table));
        }

        var binary = Path.Combine(scratch, "rows.bin");
        File.WriteAllBytes(binary, MemoryMarshal.AsBytes<double>([.. marker, .. disease]));
        var peer = await Measured.Run("Rscript", "benchmarks/Diagnostic/proc.R", binary, $"{replicates}");
        var printed = Array.ConvertAll(peer.Output.Split(' '), NumberText.Parse);
        var inR = new Timing(printed[0], printed[1..]);

        var csv = Path.Combine(scratch, "rows.csv");
        File.WriteAllLines(csv, marker.Zip(disease, (x, state) => $"{NumberText.Exact(x)},{state}").Prepend("x,d"));
        var whole = await Measured.NatHist("diagnostic", "roc", csv, "--marker", "x", "--disease", "d", "--bootstrap", $"{replicates}");

        var median = runs.OrderBy(run => run.Seconds).ElementAt(Runs / 2);
        Show("pROC, in memory", $"{inR}");
        Show($"nathist, in memory, median of {Runs}", $"{median}");
        Show("nathist, the first of those, with its compiling", $"{runs[0].Seconds:0.000} s of CPU");
        Show("nathist against pROC", $"{inR.Seconds / median.Seconds:0.0} times as fast");
        Show("largest difference of the area and its limits", $"{median.Area.Zip(inR.Area, (x, y) => Math.Abs(x - y)).Max():0.0e+0}");
        Show("whole process: R from doubles, nathist from CSV", $"{peer.CpuSeconds:0.00} and {whole.CpuSeconds:0.00} s of CPU");
    }

    private async Task<Timing> InMemory(Table table)
    {
        var options = new RocOptions { Marker = "x", Disease = "d", Bootstrap = replicates };
        var before = Environment.CpuUsage.TotalTime;
        var result = await new RocAnalysis().Prepare(options, new AnalysisInput(table, [], [], [])).Run(new InProcessCompute(default));
        var seconds = (Environment.CpuUsage.TotalTime - before).TotalSeconds;

        var estimates = result.Tables.First(found => found.Name == "estimates");
        double Cell(string column) => (double)estimates.Rows[0][Array.IndexOf(estimates.Columns, column)].Value!;

        return new Timing(seconds, [Cell("estimate"), Cell("lower"), Cell("upper")]);
    }

    /// <param name="Area">The estimate and its limits.</param>
    private sealed record Timing(double Seconds, double[] Area)
    {
        public override string ToString() =>
            $"{Seconds:0.000} s of CPU, area {Area[0]:0.000000} ({Area[1]:0.000000} to {Area[2]:0.000000})";
    }
}

internal sealed class RocBootstrapSpeed() : RocBenchmark(rows: 10_000, replicates: 2_000)
{
    public override string Name => "roc-bootstrap";

    public override string Purpose => "2,000 bootstrap areas of 10,000 rows, against pROC";
}

internal sealed class RocDeLongSpeed() : RocBenchmark(rows: 1_000_000, replicates: 0)
{
    public override string Name => "roc-delong";

    public override string Purpose => "the curve and DeLong's interval of a million rows, against pROC";
}
