namespace NatHist.Core.Numerics;

/// <summary>A test of known accuracy, which links the true prevalence to the share that tests positive.</summary>
[GenerateSerializer, Immutable]
internal readonly record struct Assay(double Sensitivity, double Specificity)
{
    public static Assay Perfect => new(1, 1);

    /// <summary>se + sp − 1, the slope of <see cref="Apparent"/>.</summary>
    public double Youden => Sensitivity - (1 - Specificity);

    public double Apparent(double prevalence) => 1 - Specificity + (Youden * prevalence);

    /// <summary>Rogan and Gladen's (1978) prevalence, which may lie outside [0, 1].</summary>
    public double Corrected(double apparent) => (apparent - (1 - Specificity)) / Youden;

    /// <summary>Both limits corrected, and cut to [0, 1].</summary>
    public Interval Corrected(Interval apparent) =>
        new(Interval.Unit.Clamp(Corrected(apparent.Lower)), Interval.Unit.Clamp(Corrected(apparent.Upper)));
}
