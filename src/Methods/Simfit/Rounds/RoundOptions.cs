using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Methods.Abc.Simulators;
using NatHist.Methods.Simfit.Designs;
using NatHist.Methods.Simfit.Estimation;
using NatHist.Methods.Simfit.Fit;

namespace NatHist.Methods.Simfit.Rounds;

/// <summary>The options of the commands that make their own simulations.</summary>
internal abstract record RoundOptions : AnalysisOptions
{
    [OptionGroup]
    public DesignOptions Design { get; init; } = new();

    [OptionGroup]
    public SimulatorOptions Simulation { get; init; } = new();

    [Option("Hold parameters at these values.", "NAME=X,...")]
    public NamedNumber[] Fix { get; init; } = [];

    [Option("Ranges that the design must stay within, ends included. Leave an end empty for no limit.", "NAME=LOW:HIGH,...")]
    public NamedText[] Bounds { get; init; } = [];

    [Option("Simulations at each point of the design, in each round.", "N", AtLeast = 1, AtMost = 1e7)]
    public int Runs { get; init; } = 10_000;

    [Option(SimfitFitOptions.EstimatorHelp, "NAME")]
    public EstimatorKind Estimator { get; init; } = EstimatorKind.Joint;

    [Option("Further rounds that must fall inside their designs, after the first that does.", "N", AtLeast = 0, AtMost = 1_000)]
    public int Confirm { get; init; } = SearchRule.Usual.Confirm;

    [Option("Most iterations. Each is a round of simulations.", "N", AtLeast = 1, AtMost = 10_000)]
    public int Iterations { get; init; } = SearchRule.Usual.Iterations;

    [Option("After each round, set each spacing to half the standard error at the simulated size.")]
    public bool Adapt { get; init; }

    public SearchRule Rule() => Iterations > Confirm
        ? new SearchRule(Confirm, Iterations, Adapt)
        : throw new InputException($"--confirm {Confirm} takes at least {Confirm + 1} rounds. Raise --iterations, or lower --confirm.");
}
