using System.Text.Json;
using NatHist.Benchmarks.Harness;
using NatHist.Core.Text;

namespace NatHist.Benchmarks.History;

internal sealed class LawSpeed : Benchmark
{
    private const int Simulations = 2_000_000;

    private static readonly string[] Design = ["--design", "examples/milan/design.toml", "--covariates", MilanTruth.Covariates];

    public override string Name => "law-speed";

    public override string Purpose => "the law engine against vectorised R and at 100 times the women, and the exact posterior's time";

    public override async Task Run(string scratch)
    {
        var inR = await MainJob.DrawsPerSecondInR();
        Show("R", $"{inR:N0} draws per CPU second");

        var usual = await ByLaw("examples/milan/milan.csv");
        var rate = Simulations / usual.CpuSeconds;
        Show($"{Simulations:N0} simulations", $"{rate:N0} draws per CPU second, {rate / inR:0} times R; {usual.PeakMegabytes:0} MB");
        var large = await ByLaw(await Hundredfold(scratch));
        var ratio = large.CpuSeconds / usual.CpuSeconds;
        Show("100 times the women", $"{large.CpuSeconds:0.0} CPU seconds against {usual.CpuSeconds:0.0}: {ratio:0.00} times");

        static string Time(Measured run) => $"{run.CpuSeconds:0.0} CPU seconds, {run.WallSeconds:0.0} s, {run.PeakMegabytes:0} MB";
        Show("the main job, by women", Time(await MainJob.Run()));
        Show("the main job, by law", Time(await Measured.NatHist("run", MainJob.JobFile)));
        Show("the exact posterior", Time(await Measured.NatHist(["history", "posterior", "examples/milan/milan.csv", .. Design])));
    }

    private static Task<Measured> ByLaw(string table) =>
        Measured.NatHist(["history", "abc", table, .. Design, "--engine", "law", "--simulations", $"{Simulations}", "--rate", "0.002"]);

    // The three counts follow the three covariates.
    private static async Task<string> Hundredfold(string scratch)
    {
        var lines = await File.ReadAllLinesAsync("examples/milan/milan.csv");
        var rows = lines.Skip(1)
            .Select(line => string.Join(',', line.Split(',').Select((cell, i) => i is >= 3 and <= 5 ? $"{cell}00" : cell)));
        var path = Path.Combine(scratch, "large.csv");
        await File.WriteAllLinesAsync(path, [lines[0], .. rows]);
        return path;
    }
}

/// <summary>The Milan design is rebuilt from published figures, so this shows what hangs on the parts that had to be assumed.</summary>
internal sealed class MilanDesigns : Benchmark
{
    private const string Entry = "[41.3, 50, 60.91, 71.5, 76.85]";
    private const string FollowUp = "[0, 0.08, 0.25, 0.5, 0.75, 1]";

    // Each keeps the least, median and greatest entry age and follow-up, which are published.
    private static readonly Change[] Changes =
    [
        new("as rebuilt", Entry, Entry),
        new("adherence 0.5", "adherence = 0.6", "adherence = 0.5"),
        new("adherence 0.7", "adherence = 0.6", "adherence = 0.7"),
        new("96% enter from 52 to 69.5", Entry, "[41.3, 52, 60.91, 69.5, 76.85]"),
        new("96% enter from 48 to 73.5", Entry, "[41.3, 48, 60.91, 73.5, 76.85]"),
        new("3% leave within 9 years", FollowUp, "[0, 0.03, 0.25, 0.5, 0.75, 1]"),
        new("16% leave within 9 years", FollowUp, "[0, 0.16, 0.25, 0.5, 0.75, 1]"),
        new("invited up to 69", "last_age = 74", "last_age = 69"),
    ];

    private static readonly string[] Terms =
        ["onset_mean", "onset_mean.educated", "onset_sd", "rate_2", "rate_3", "susceptible_logit", "susceptible_logit.family_history"];

    public override string Name => "milan-designs";

    public override string Purpose => "how far the exact posterior of the Milan table moves when the design is varied";

    public override async Task Run(string scratch)
    {
        var rebuilt = await File.ReadAllTextAsync("examples/milan/design.toml");
        var design = Path.Combine(scratch, "design.toml");
        Show("mean (sd) of", $"{string.Join(" | ", Terms)} | log marginal likelihood");
        foreach (var change in Changes)
        {
            await File.WriteAllTextAsync(design, rebuilt.Replace(change.Old, change.New, StringComparison.Ordinal));
            var tables = (await Measured.NatHist("run", "examples/milan/posterior.toml", "--design", design)).Tables;
            var shown = tables.GetProperty("estimates").EnumerateArray().Where(row => Terms.Contains($"{row.GetProperty("term")}"));
            var figures = shown.Select(row => $"{Figure(row, "estimate", 3)} ({Figure(row, "std_error", 2)})");
            Show(change.Label, $"{string.Join(" | ", figures)} | {Figure(tables.GetProperty("fit")[0], "log_marginal_likelihood", 4)}");
        }
    }

    private static string Figure(JsonElement row, string column, int digits) =>
        NumberText.Rounded(row.GetProperty(column).GetDouble(), digits);

    private sealed record Change(string Label, string Old, string New);
}
