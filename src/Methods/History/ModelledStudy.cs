using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Models;

namespace NatHist.Methods.History;

/// <summary>A study, its design and a model for it, as the options give them.</summary>
internal sealed record ModelledStudy(Study Study, StudyDesign Design, DiseaseModel Model)
{
    public const string Reference =
        "Bondi L (2022). Models for the Natural History of Breast Cancer. PhD thesis, Bocconi University, Milan. Chapter 1.";

    public string ModelText => Model.Description;

    public string ScreeningText => Design.Screening.Description;

    public static ModelledStudy Read(ModelOptions options, SettingsFile designFile, AnalysisInput input)
    {
        var study = Study.Read(input.Data, options.Covariates);
        var design = StudyDesign.Of(study, input.Read(designFile));
        return new ModelledStudy(study, design, options.ModelFor(study.Grouping));
    }
}
