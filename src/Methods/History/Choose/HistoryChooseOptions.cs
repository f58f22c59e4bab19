using NatHist.Core.Options;
using NatHist.Methods.Abc;
using NatHist.Methods.Abc.Choice;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Exact;
using NatHist.Methods.History.Inference;
using NatHist.Methods.History.Models;
using NatHist.Methods.History.Simulation;

namespace NatHist.Methods.History.Choose;

/// <summary>Every <see cref="ChoiceMethod"/>, by the same name, and one that needs a likelihood.</summary>
internal enum HistoryChoiceMethod
{
    Rejection,
    Logistic,
    Forest,
    Exact,
}

internal sealed record HistoryChooseOptions() : AbcOptions(DefaultRate: 0.005), IChoiceOptions
{
    // Models 1 to 9 of Bondi (2022, section 1.4.2).
    private static readonly string[] ModelsOfTheThesis =
    [
        "normal+exponential", "lognormal+log-exponential", "normal+bivariate", "lognormal+log-bivariate", "gamma+weibull",
        "gamma+piecewise", "beta+exponential", "beta+weibull", "beta+piecewise",
    ];

    [Option($"{DesignFile.Help} Only --method exact on a cohort does without it.", "FILE")]
    public SettingsFile? Design { get; init; }

    [OptionGroup]
    public ModelTermOptions Disease { get; init; } = new();

    [Option($"The models to choose among. {ModelOptions.ModelHelp}", "ONSET+SOJOURN,...")]
    public ModelName[] Models { get; init; } = Array.ConvertAll(ModelsOfTheThesis, ModelName.Parse);

    [OptionGroup]
    public PriorOptions Priors { get; init; } = new();

    [Option("Simulations to make. Each model's prior gives this many cohorts.", "N", AtLeast = 1, AtMost = 5e7)]
    public int Simulations { get; init; } = 200_000;

    [Option(StudyMetric.Help, "N", AtLeast = 1, AtMost = 2)]
    public int Metric { get; init; } = 1;

    [Option(StudyEngine.Help, "NAME")]
    public Engine? Engine { get; init; }

    [Option(
        "Count the nearest simulations (rejection), regress the model on them (logistic), let a random forest vote, " +
        "or compare marginal likelihoods (exact).",
        "NAME")]
    public HistoryChoiceMethod Method { get; init; } = HistoryChoiceMethod.Rejection;

    [Option(IChoiceOptions.ModelPriorHelp, "MODEL=P,...")]
    public NamedNumber[] ModelPrior { get; init; } = [];

    [Option(IChoiceOptions.LdaHelp)]
    public bool Lda { get; init; }

    [Option($"{ExactStudy.EffectiveSizeHelp} It is for --method exact.", "N", AtLeast = 50, AtMost = 100_000)]
    public int EffectiveSize { get; init; } = 1_000;

    public ChoiceMethod Choosing => Enum.Parse<ChoiceMethod>($"{Method}");

    /// <summary>Simulations have to be held together, and cannot be sifted as they come.</summary>
    public bool NeedsWholeTable => Method == HistoryChoiceMethod.Forest || Acceptances().Length > 1;
}
