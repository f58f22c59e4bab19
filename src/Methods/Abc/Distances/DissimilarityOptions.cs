using NatHist.Core.Options;

namespace NatHist.Methods.Abc.Distances;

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
