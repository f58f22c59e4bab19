using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Methods.Abc.Sampling;

namespace NatHist.Methods.Abc;

internal enum Scaling
{
    Mad,
    Sd,
    None,
}

internal enum WeightKernel
{
    Epanechnikov,
    Uniform,
}

/// <summary>How simulations are compared with the data and accepted.</summary>
internal abstract record AbcOptions(double DefaultRate) : AnalysisOptions
{
    [Option("Share of the simulations to accept: those nearest the data. A list is cross-validated.", "P,...", Above = 0, AtMost = 1)]
    public double[] Rate { get; init; } = [DefaultRate];

    [Option("Accept every simulation within this distance, in place of --rate.", "X", AtLeast = 0)]
    public double? Epsilon { get; init; }

    [Option("What each summary is divided by.", "NAME")]
    public Scaling Scale { get; init; } = Scaling.Mad;

    [Option("Weights of the accepted draws in a regression.", "NAME")]
    public WeightKernel Kernel { get; init; } = WeightKernel.Epanechnikov;

    [Option("Test rows: simulations that play the data in turn.", "N", AtLeast = 2, AtMost = 1e6)]
    public int Holdout { get; init; } = 100;

    [Option("Trees in a forest.", "N", AtLeast = 1, AtMost = 50_000)]
    public int Trees { get; init; } = 500;

    /// <summary>The rules to choose among, of which there is at least one.</summary>
    public Acceptance[] Acceptances() => this switch
    {
        { Epsilon: not null } when !Rate.SequenceEqual([DefaultRate]) =>
            throw new InputException("--epsilon takes the place of --rate, and both are given. Leave one of them out."),
        { Epsilon: { } epsilon } => [Acceptance.Within(epsilon)],
        { Rate: [] } => throw new InputException("--rate is empty. Give a share such as 0.01, or leave it out."),
        _ => [.. Rate.Distinct().Select(rate => new Acceptance(rate))],
    };

    public void RequireOneAcceptance()
    {
        if (Acceptances().Length > 1)
        {
            throw new InputException("--rate takes one share here. Choose among several with 'abc cv'.");
        }
    }
}
