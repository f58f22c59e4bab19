using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Randomness;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.Sparsity.Inference;

namespace NatHist.Methods.Sparsity.Fit;

internal sealed class FitAnalysis : Analysis<FitOptions>
{
    public override string Name => "sparsity fit";

    public override string Purpose => "Estimate groups per person from a sample of people, with exact limits.";

    public override DataNeed DataNeed => DataNeed.Optional;

    public override string DataHelp => "One row for each sampled person, with the size of their group. --n and --sum may replace it.";

    public override string Example => "survey.csv --size household --null 0.4";

    public override IReadOnlyList<string> Columns => [];

    public override IReadOnlyList<string> Outputs => ["estimates", "intervals", "tests", "fit"];

    public override bool ReadsCounts => true;

    protected override PreparedAnalysis Prepare(FitOptions options, AnalysisInput input)
    {
        var law = options.Law();
        var sample = (input.DataIfAny, options.N, options.Sum) switch
        {
            ({ } table, null, null) => SizeSample.Read(table, options),
            (null, { } n, { } sum) => new SizeSample(n, sum, null, []),
            (null, _, _) => throw new InputException("The sample is missing. Name a table of sizes as DATA, or give both --n and --sum."),
            _ => throw new InputException("DATA and --n or --sum both describe the sample. Give only one of the two."),
        };
        SparsityLimits.RequireSum(law, sample.N, sample.Sum);
        Umvue.RequireFeasible(law, sample.N, sample.Sum, options.Algorithm);
        if (options.Null >= law.LargestMu)
        {
            throw new InputException(
                $"--null {options.Null} is impossible: with --minimum {law.Minimum} the sparsity is below " +
                $"{NumberText.Rounded(law.LargestMu, 6)}. Lower it.");
        }

        var group = options.By is { } by ? input.Data[by].TextAt(0) : "";
        var uniform = options.Uniform ?? StreamKey.For(options.Seed, $"sparsity fit {group}").StreamAt(0).Uniform();
        var excess = law.Excess(sample.N, sample.Sum);
        var work = new FitSparsity(law, sample.N, excess, options.Algorithm, options.Level, uniform, options.Null);
        return new PreparedAnalysis(compute => Run(compute, sample, work, options));
    }

    private static async Task<AnalysisResult> Run(ICompute compute, SizeSample sample, FitSparsity work, FitOptions options)
    {
        compute.BeginStage("Estimating the sparsity");
        if (sample.Rows is { } rows)
        {
            var shards = await compute.Shard(rows);
            sample = sample with { Rows = await shards.Reduce(new CountSizes()) };
        }

        var exact = await compute.Replicate(1, work);
        return new FitFindings(sample, work, exact[0], options.Grid).ToResult();
    }
}
