using MathNet.Numerics;
using NatHist.Core.Text;

namespace NatHist.Methods.Sparsity.Laws;

internal enum SizeFamily
{
    Poisson,
    NegativeBinomial,
}

/// <summary>
/// Groups have size Y = k + H, and are sampled in proportion to Yᵃ. A sampled size X then has P(X = k + h) ∝ c(h)θʰ. Throughout,
/// the parameter is λ = E(H), and the "excess" of a size or a sum is what it has beyond its minimum.
/// </summary>
/// <param name="Shape">R of the negative binomial.</param>
[GenerateSerializer, Immutable]
internal sealed record SizeLaw(SizeFamily Family, double Shape, int Minimum, double Power)
{
    /// <summary>Y = 1 + Poisson(λ), sampled in proportion to size. It has closed forms.</summary>
    public static SizeLaw Usual { get; } = new(SizeFamily.Poisson, 0, 1, 1);

    /// <summary>μ = 1/E(Yᵃ) when every group has the minimum size.</summary>
    public double LargestMu => Inverse(0);

    public string Words =>
        $"Groups have size {Minimum} + " +
        (Family == SizeFamily.Poisson ? "Poisson(lambda)" : $"a negative binomial count of shape {Shape}") +
        $", and are sampled in proportion to their size{(Power == 1 ? "" : $" to the power {NumberText.Exact(Power)}")}.";

    public SizeModel Model() => this == Usual ? new UsualSizes() : new WeightedSizes(this);

    public long Excess(long n, long sum) => sum - (n * Minimum);

    /// <summary>X⁻ᵃ, whose mean is μ.</summary>
    public double Inverse(long excess) => Power == 1 ? 1.0 / (Minimum + excess) : Math.Pow(Minimum + excess, -Power);

    public double Theta(double lambda) => Family == SizeFamily.Poisson ? lambda : lambda / (Shape + lambda);

    /// <summary>ln(c(h)/c(0)).</summary>
    public double LogCoefficient(long h)
    {
        var rising = Family == SizeFamily.Poisson ? 0 : SpecialFunctions.GammaLn(h + Shape) - SpecialFunctions.GammaLn(Shape);
        return h == 0 ? 0 : (Power * SpecialFunctions.Log1p((double)h / Minimum)) + rising - SpecialFunctions.GammaLn(h + 1.0);
    }
}
