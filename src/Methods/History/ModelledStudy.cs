using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Models;

namespace NatHist.Methods.History;

/// <summary>The options that say which study is simulated, and with which model.</summary>
internal interface ISimulationOptions
{
    const string CovariatesHelp = "Columns of the covariates. Their values form the groups: numbers, yes/no or text.";
    const string DesignHelp = "TOML file with the screening programme and, for a summary table, entry ages and follow-up.";
    const string CutsHelp = "Onset ages at which the piecewise sojourn changes its rate; 55,65 if not given.";
    const string AtHelp = "The value of each parameter. sensitivity is 1 and indolent is 0 unless given.";
    const string ModelHelp =
        "Onset: normal, lognormal, gamma or beta. " +
        "Sojourn: constant, piecewise, exponential, weibull, bivariate, log-exponential or log-bivariate.";

    SettingsFile? Design { get; }

    string[] Covariates { get; }

    ModelName Model { get; }

    double[] Cuts { get; }
}

/// <summary>A study, its design and a model for it, as the options give them.</summary>
internal sealed record ModelledStudy(Study Study, StudyDesign Design, DiseaseModel Model)
{
    public const string Reference =
        "Bondi L (2022). Models for the Natural History of Breast Cancer. PhD thesis, Bocconi University, Milan. Chapter 1.";

    public string ModelText => Model.Description;

    public string ScreeningText => Design.Screening.Description;

    public static ModelledStudy Read(ISimulationOptions options, AnalysisInput input)
    {
        var study = Study.Read(input.Data, options.Covariates);
        var design = StudyDesign.Of(study, input.Read(options.Design!));
        return new ModelledStudy(study, design, DiseaseModel.Of(options.Model, options.Cuts, study.Grouping.Terms));
    }
}
