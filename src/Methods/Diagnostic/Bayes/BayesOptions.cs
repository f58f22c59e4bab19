using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Core.Tables;
using NatHist.Methods.Diagnostic.Hidden;
using NatHist.Methods.Diagnostic.Latent;

namespace NatHist.Methods.Diagnostic.Bayes;

internal enum Dependence
{
    Covariance,
    Random,
    Conditional,
    Joint,
}

internal enum HierarchyKind
{
    Beta,
}

internal sealed record BayesOptions : AnalysisOptions, ITestOptions
{
    [Option(HiddenHelp.Tests, "COLUMN,...", NamesColumns = true)]
    public string[] Tests { get; init; } = [];

    [Option(HiddenHelp.Markers + " One or two, in place of --tests.", "COLUMN,...", NamesColumns = true)]
    public string[] Markers { get; init; } = [];

    [Option(HiddenHelp.Population, "COLUMN", NamesColumns = true)]
    public string? Population { get; init; }

    [Option("Beta priors, as in prevalence=2:8,sensitivity.TEST=90:10. The others are uniform.", "NAME=A:B,...")]
    public NamedText[] Prior { get; init; } = [];

    [Option("How binary tests depend on each other within a class. Without it, they do not.", "MODEL")]
    public Dependence? Dependence { get; init; }

    [Option("Draw the populations' prevalences from one law, which is estimated too.", "LAW")]
    public HierarchyKind? Hierarchy { get; init; }

    [Option("Markov chains.", "N", AtLeast = 1, AtMost = 1_000)]
    public int Chains { get; init; } = 4;

    [Option("Posterior draws. Each chain keeps this many.", "N", AtLeast = 10)]
    public int Draws { get; init; } = 10_000;

    [Option("Steps of each chain to discard.", "N", AtLeast = 0, AtMost = 1e9)]
    public int Warmup { get; init; } = 2_000;

    [Option(BinaryCoding.PositiveHelp, "CODE")]
    public string[] Positive { get; init; } = [];

    [Option(HiddenHelp.Levels, "GRADE,...")]
    public string[] Levels { get; init; } = [];

    [Option(HiddenHelp.Direction, "SIDE")]
    public Direction Direction { get; init; }
}
