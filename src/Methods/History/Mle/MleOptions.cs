using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Inference;
using NatHist.Methods.History.Likelihood;
using NatHist.Methods.History.Models;

namespace NatHist.Methods.History.Mle;

internal sealed record MleOptions : AnalysisOptions
{
    [OptionGroup]
    public ModelTermOptions Disease { get; init; } = new();

    [Option($"One model, or several to compare. {ModelOptions.ModelHelp}", "ONSET+SOJOURN,...")]
    public ModelName[] Model { get; init; } = [ModelName.Default];

    [OptionGroup]
    public FreedomOptions Freedom { get; init; } = new();

    [Option("Bootstrap resamples. Errors and limits then come from them, and not from the information.", "B", AtLeast = 0, AtMost = 1e5)]
    public int Bootstrap { get; init; }
}
