using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Options;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.Sparsity.Inference;
using NatHist.Methods.Sparsity.Laws;

namespace NatHist.Methods.Sparsity;

internal sealed record TableOptions : SizeLawOptions
{
    [Option("Size of the sample. Give a list or a range.", "N,...", Required = true, AtLeast = 1, AtMost = SparsityLimits.LargestSum)]
    public double[] N { get; init; } = [];

    [Option("Sum of the sampled sizes. Give a list or a range.", "S,...", Required = true, AtLeast = 0, AtMost = SparsityLimits.LargestSum)]
    public double[] Sum { get; init; } = [];
}

internal sealed class TableAnalysis : Analysis<TableOptions>
{
    private const int MostCells = 1_000_000;
    private const int MostCurves = 7;

    public override string Name => "sparsity table";

    public override string Purpose => "Tabulate the unbiased estimate of sparsity by sample size and sum.";

    public override DataNeed DataNeed => DataNeed.None;

    public override string DataHelp => "";

    public override string Example => "--n 2:10 --sum 2:42";

    public override IReadOnlyList<string> Columns => [];

    public override IReadOnlyList<string> Outputs => ["table"];

    protected override PreparedAnalysis Prepare(TableOptions options, AnalysisInput input)
    {
        var law = options.Law();
        var sizes = SparsityLimits.WholeNumbers(options.N, "--n");
        var sums = SparsityLimits.WholeNumbers(options.Sum, "--sum");
        SparsityLimits.RequireSum(law, sizes[0], sums[^1]);
        if ((long)sizes.Length * sums.Length > MostCells)
        {
            throw new InputException($"--n and --sum make more than {MostCells:N0} cells, which is the limit. Shorten either list.");
        }

        sizes = Array.FindAll(sizes, n => law.Excess(n, sums[^1]) >= 0);
        Array.ForEach(sizes, n => Umvue.RequireFeasible(law, n, sums[^1], options.Algorithm));
        return new PreparedAnalysis(compute => Run(compute, new TabulateUmvue(law, sizes, sums, options.Algorithm)));
    }

    private static async Task<AnalysisResult> Run(ICompute compute, TabulateUmvue work)
    {
        compute.BeginStage("Filling the table", work.SampleSizes.Length);
        var columns = await compute.Replicate(work.SampleSizes.Length, work);
        TableCell[] cells = [.. columns.SelectMany(column => column)];
        var farthest = cells.MaxBy(cell => Math.Abs(cell.Mle - cell.Umvue))!;
        var answer = $"In this table the two estimates differ most at n = {farthest.N:N0} and a sum of {farthest.Sum:N0}, where the " +
            $"unbiased one is {NumberText.Rounded(farthest.Umvue)} and that of maximum likelihood {NumberText.Rounded(farthest.Mle)}.";
        var method = $"{work.Law.Words} The uniformly minimum variance unbiased estimate was computed by the " +
            $"{OptionText.Format(work.Algorithm)} algorithm.";
        var stride = ((columns.Count - 1) / MostCurves) + 1;
        var curves = from column in columns.Where((_, index) => index % stride == 0)
                     let sums = Array.ConvertAll(column, cell => (double)cell.Sum)
                     select new Curve($"n = {column[0].N:N0}", CurveStyle.Line, sums, Array.ConvertAll(column, cell => cell.Umvue));
        var table = ResultTable.From("table", "The estimates of sparsity from n sizes with this sum.", cells);
        return new AnalysisResult(answer, method, [table])
        {
            References = [SparsityReferences.Thesis],
            Figures =
            [
                new Figure(
                    "Unbiased estimate of sparsity",
                    $"It falls as the sum of the sizes grows. At most {MostCurves} of the sample sizes are drawn.",
                    [new CurvePanel("By sample size", "sum of the sizes", "sparsity", [.. curves])]),
            ],
        };
    }
}

[GenerateSerializer, Immutable]
internal sealed record TableCell(long N, long Sum, double Umvue, double Mle);

/// <summary>One n of the table in each replicate.</summary>
[GenerateSerializer, Immutable]
internal sealed record TabulateUmvue(SizeLaw Law, long[] SampleSizes, long[] Sums, UmvueAlgorithm Algorithm) : IReplicateWork<TableCell[]>
{
    public TableCell[] Run(int index, CancellationToken cancellation)
    {
        var model = Law.Model();
        var n = SampleSizes[index];
        var cells = new List<TableCell>();
        foreach (var sum in Sums.Where(sum => Law.Excess(n, sum) >= 0))
        {
            cancellation.ThrowIfCancellationRequested();
            var m = Law.Excess(n, sum);
            cells.Add(new TableCell(n, sum, Umvue.Of(model, n, m, Algorithm, cancellation), model.Mu(model.Mle((double)m / n))));
        }

        return [.. cells];
    }
}
