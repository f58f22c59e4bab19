using MathNet.Numerics.RootFinding;
using NatHist.Core.Numerics;

namespace NatHist.Methods.Effects.Pairs;

/// <summary>A pair has the logit A ~ N(μ, σ²), and its second member A + θ. Given A, the two responses are independent.</summary>
internal sealed record PairModel(double Mu, double Theta, double Sigma)
{
    // The normal density underflows beyond this.
    private const double Reach = 38;

    // Keeps a logit finite at the far ends of a search.
    private const double Underflow = 1e-290;

    // A logistic curve turns within these distances of 0, which for a large σ is a sliver of the normal range.
    private static readonly double[] Bends = [-40, -12, -4, 0, 4, 12, 40];

    /// <summary>The σ at which the model gives these shares exactly. It is NaN if a discordant cell is empty.</summary>
    public static double SigmaOf(PairTable counts)
    {
        if (counts.N01 == 0 || counts.N10 == 0)
        {
            return double.NaN;
        }

        // This is p₁₁ ≤ p₀p₁.
        if (counts.N00 * counts.N11 <= counts.N01 * counts.N10)
        {
            return 0;
        }

        // Whatever A is, the two discordant cells are in the ratio e^θ. That leaves μ to match p₀, and σ one of those cells.
        var firstLogit = Math.Log((counts.N10 + counts.N11) / (counts.N00 + counts.N01));
        double Excess(double sigma)
        {
            var model = new PairModel(0, counts.Conditional(), sigma);
            var reach = (2 + Math.Abs(firstLogit)) * (1 + sigma);
            var mu = Root(mu => (model with { Mu = mu }).FirstLogit() - firstLogit, -reach, reach);
            return Math.Log((model with { Mu = mu }).Chance(first: 1, second: -1) * counts.Total() / counts.N10);
        }

        var upper = 1.0;
        while (Excess(upper) > 0)
        {
            upper *= 4;
        }

        return Excess(0) > 0 ? Root(Excess, 0, upper) : 0;
    }

    public PairTable Shares() => new(Chance(-1, -1), Chance(-1, 1), Chance(1, -1), Chance(1, 1));

    private static double Root(Func<double, double> function, double lower, double upper) =>
        Brent.TryFindRoot(function, lower, upper, accuracy: 1e-11, maxIterations: 200, out var root) ? root : double.NaN;

    // Both tails are integrated, since one less the other would lose the smaller.
    private double FirstLogit() =>
        Math.Log((MeanOf(Logistic.Of) + Underflow) / (MeanOf(logit => Logistic.Of(-logit)) + Underflow));

    // A response is 1 for positive, and −1 for negative.
    private double Chance(int first, int second) => MeanOf(logit => Logistic.Of(first * logit) * Logistic.Of(second * (logit + Theta)));

    private double MeanOf(Func<double, double> function)
    {
        if (Sigma == 0)
        {
            return function(Mu);
        }

        var bends = Bends.SelectMany(bend => new[] { bend, bend - Theta }).Select(logit => (logit - Mu) / Sigma);
        double[] breaks = [-8, -3, 0, 3, 8, .. bends];
        return Quadrature.Integrate(z => function(Mu + (Sigma * z)) * StandardNormal.Density(z), new Interval(-Reach, Reach), breaks);
    }
}
