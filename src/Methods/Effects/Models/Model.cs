using NatHist.Core.Regression;

namespace NatHist.Methods.Effects.Models;

internal enum Model
{
    Linear,
    Logistic,
    Probit,
    Poisson,
    Cox,
    Exponential,
    Ordinal,
}

/// <summary>How a Cox model treats events at one time.</summary>
internal enum Ties
{
    Efron,
    Breslow,
}

internal static class ModelFacts
{
    public static bool IsSurvival(this Model model) => model is Model.Cox or Model.Exponential;

    public static bool IsBinary(this Model model) => model is Model.Logistic or Model.Probit;

    /// <summary>For survival, the link is that of the hazard.</summary>
    public static GlmFamily Family(this Model model) => model switch
    {
        Model.Linear => GlmFamily.Normal,
        Model.Logistic or Model.Ordinal => GlmFamily.Logit,
        Model.Probit => GlmFamily.Probit,
        _ => GlmFamily.Poisson,
    };

    /// <summary>What e to the power of a coefficient is called; null where it means nothing.</summary>
    public static string? RatioName(this Model model) => model switch
    {
        Model.Logistic or Model.Ordinal => "odds ratio",
        Model.Poisson => "rate ratio",
        Model.Cox or Model.Exponential => "hazard ratio",
        _ => null,
    };

    /// <summary>What a coefficient is called.</summary>
    public static string ScaleName(this Model model) =>
        model.RatioName() is { } ratio ? $"log {ratio}" : model == Model.Probit ? "difference in probits" : "difference in means";

    public static string InWords(this Model model) => model switch
    {
        Model.Poisson or Model.Cox => $"{model} regression",
        Model.Ordinal => "proportional odds regression",
        _ => $"{model.ToString().ToLowerInvariant()} regression",
    };
}
