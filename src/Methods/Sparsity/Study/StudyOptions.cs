using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Methods.Sparsity.Inference;

namespace NatHist.Methods.Sparsity.Study;

internal sealed record StudyOptions : AnalysisOptions
{
    [Option("Size of the sample. Give a list or a range.", "N,...", Required = true, AtLeast = 1, AtMost = 1e9)]
    public double[] N { get; init; } = [];

    [Option("True values of the sparsity.", "MU,...", Above = 0, Below = 1)]
    public double[] Mu { get; init; } = [];

    [Option("Mean number of members of a group beyond the first. A list replaces --mu.", "L,...", AtLeast = 1e-12)]
    public double[] Lambda { get; init; } = [];

    [Option("Intervals to study: any of wald, wald-lambda, exact, mid-p and randomised.", "NAME,...")]
    public SparsityInterval[] Method { get; init; } = Enum.GetValues<SparsityInterval>();

    [Option("Data sets to simulate. Without it, every value is an exact sum.", "R", AtLeast = 2, AtMost = 10_000_000)]
    public int? Replicates { get; init; }
}
