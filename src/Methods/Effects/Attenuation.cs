namespace NatHist.Methods.Effects;

/// <summary>How a normal error in a logit flattens it, by the approximation expit(x) ≈ Φ(kx) (Kartsonaki 2014, section 4.3.1).</summary>
internal static class Attenuation
{
    public const double K = 0.607;

    /// <summary>1 + k²σ². The marginal logit is the conditional one over the root of this.</summary>
    public static double Factor(double variance) => 1 + (K * K * variance);
}
