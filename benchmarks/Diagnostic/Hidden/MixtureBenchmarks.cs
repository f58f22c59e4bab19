using System.Runtime.InteropServices;
using NatHist.Benchmarks.Cluster;
using NatHist.Benchmarks.Harness;
using NatHist.Core.Randomness;
using NatHist.Core.Tables;
using NatHist.Core.Text;
using NatHist.Methods.Diagnostic.Mixture;

namespace NatHist.Benchmarks.Diagnostic.Hidden;

/// <summary>A marker that is N(0, 1) in 70% of subjects and N(3, 1.5²) in the others, unrounded so that no two rows are alike.</summary>
internal static class TwoClassMarker
{
    public static double[] Draw(int rows)
    {
        var random = StreamKey.For(1, "benchmark").StreamAt(0);
        return [.. Enumerable.Range(0, rows).Select(_ => random.Chance(0.3) ? 3 + (1.5 * random.Normal()) : random.Normal())];
    }

    /// <summary>Writes a file, and returns the command that fits it.</summary>
    public static string[] Job(string scratch, double[] values)
    {
        var path = Path.Combine(scratch, $"marker-{values.Length}.csv");
        File.WriteAllLines(path, values.Select(NumberText.Exact).Prepend("x"));
        return ["diagnostic", "mixture", path, "--markers", "x"];
    }
}

internal sealed class MixtureSpeed : Benchmark
{
    public override string Name => "mixture";

    public override string Purpose => "two normal classes in a million rows, from one start, against flexmix";

    public override async Task Run(string scratch)
    {
        static string InWords(double[] answer) =>
            $"log-likelihood {answer[0]:0.00}, prevalence {answer[1]:0.0000}, means {answer[2]:0.0000} and {answer[3]:0.0000}";

        var values = TwoClassMarker.Draw(1_000_000);
        var options = new MixtureOptions { Markers = ["x"], Starts = 1 };
        var own = await InMemory.Time(new MixtureAnalysis(), options, Table.Of("memory", new NumberColumn("x", values)));
        Show("nathist, in memory", $"{own}");
        Show("its answer", InWords([.. own.Column("fit", "log_likelihood"), .. own.Column("estimates", "estimate", "prevalence", "mean")]));

        var binary = Path.Combine(scratch, "marker.bin");
        File.WriteAllBytes(binary, MemoryMarshal.AsBytes(values.AsSpan()));
        var peer = await Measured.Run("Rscript", "benchmarks/Diagnostic/Hidden/flexmix.R", binary);
        var printed = Array.ConvertAll(peer.Output.Split(' '), NumberText.Parse);
        Show("flexmix, in memory", $"{printed[0]:0.0} s of CPU, {printed[1]} iterations");
        Show("its answer, at its looser tolerance", InWords(printed[2..]));
        Show("nathist against flexmix", $"{printed[0] / own.Seconds:0} times as fast");

        var whole = await Measured.NatHist([.. TwoClassMarker.Job(scratch, values), "--starts", "1"]);
        Show("whole process: R from doubles, nathist from CSV", $"{peer.CpuSeconds:0.0} and {whole.CpuSeconds:0.0} s of CPU");
    }
}

internal sealed class MixtureScaling : Benchmark
{
    private const int Rows = 10_000_000;
    private const int Starts = 20;

    public override string Name => "mixture-scaling";

    public override string Purpose => $"a mixture of 10 million rows from {Starts} starts, on two one-worker silos against one";

    public override async Task Run(string scratch)
    {
        var job = TwoClassMarker.Job(scratch, TwoClassMarker.Draw(Rows));
        var small = TwoClassMarker.Job(scratch, TwoClassMarker.Draw(Rows / 50));

        // Each run gets a store of its own, so that it cannot reuse another's result.
        async Task<Measured> OnSilos(int count, TimeSpan? killAfter = null)
        {
            using var cluster = await LocalCluster.Start();
            var silos = new List<LocalCluster.Launched>();
            while (silos.Count < count)
            {
                silos.Add(await cluster.StartSilo());
            }

            // Silos live long, so a small job first takes them past their start-up compiling.
            await Measured.NatHist([.. small, "--starts", "10", "--cluster", LocalCluster.Name]);
            var run = Measured.NatHist([.. job, "--starts", $"{Starts}", "--cluster", LocalCluster.Name]);
            if (killAfter is { } delay)
            {
                await Task.Delay(delay);
                await silos[0].Signal("KILL");
            }

            return await run;
        }

        var one = await OnSilos(1);
        string Tables(Measured run) => run.Tables.GetRawText() == one.Tables.GetRawText() ? "the same tables" : "DIFFERENT TABLES";

        var two = await OnSilos(2);
        Show("one silo, then two, with reading and upload",
            $"{one.WallSeconds:0.0} s, {two.WallSeconds:0.0} s: {one.WallSeconds / two.WallSeconds:0.00} times, {Tables(two)}");
        var killed = await OnSilos(2, TimeSpan.FromSeconds(two.WallSeconds / 2));
        Show("two silos, of which one is killed halfway", $"{killed.WallSeconds:0.0} s, {Tables(killed)}");
    }
}
