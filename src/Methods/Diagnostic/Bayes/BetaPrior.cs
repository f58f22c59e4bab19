using NatHist.Core.Randomness;

namespace NatHist.Methods.Diagnostic.Bayes;

/// <summary>A Beta prior. Chains hold probabilities as logits, which stay exact however near 0 or 1 they come.</summary>
[GenerateSerializer, Immutable]
internal readonly record struct BetaPrior(double A, double B)
{
    public static BetaPrior Uniform => new(1, 1);

    /// <summary>The prior of 1 less the probability.</summary>
    public BetaPrior Mirrored => new(B, A);

    public double LogitOfMean => Math.Log(A / B);

    /// <summary>That of the logit, but for a constant.</summary>
    public double LogDensity(LogChance chance) => (A * chance.Yes) + (B * chance.No);

    /// <summary>That of the probability itself, but for a constant.</summary>
    public double LogDensityAt(double chance) => this == Uniform ? 0 : ((A - 1) * Math.Log(chance)) + ((B - 1) * Math.Log(1 - chance));

    /// <summary>A logit from the posterior after these counts.</summary>
    public double Draw(double yes, double no, RandomStream random) => random.LogitBetaByRejection(A + yes, B + no);
}

/// <summary>The logarithms of a probability and of its complement.</summary>
internal readonly record struct LogChance(double Yes, double No)
{
    public static LogChance Of(double logit)
    {
        var shortfall = Math.Log(1 + Math.Exp(-Math.Abs(logit)));
        return logit >= 0 ? new LogChance(-shortfall, -logit - shortfall) : new LogChance(logit - shortfall, -shortfall);
    }
}
