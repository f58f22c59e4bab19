using NatHist.Benchmarks.Harness;
using NatHist.Core.Text;
using NatHist.Methods.History.Models;

namespace NatHist.Benchmarks.History;

/// <summary>The Milan fit by ABC, simulated woman by woman.</summary>
internal static class MainJob
{
    public const int Simulations = 200_000;

    public const string JobFile = "examples/milan/job.toml";

    public static string[] Arguments { get; } = ["run", JobFile, "--engine", "women"];

    public static async Task<double> DrawsPerSecondInR() =>
        NumberText.Parse((await Measured.Run("Rscript", "benchmarks/History/baseline.R", "1000")).Output);

    public static Task<Measured> Run(params string[] options) => Measured.NatHist([.. Arguments, .. options]);
}

internal sealed class MainJobSpeed : Benchmark
{
    public override string Name => "main-job";

    public override string Purpose => "draws per CPU second of the whole process, against vectorised R";

    public override async Task Run(string scratch)
    {
        var inR = await MainJob.DrawsPerSecondInR();
        Show("R", $"{inR:N0} draws per CPU second");
        foreach (var setting in new[] { "DOTNET_EnableAVX512=1", "DOTNET_EnableAVX512=0", "DOTNET_EnableAVX2=0" })
        {
            var run = await Measured.Run(setting, [Measured.Program, .. MainJob.Arguments, "--quiet"]);
            var rate = MainJob.Simulations / run.CpuSeconds;
            Show(setting, $"{rate:N0} draws per CPU second, {rate / inR:0} times R; {run.WallSeconds:0.0} s, {run.PeakMegabytes:0} MB");
        }
    }
}

internal sealed class MainJobScaling : Benchmark
{
    public override string Name => "main-job-scaling";

    public override string Purpose => "two workers against one, and memory at ten times the simulations";

    public override async Task Run(string scratch)
    {
        var usual = (await Compare("200,000 simulations")).PeakMegabytes;
        var tenfold = (await Compare("2,000,000 simulations", "--simulations", "2000000", "--rate", "0.002")).PeakMegabytes;
        Show("memory", $"{usual:0} MB, then {tenfold:0} MB: {tenfold / usual:0.00} times");
    }

    private static async Task<Measured> Compare(string what, params string[] options)
    {
        var one = await MainJob.Run([.. options, "--workers", "1"]);
        var two = await MainJob.Run([.. options, "--workers", "2"]);
        var tables = one.Tables.GetRawText() == two.Tables.GetRawText() ? "the same tables" : "DIFFERENT TABLES";
        Show(what, $"{one.WallSeconds:0.0} s, then {two.WallSeconds:0.0} s: {one.WallSeconds / two.WallSeconds:0.00} times, {tables}");
        return two;
    }
}

internal sealed class ModelSpeeds : Benchmark
{
    // A quarter of the main job keeps the 28 runs short. The time to start is taken off, so that it flatters no model.
    private static readonly string[] Shortened = ["--simulations", "50000"];

    public override string Name => "main-job-models";

    public override string Purpose => "CPU time of a draw under every model, against the default";

    public override async Task Run(string scratch)
    {
        var start = (await MainJob.Run("--simulations", "1000", "--rate", "1")).CpuSeconds;
        var usual = (await MainJob.Run(Shortened)).CpuSeconds - start;
        foreach (var model in ModelName.All.Where(model => model != ModelName.Default))
        {
            var run = await MainJob.Run([.. Shortened, "--model", $"{model}"]);
            Show($"{model}", $"{(run.CpuSeconds - start) / usual:0.00} times");
        }
    }
}
