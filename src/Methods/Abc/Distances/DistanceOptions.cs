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

/// <summary>The options that say how two rows of raw data differ.</summary>
internal sealed record DissimilarityOptions
{
    [Option(SampleReader.ColumnsHelp, "COLUMNS", NamesColumns = true)]
    public string[] Columns { get; init; } = [];

    [Option("How two rows differ. For matching, a row is a sequence of states up to its first empty cell.", "NAME")]
    public DissimilarityKind Dissimilarity { get; init; } = DissimilarityKind.Euclidean;

    [Option("Round every value to a multiple of this first.", "STEP", Above = 0)]
    public double? Grid { get; init; }

    [Option("Cost of inserting or deleting a state, for matching.", "X", Above = 0)]
    public double Indel { get; init; } = 1;

    [Option("Cost of replacing a state, for matching.", "X", Above = 0)]
    public double Substitution { get; init; } = 2;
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
