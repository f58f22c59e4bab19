using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Options;
using NatHist.Core.Randomness;
using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Core.Text;

namespace NatHist.Tests.Manual;

internal sealed record SignFlipOptions : AnalysisOptions
{
    [Option("Column of each pair's difference.", "COLUMN", Required = true, NamesColumns = true)]
    public string? Difference { get; init; }

    [Option("Random choices of the signs.", "N", AtLeast = 1, AtMost = 1e6)]
    public int Flips { get; init; } = 999;
}

internal sealed class SignFlipAnalysis : Analysis<SignFlipOptions>
{
    public override string Name => "paired signs";

    public override string Purpose => "Test whether paired differences are symmetric about 0.";

    public override string DataHelp => "One row for each pair, with the column of --difference.";

    public override string Example => "pairs.csv --difference change";

    public override IReadOnlyList<string> Columns => [];

    public override IReadOnlyList<string> Outputs => ["tests"];

    protected override PreparedAnalysis Prepare(SignFlipOptions options, AnalysisInput input)
    {
        var differences = input.Data.Numbers(options.Difference!);
        return differences.Length >= 2
            ? new PreparedAnalysis(compute => Test(differences, options, compute))
            : throw new InputException($"{input.Data.Source} has one pair. Give at least two.");
    }

    private static async Task<AnalysisResult> Test(double[] differences, SignFlipOptions options, ICompute compute)
    {
        compute.BeginStage("Flipping signs", options.Flips);
        var sums = await compute.Replicate(options.Flips, new FlipSigns(differences, StreamKey.For(options.Seed, "signs")));
        var observed = differences.Sum();
        var p = (1.0 + sums.Count(sum => Math.Abs(sum.Value) >= Math.Abs(observed))) / (1 + options.Flips);
        return new AnalysisResult(
            Answer: $"A sum as far from 0 as this has a chance of {NumberText.Rounded(p)} if signs are random.",
            Method: $"The sum of the differences was compared with {options.Flips} sums with random signs.",
            [ResultTable.From("tests", "The two-sided test.", new TestRow("sign_flip", observed, p))]);
    }

    private sealed record TestRow(string Test, double Statistic, double PValue);
}

[GenerateSerializer, Immutable]
internal sealed record FlippedSum(double Value);

[GenerateSerializer, Immutable]
internal sealed record FlipSigns(double[] Differences, StreamKey Key) : IReplicateWork<FlippedSum>
{
    public int BatchSize => 1 + (5_000_000 / Differences.Length);

    public FlippedSum Run(int index, CancellationToken cancellation)
    {
        var random = Key.StreamAt(index);
        return new FlippedSum(Differences.Sum(difference => random.Uniform() < 0.5 ? -difference : difference));
    }
}
