using NatHist.Core.Options;
using NatHist.Methods.Diagnostic.Hidden;

namespace NatHist.Methods.Diagnostic.Mixture;

internal enum MixtureFamily
{
    Normal,
    Binomial,
    ZeroPoisson,
    Known,
}

internal sealed record MixtureOptions : EmOptions
{
    [Option(HiddenHelp.Markers, "COLUMN,...", NamesColumns = true)]
    public string[] Markers { get; init; } = [];

    [Option(HiddenHelp.Classes, "N,...")]
    public int[] Classes { get; init; } = [2];

    [Option("The law of the results within a class.", "NAME")]
    public MixtureFamily Family { get; init; }

    [Option("Column of the successes, for the binomial family.", "COLUMN", NamesColumns = true)]
    public string? Successes { get; init; }

    [Option("Column of the trials, for the binomial family.", "COLUMN", NamesColumns = true)]
    public string? Trials { get; init; }

    [Option("Columns of each class's density at the row, for the known family.", "COLUMN,...", NamesColumns = true)]
    public string[] Densities { get; init; } = [];

    [Option(HiddenHelp.Population, "COLUMN", NamesColumns = true)]
    public string? Population { get; init; }

    [Option(HiddenHelp.Direction, "SIDE")]
    public Direction Direction { get; init; }
}
