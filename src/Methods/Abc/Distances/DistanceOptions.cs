using NatHist.Core.Analyses;
using NatHist.Core.Options;

namespace NatHist.Methods.Abc.Distances;

internal enum Measure
{
    WilcoxonMosler,
    IddKs,
    Energy,
    Wasserstein,
    Ks,
}

internal sealed record DistanceOptions : AnalysisOptions
{
    public const string MeasureNames = "wilcoxon-mosler, idd-ks, energy, wasserstein or ks";

    [Option("The second sample, with the same columns.", "FILE", Required = true)]
    public TableFile? Other { get; init; }

    [Option($"Measure of how two samples differ. Any of {MeasureNames}.", "LIST")]
    public Measure[] Measure { get; init; } = [Distances.Measure.WilcoxonMosler];

    [OptionGroup]
    public DissimilarityOptions Rows { get; init; } = new();

    [Option("Shuffles of the sample labels, for a p-value.", "B", AtLeast = 0, AtMost = 1e7)]
    public int Permutations { get; init; }
}
