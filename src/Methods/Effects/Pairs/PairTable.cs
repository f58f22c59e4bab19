using NatHist.Core.Numerics;

namespace NatHist.Methods.Effects.Pairs;

/// <summary>Pairs by their two responses, as counts or as shares. The first digit is the first member's response.</summary>
[GenerateSerializer, Immutable]
internal sealed record PairTable(double N00, double N01, double N10, double N11)
{
    public double Total() => N00 + N01 + N10 + N11;

    public double Discordant() => N01 + N10;

    /// <summary>The log odds ratio within pairs.</summary>
    public double Conditional() => Math.Log(N01 / N10);

    /// <summary>The log odds ratio between all second and all first members.</summary>
    public double Marginal() => Math.Log((N01 + N11) / (N00 + N10)) - Math.Log((N10 + N11) / (N00 + N01));

    /// <summary>V = 1/v₀ + 1/v₁ − 2(p₁₁ − p₀p₁)/(v₀v₁), n times the variance of <see cref="Marginal"/>.</summary>
    /// <remarks>As the mean square of each pair's influence, which cannot come out negative where the members agree.</remarks>
    public double PairedVariance()
    {
        var total = Total();
        double[] first = [-total / (N00 + N01), total / (N10 + N11)];
        double[] second = [-total / (N00 + N10), total / (N01 + N11)];
        double[] influences = [second[0] - first[0], second[1] - first[0], second[0] - first[1], second[1] - first[1]];
        return VectorAlgebra.Dot([N00, N01, N10, N11], Array.ConvertAll(influences, influence => influence * influence)) / total;
    }

    public PairTable Plus(PairTable other) => new(N00 + other.N00, N01 + other.N01, N10 + other.N10, N11 + other.N11);
}
