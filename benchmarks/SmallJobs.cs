using NatHist.Benchmarks.Harness;

namespace NatHist.Benchmarks;

internal sealed class SmallJobs : Benchmark
{
    private const int Runs = 5;

    // These simulate for seconds.
    private static readonly string[] NotSmall = ["milan", "outbreak"];

    public override string Name => "small-jobs";

    public override string Purpose => "each small example as a whole process, against starting R and loading survival";

    public override async Task Run(string scratch)
    {
        var peer = await Measured.MedianOf(Runs, () => Measured.Run("Rscript", "-e", "library(survival)"));
        Show("Rscript -e 'library(survival)'", $"{peer.WallSeconds:0.00} s");
        foreach (var folder in Directory.GetDirectories("examples").ExceptBy(NotSmall, Path.GetFileName).Order(StringComparer.Ordinal))
        {
            var ours = await Measured.MedianOf(Runs, () => Measured.Run(Measured.Program, "run", $"{folder}/job.toml"));
            Show(folder, $"{ours.WallSeconds:0.00} s, {ours.WallSeconds / peer.WallSeconds:0.00} times");
        }
    }
}
