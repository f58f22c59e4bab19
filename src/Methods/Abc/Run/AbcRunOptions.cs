using NatHist.Core.Options;
using NatHist.Methods.Abc.Distances;
using NatHist.Methods.Abc.Simulators;

namespace NatHist.Methods.Abc.Run;

internal sealed record AbcRunOptions() : AbcSamplerOptions(DefaultRate: 0.01)
{
    [OptionGroup]
    public SimulatorOptions Simulation { get; init; } = new();

    [Option($"Each parameter's prior: a number, or {Abc.Prior.NotationHelp}.", "NAME=PRIOR,...")]
    public NamedText[] Prior { get; init; } = [];

    [Option(SimulatorOptions.ObservedHelp, "FILE")]
    public TableFile? Observed { get; init; }

    [Option("Simulations to make. 10,000 if not given; for --sampler smc the most, or 1,000,000.", "N", AtLeast = 1, AtMost = 1e9)]
    public int? Simulations { get; init; }

    [Option(MethodHelp, "NAME")]
    public FitMethod Method { get; init; } = FitMethod.Rejection;

    [Option("Measure of how two samples differ. It compares DATA with each simulated sample, in place of summaries.", "NAME")]
    public Measure? Measure { get; init; }

    [OptionGroup]
    public DissimilarityOptions Rows { get; init; } = new();

    public override FitMethod Fitting => Method;

    public int Budget => Simulations ?? (Sampler == SamplerKind.Smc ? 1_000_000 : 10_000);
}
