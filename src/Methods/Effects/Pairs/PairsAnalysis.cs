using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Core.Tables;
using NatHist.Methods.Effects.Data;

namespace NatHist.Methods.Effects.Pairs;

internal sealed record PairsOptions : AnalysisOptions
{
    [Option("Column of the first member's response, where a row is a pair.", "COLUMN", NamesColumns = true)]
    public string? First { get; init; }

    [Option("Column of the second member's response. Effects are of second against first.", "COLUMN", NamesColumns = true)]
    public string? Second { get; init; }

    [Option("Column of the pairs' ids, where a row is a subject.", "COLUMN", NamesColumns = true)]
    public string? Pair { get; init; }

    [Option("The exposure. A binary column: the unexposed member of a pair is its first.", "COLUMN", NamesColumns = true)]
    public string? Exposure { get; init; }

    [Option(RegressionOptions.OutcomeHelp, "COLUMN", NamesColumns = true)]
    public string? Outcome { get; init; }

    [Option(BinaryCoding.PositiveHelp, "CODE")]
    public string[] Positive { get; init; } = [];

    [Option("Standard deviation of the pairs' own log odds. Without it, it is estimated.", "X", AtLeast = 0)]
    public double? Sigma { get; init; }
}

internal sealed class PairsAnalysis : Analysis<PairsOptions>
{
    public override string Name => "effects pairs";

    public override string Purpose => "Estimate the conditional and the marginal effect in binary matched pairs.";

    public override string DataHelp => "One row for each pair (--first, --second), or for each subject (--pair, --exposure, --outcome).";

    public override string Example => "eyes.csv --pair patient --exposure treated --outcome blind";

    public override IReadOnlyList<string> Columns => [];

    public override IReadOnlyList<string> Outputs => ["estimates", "counts", "tests"];

    public override bool ReadsCounts => true;

    protected override PreparedAnalysis Prepare(PairsOptions options, AnalysisInput input)
    {
        var data = PairData.Read(input.Data, options);
        return new PreparedAnalysis(async compute =>
        {
            var shards = await compute.Shard(data.Rows);
            var result = new PairFindings(await shards.Reduce(new CountPairs()), options).ToResult();
            return result with { Warnings = [.. data.Warnings, .. result.Warnings] };
        });
    }
}
