using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Models;

namespace NatHist.Methods.History.Policies;

internal sealed record PoliciesOptions : AnalysisOptions
{
    [Option("Programmes to compare: first age-last age/years between invitations/adherence.", "50-69/2/0.6,...", Required = true)]
    public Policy[] Policies { get; init; } = [];

    [Option("The --out folder of a fit. It gives the model and the covariates, and its draws give each figure limits.", "DIR")]
    public FitFolder? From { get; init; }

    [Option($"{ModelOptions.AtHelp} With --from, values that replace the fit's.", "NAME=X,...")]
    public NamedNumber[] At { get; init; } = [];

    [OptionGroup]
    public ModelTermOptions Disease { get; init; } = new();

    [Option($"{ModelOptions.ModelHelp} That of --from, or else beta+piecewise, if not given.", "ONSET+SOJOURN")]
    public ModelName? Model { get; init; }

    [Option("Women to simulate: if not given, 1,000,000, or 250,000 at each draw of --from.", "N", AtLeast = 1, AtMost = 1e9)]
    public int? Size { get; init; }

    [Option("Follow all women from this age, and not from each policy's first.", "AGE", AtLeast = 0, AtMost = Ages.Oldest)]
    public double? Since { get; init; }

    [Option("Follow all women to this age, and not to each policy's last.", "AGE", Above = 0, AtMost = Ages.Oldest)]
    public double? Until { get; init; }

    [Option("Share of women who leave at a uniform time of the follow-up.", "SHARE", AtLeast = 0, AtMost = 1)]
    public double Dropout { get; init; }

    [Option("Table of death from other causes. It has one row a year of age: age, death_probability.", "FILE")]
    public TableFile? LifeTable { get; init; }

    [Option("Posterior draws. The women are simulated at this many of those in --from.", "N", AtLeast = 2, AtMost = 100_000)]
    public int Draws { get; init; } = 200;
}
