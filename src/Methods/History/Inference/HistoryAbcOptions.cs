using NatHist.Core.Options;
using NatHist.Methods.Abc;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Models;
using NatHist.Methods.History.Simulation;

namespace NatHist.Methods.History.Inference;

/// <summary>The parameters that are held at their usual values unless --estimate frees them.</summary>
internal enum OptionalParameter
{
    Sensitivity,
    Indolent,
}

/// <summary>The options that change a model's default priors.</summary>
internal interface IPriorOptions
{
    const string PriorHelp = $"Replace priors, by {Abc.Prior.NotationHelp}.";
    const string FixHelp = "Hold parameters at these values.";
    const string EstimateHelp = "Also estimate sensitivity, indolent or both, which are otherwise 1 and 0.";

    NamedText[] Prior { get; }

    NamedNumber[] Fix { get; }

    OptionalParameter[] Estimate { get; }
}

internal sealed record HistoryAbcOptions() : AbcSamplerOptions(DefaultRate: 0.02), ISimulationOptions, IPriorOptions
{
    [Option(ISimulationOptions.DesignHelp, "FILE", Required = true)]
    public SettingsFile? Design { get; init; }

    [Option(ISimulationOptions.CovariatesHelp, "COLUMNS", NamesColumns = true)]
    public string[] Covariates { get; init; } = [];

    [Option(ISimulationOptions.ModelHelp, "ONSET+SOJOURN")]
    public ModelName Model { get; init; } = ModelName.Default;

    [Option(ISimulationOptions.CutsHelp, "AGES", Above = 0, Below = Ages.Oldest)]
    public double[] Cuts { get; init; } = [];

    [Option(IPriorOptions.PriorHelp, "NAME=PRIOR,...")]
    public NamedText[] Prior { get; init; } = [];

    [Option(IPriorOptions.FixHelp, "NAME=X,...")]
    public NamedNumber[] Fix { get; init; } = [];

    [Option(IPriorOptions.EstimateHelp, "LIST")]
    public OptionalParameter[] Estimate { get; init; } = [];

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
