using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Options;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.Sparsity.Inference;
using NatHist.Methods.Sparsity.Laws;

namespace NatHist.Methods.Sparsity.Study;

internal sealed class StudyAnalysis : Analysis<StudyOptions>
{
    private const int MostCells = 10_000;
    private const double MostSamples = 1e9;

    public override string Name => "sparsity study";

    public override string Purpose => "Give the bias, spread and coverage of each estimate of sparsity.";

    public override DataNeed DataNeed => DataNeed.None;

    public override string DataHelp => "";

    public override string Example => "--n 4,10,30 --mu 0.3:0.7:0.1";

    public override IReadOnlyList<string> Columns => [];

    public override IReadOnlyList<string> Outputs => ["size_bias", "estimators", "coverage"];

    protected override PreparedAnalysis Prepare(StudyOptions options, AnalysisInput input)
    {
        if (options.Mu.Length > 0 == options.Lambda.Length > 0)
        {
            throw new InputException("Give the truth either as --mu or as --lambda, such as --mu 0.25,0.7.");
        }

        if (options.Method.Length == 0)
        {
            throw new InputException($"--method is empty. Give any of {Names.List(OptionText.ChoicesOf(typeof(SparsityInterval)))}.");
        }

        var sizes = SparsityLimits.WholeNumbers(options.N, "--n");
        StudyCell[] truths =
        [
            .. options.Mu.Distinct().Select(mu => new StudyCell(0, mu, (1 - mu) / mu)),
            .. options.Lambda.Distinct().Select(lambda => new StudyCell(0, 1 / (1 + lambda), lambda)),
        ];
        var count = (long)sizes.Length * truths.Length;
        if (count > MostCells || count * options.Replicates > MostSamples)
        {
            throw new InputException($"A study takes at most {MostCells:N0} cells and {MostSamples:N0} samples in all. Ask for fewer.");
        }

        var largest = truths.Max(truth => truth.Lambda);
        SparsityLimits.RequireExpectedSum(sizes[^1], largest);
        if (options.Replicates is not null && largest > SizeModel.LargestSize / 2)
        {
            throw new InputException($"Groups of {NumberText.Rounded(largest)} are too large to simulate. Leave out --replicates.");
        }

        StudyCell[] cells = [.. sizes.SelectMany(n => truths.Select(truth => truth with { N = n }))];
        return new PreparedAnalysis(compute => Run(compute, cells, [.. options.Method.Distinct()], options));
    }

    private static async Task<AnalysisResult> Run(ICompute compute, StudyCell[] cells, SparsityInterval[] methods, StudyOptions options)
    {
        if (options.Replicates is not { } samples)
        {
            compute.BeginStage("Summing over all samples", cells.Length);
            var exact = await compute.Replicate(cells.Length, new SumOverSamples(cells, methods, options.Level));
            return new StudyFindings(exact, methods, options).ToResult();
        }

        var work = new SimulateSamples(cells, methods, options.Level, samples, options.Seed);
        compute.BeginStage("Simulating samples", cells.Length * work.BlocksInCell);
        var blocks = await compute.Replicate(cells.Length * work.BlocksInCell, work);
        var tallies = blocks.Chunk(work.BlocksInCell).Select(ofCell => ofCell.Aggregate((all, next) => all.Merge(next)));
        var simulated = tallies.Zip(cells, (tally, cell) => tally.In(cell));
        return new StudyFindings([.. simulated], methods, options).ToResult();
    }
}
