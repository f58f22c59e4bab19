using NatHist.Core.Options;
using NatHist.Core.Tables;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Models;

namespace NatHist.Methods.History;

/// <summary>The options that shape whichever models a command names.</summary>
internal record ModelTermOptions
{
    [Option(
        "Columns of the covariates. They shift the onset and the susceptible share: numbers, yes/no or text.",
        "COLUMNS",
        NamesColumns = true)]
    public string[] Covariates { get; init; } = [];

    [Option("Onset ages at which the piecewise sojourn changes its rate; 55,65 if not given.", "AGES", Above = 0, Below = Ages.Oldest)]
    public double[] Cuts { get; init; } = [];
}

/// <summary>The options of a command that takes one model.</summary>
internal sealed record ModelOptions : ModelTermOptions
{
    public const string ModelHelp =
        "Onset: normal, lognormal, gamma or beta. " +
        "Sojourn: constant, piecewise, exponential, weibull, bivariate, log-exponential or log-bivariate.";

    public const string AtHelp = "The value of each parameter. sensitivity is 1 and indolent is 0 unless given.";

    [Option(ModelHelp, "ONSET+SOJOURN")]
    public ModelName Model { get; init; } = ModelName.Default;

    public DiseaseModel ModelFor(CovariateGroups grouping) => DiseaseModel.Of(Model, Cuts, grouping.Terms);
}

/// <summary>The parameters that are held at their usual values unless --estimate frees them.</summary>
internal enum OptionalParameter
{
    Sensitivity,
    Indolent,
}

/// <summary>The options that say which parameters are inferred.</summary>
internal record FreedomOptions
{
    [Option("Hold parameters at these values. Among several models, each holds for those that have it.", "NAME=X,...")]
    public NamedNumber[] Fix { get; init; } = [];

    [Option("Also estimate sensitivity, indolent or both, which are otherwise 1 and 0.", "LIST")]
    public OptionalParameter[] Estimate { get; init; } = [];
}

/// <summary>The options that change a model's default priors.</summary>
internal sealed record PriorOptions : FreedomOptions
{
    [Option($"Replace priors, by {Abc.Prior.NotationHelp}. Among several models, each holds for those that have it.", "NAME=PRIOR,...")]
    public NamedText[] Prior { get; init; } = [];
}
