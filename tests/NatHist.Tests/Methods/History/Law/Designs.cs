using NatHist.Methods.History.Data;
using NatHist.Methods.History.Models;

namespace NatHist.Tests.Methods.History.Law;

/// <summary>Studies of one group, and models without covariates.</summary>
internal static class Designs
{
    public static Screening Programme { get; } = new(50, 74, 2, 0.6);

    public static StudyDesign Usual(int women) =>
        Of(women, new QuantileFunction([0, 0.1, 0.9, 1], [42, 50, 70, 77]), new QuantileFunction([0, 0.2, 1], [0, 9, 14]), Programme);

    public static StudyDesign Of(int women, QuantileFunction entryAge, QuantileFunction followUp, Screening screening) =>
        new([new GroupDesign("all", women, [], entryAge, followUp)], screening);

    public static QuantileFunction Between(double lowest, double highest) => new([0, 1], [lowest, highest]);

    public static DiseaseModel Model(string name, params double[] cuts) => DiseaseModel.Of(ModelName.Parse(name), cuts, []);
}
