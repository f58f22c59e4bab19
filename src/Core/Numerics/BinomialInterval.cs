namespace NatHist.Core.Numerics;

internal enum BinomialMethod
{
    Wald,
    Wilson,
    AgrestiCoull,
    Jeffreys,
    ModifiedJeffreys,
    ClopperPearson,
    Bayes,
}

/// <summary>A rule that gives limits for a proportion (Brown, Cai and DasGupta 2001). Counts need not be whole.</summary>
/// <param name="PriorA">With <paramref name="PriorB"/>, the shapes of the beta prior of <see cref="BinomialMethod.Bayes"/>.</param>
[GenerateSerializer, Immutable]
internal sealed record BinomialInterval(BinomialMethod Method, double Level, double PriorA = 1, double PriorB = 1)
{
    private double Tail => (1 - Level) / 2;

    /// <summary>Limits within [0, 1]: exactly 0 with no successes, and exactly 1 with no failures. NaN with no trials.</summary>
    public Interval For(double successes, double trials)
    {
        if (!(trials > 0))
        {
            return new Interval(double.NaN, double.NaN);
        }

        var limits = Uncut(successes, trials);
        return new Interval(successes <= 0 ? 0 : Math.Max(limits.Lower, 0), successes >= trials ? 1 : Math.Min(limits.Upper, 1));
    }

    /// <summary>The limits as the formula gives them, which for Wald and Agresti-Coull may lie outside [0, 1].</summary>
    public Interval Uncut(double y, double n) => Method switch
    {
        BinomialMethod.Jeffreys => new BetaLaw(y + 0.5, n - y + 0.5).EqualTails(Level),
        BinomialMethod.Bayes => new BetaLaw(y + PriorA, n - y + PriorB).EqualTails(Level),
        BinomialMethod.ClopperPearson => new Interval(ExactLower(y, n), ExactUpper(y, n)),
        BinomialMethod.ModifiedJeffreys => ModifiedJeffreys(y, n),
        _ => FromTheNormalLaw(y, n),
    };

    private double ExactLower(double y, double n) => y <= 0 ? 0 : new BetaLaw(y, n - y + 1).Quantile(Tail);

    private double ExactUpper(double y, double n) => y >= n ? 1 : new BetaLaw(y + 1, n - y).UpperQuantile(Tail);

    private Interval ModifiedJeffreys(double y, double n)
    {
        var posterior = new BetaLaw(y + 0.5, n - y + 0.5);
        return new Interval(
            y >= n ? ExactLower(y, n) : y <= 1 ? 0 : posterior.Quantile(Tail),
            y <= 0 ? ExactUpper(y, n) : y >= n - 1 ? 1 : posterior.UpperQuantile(Tail));
    }

    private Interval FromTheNormalLaw(double y, double n)
    {
        var z = StandardNormal.CriticalValue(Level);
        var share = y / n;
        var padded = n + (z * z);
        var centre = Method == BinomialMethod.Wald ? share : (y + (z * z / 2)) / padded;
        var margin = z * Method switch
        {
            BinomialMethod.Wald => Math.Sqrt(share * (1 - share) / n),
            BinomialMethod.Wilson => Math.Sqrt((y * (1 - share)) + (z * z / 4)) / padded,
            _ => Math.Sqrt(centre * (1 - centre) / padded),
        };
        return new Interval(centre - margin, centre + margin);
    }
}
