using NatHist.Core.Options;
using NatHist.Core.Tables;
using NatHist.Methods.Diagnostic.Hidden;

namespace NatHist.Methods.Diagnostic.Latent;

internal sealed record LatentOptions : EmOptions, ITestOptions
{
    [Option(HiddenHelp.Tests, "COLUMN,...", Required = true, NamesColumns = true)]
    public string[] Tests { get; init; } = [];

    [Option(HiddenHelp.Population, "COLUMN", NamesColumns = true)]
    public string? Population { get; init; }

    [Option(HiddenHelp.Classes, "N,...")]
    public int[] Classes { get; init; } = [2];

    [Option("Hold parameters at these values. They are sensitivity.TEST, specificity.TEST and prevalence[.POPULATION].", "NAME=X,...")]
    public NamedNumber[] Fix { get; init; } = [];

    [Option("Columns that are repeats of one test. For several tests, write a1:a2,b1:b2.", "COLUMN,...")]
    public string[] Same { get; init; } = [];

    [Option("Two binary tests that depend on each other within a class. For several pairs, write a:b,c:d.", "A,B")]
    public string[] Pair { get; init; } = [];

    [Option("Let binary tests depend on each subject's severity, with one loading for a class or one for each test.", "KIND")]
    public RandomEffect? RandomEffect { get; init; }

    [Option(BinaryCoding.PositiveHelp, "CODE")]
    public string[] Positive { get; init; } = [];

    [Option(HiddenHelp.Levels, "GRADE,...")]
    public string[] Levels { get; init; } = [];

    [Option(HiddenHelp.Direction, "SIDE")]
    public Direction Direction { get; init; }
}
