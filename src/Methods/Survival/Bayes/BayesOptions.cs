using NatHist.Core.Options;

namespace NatHist.Methods.Survival.Bayes;

internal enum PosteriorMethod
{
    Exact,
    Gibbs,
}

internal enum PriorProcess
{
    Dirichlet,
    Beta,
}

internal enum JumpRule
{
    Events,

    /// <summary>c(t)·h₀(t) is added to the events of each event time.</summary>
    Printed,
}

internal sealed record BayesOptions : SurvivalOptions
{
    [Option("Weight of the prior, as a number of subjects.", "C", Required = true, Above = 0, AtMost = 1e15)]
    public double? Weight { get; init; }

    [Option("Rate r of the prior guess exp(-(rt)^k) at the survival curve.", "R", Required = true, Above = 0)]
    public double? PriorRate { get; init; }

    [Option("Shape k of the prior guess.", "K", Above = 0)]
    public double PriorShape { get; init; } = 1;

    [Option("Process of the prior: Dirichlet on survival, or beta on the cumulative hazard.", "NAME")]
    public PriorProcess Prior { get; init; }

    [Option("With --prior beta, the weight falls as the prior guess to this power. The default is 0.", "X", AtLeast = 0)]
    public double? WeightPower { get; init; }

    [Option("With --prior beta, printed adds the weighted prior hazard to each count of events.", "NAME")]
    public JumpRule Jumps { get; init; }

    [Option("Closed forms, or a Gibbs sampler that also takes events known only to lie in an interval.", "NAME")]
    public PosteriorMethod Method { get; init; }

    [Option("Column that replaces --event: the event lies after --time and up to this. Empty is none.", "COLUMN", NamesColumns = true)]
    public string? TimeTo { get; init; }

    [Option("Ends of the intervals. They make the sampler's cells; by default every time in the data is one.", "T,...", AtLeast = 0)]
    public double[] Breaks { get; init; } = [];

    [Option("Posterior draws. Each is the end of its own chain.", "N", AtLeast = 2, AtMost = 10_000_000)]
    public int Draws { get; init; } = 10_000;

    [Option("Steps of each chain.", "N", AtLeast = 1, AtMost = 10_000_000)]
    public int Steps { get; init; } = 100;
}
