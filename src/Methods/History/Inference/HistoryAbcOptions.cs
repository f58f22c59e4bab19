using NatHist.Core.Options;
using NatHist.Methods.Abc;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Models;
using NatHist.Methods.History.Simulation;

namespace NatHist.Methods.History.Inference;

internal sealed record HistoryAbcOptions() : AbcSamplerOptions(DefaultRate: 0.02)
{
    [Option(DesignFile.Help, "FILE", Required = true)]
    public SettingsFile? Design { get; init; }

    [OptionGroup]
    public ModelOptions Disease { get; init; } = new();

    [OptionGroup]
    public PriorOptions Priors { get; init; } = new();

    [Option("Simulations to make. Each is a cohort; for --sampler smc, this is the most.", "N", AtLeast = 1, AtMost = 1e9)]
    public int Simulations { get; init; } = 200_000;

    [Option(StudyMetric.Help, "N", AtLeast = 1, AtMost = 2)]
    public int Metric { get; init; } = 1;

    [Option(StudyEngine.Help, "NAME")]
    public Engine? Engine { get; init; }

    [Option(MethodHelp, "NAME")]
    public FitMethod Method { get; init; } = FitMethod.Loclinear;

    public override FitMethod Fitting => Method;
}
