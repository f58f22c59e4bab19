using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Inference;
using NatHist.Methods.History.Likelihood;
using NatHist.Methods.History.Models;

namespace NatHist.Methods.History.Mle;

internal sealed record MleOptions : AnalysisOptions
{
    [Option(ExaminedCohort.CovariatesHelp, "COLUMNS", NamesColumns = true)]
    public string[] Covariates { get; init; } = [];

    [Option($"One model, or several to compare. {ISimulationOptions.ModelHelp}", "ONSET+SOJOURN,...")]
    public ModelName[] Model { get; init; } = [ModelName.Default];

    [Option(ISimulationOptions.CutsHelp, "AGES", Above = 0, Below = Ages.Oldest)]
    public double[] Cuts { get; init; } = [];

    [Option("Hold parameters at these values. Each holds in the models that have it.", "NAME=X,...")]
    public NamedNumber[] Fix { get; init; } = [];

    [Option("Also estimate sensitivity, indolent or both, which are otherwise 1 and 0.", "LIST")]
    public OptionalParameter[] Estimate { get; init; } = [];

    [Option("Bootstrap resamples. Errors and limits then come from them, and not from the information.", "B", AtLeast = 0, AtMost = 1e5)]
    public int Bootstrap { get; init; }
}
