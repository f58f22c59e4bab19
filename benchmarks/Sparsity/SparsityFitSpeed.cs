using NatHist.Benchmarks.Harness;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Methods.Sparsity.Fit;
using NatHist.Methods.Sparsity.Inference;
using NatHist.Methods.Sparsity.Laws;

namespace NatHist.Benchmarks.Sparsity;

internal sealed class SparsityFitSpeed : Benchmark
{
    private const int People = 10_000_000;

    public override string Name => "sparsity-fit";

    public override string Purpose => "the estimates, errors and five intervals for ten million people";

    public override async Task Run(string scratch)
    {
        var summed = new FitOptions { N = People, Sum = 45_000_000 };
        await Time("from --n and --sum, with compiling", 1, summed);
        await Time("from --n and --sum", 5, summed);
        await Time("by --algorithm fft", 3, summed with { Algorithm = UmvueAlgorithm.Fft });
        await Time("a negative binomial law of shape 2", 3, summed with { Family = SizeFamily.NegativeBinomial, R = 2 });

        var sizes = new NumberColumn("size", [.. Enumerable.Range(0, People).Select(row => 1.0 + (row % 8))]);
        await Time("from a row for each person, in memory", 3, new FitOptions(), Table.Of("memory", sizes));
    }

    private static async Task Time(string what, int runs, FitOptions options, Table? data = null)
    {
        Task<AnalysisResult> Fit() =>
            new FitAnalysis().Prepare(options, new AnalysisInput(data, [], [], [])).Run(new InProcessCompute(default));

        var timed = await CpuTimed.MedianOf(runs, Fit);
        var umvue = timed.Result.Tables[0].Rows.First(row => row[0].Value is "umvue");
        Show(what, $"{timed.Seconds:0.000} s of CPU, umvue {umvue[1].Value:0.000000000000}");
    }
}
