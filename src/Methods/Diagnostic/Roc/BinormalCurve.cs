using NatHist.Core.Numerics;

namespace NatHist.Methods.Diagnostic.Roc;

/// <summary>The smooth curve Se = Φ(a + b·Φ⁻¹(1 − Sp)). What is not known is NaN.</summary>
internal sealed record BinormalCurve(double Intercept, double Slope)
{
    public static BinormalCurve None { get; } = new(double.NaN, double.NaN);

    public double InterceptError { get; init; } = double.NaN;

    public double SlopeError { get; init; } = double.NaN;

    public double AreaError { get; init; } = double.NaN;

    public double LogLikelihood { get; init; } = double.NaN;

    public double Area => Exists ? StandardNormal.Cdf(Intercept / Math.Sqrt(1 + (Slope * Slope))) : double.NaN;

    /// <summary>(m₁ − m₀)/√((s₀² + s₁²)/2)</summary>
    public double DPrime => Intercept / Math.Sqrt((1 + (Slope * Slope)) / 2);

    public bool Exists => double.IsFinite(Intercept + Slope);

    /// <summary>From the groups' means and SDs; none unless both vary.</summary>
    public static BinormalCurve Of(Moments healthy, Moments diseased) => healthy.StandardDeviation > 0 && diseased.StandardDeviation > 0
        ? new((diseased.Mean - healthy.Mean) / diseased.StandardDeviation, healthy.StandardDeviation / diseased.StandardDeviation)
        : None;

    /// <summary>At a threshold z healthy SDs above the healthy mean.</summary>
    public double SensitivityAt(double z) => StandardNormal.Cdf(Intercept - (Slope * z));

    /// <summary>Where the two densities meet with the higher J, in healthy SDs above the healthy mean; NaN if they never do.</summary>
    public double Crossing()
    {
        // φ(z) = b·φ(bz − a) is (b² − 1)z² − 2abz + a² − 2 ln b = 0. This form of its roots holds at b = 1 too.
        var (a, b) = (Intercept, Slope);
        var constant = (a * a) - (2 * Math.Log(b));
        var q = (a * b) + Math.CopySign(Math.Sqrt((a * a) + (2 * ((b * b) - 1) * Math.Log(b))), a);
        double[] roots = [constant / q, q / ((b * b) - 1)];
        return roots.Where(double.IsFinite).OrderByDescending(z => SensitivityAt(z) + StandardNormal.Cdf(z)).FirstOrDefault(double.NaN);
    }
}
