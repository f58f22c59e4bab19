using MathNet.Numerics;

namespace NatHist.Core.Numerics;

internal static class ChiSquare
{
    /// <summary>The chance of a larger statistic; NaN with no degrees of freedom.</summary>
    public static double UpperTail(double statistic, double degreesOfFreedom) =>
        degreesOfFreedom > 0 ? SpecialFunctions.GammaUpperRegularized(degreesOfFreedom / 2, Math.Max(statistic, 0) / 2) : double.NaN;

    public static double Quantile(double probability, double degreesOfFreedom) =>
        2 * new GammaLaw(degreesOfFreedom / 2).Quantile(probability);
}
