using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Core.Resampling;

namespace NatHist.Methods.Effects.Pairs;

/// <summary>The precision of the two analyses of pairs under one model (Kartsonaki 2014, sections 6.2 to 6.5).</summary>
/// <param name="Nu">The mean logit of the two members.</param>
[GenerateSerializer, Immutable]
internal sealed record EfficiencyPoint(double Theta, double Nu, double Sigma, int Pairs, PairTable Shares, SimulatedTables? Simulated)
{
    public double Discordant => Shares.Discordant();

    public double DiscordantTaylor
    {
        get
        {
            var (a, b) = (Logistic.Of(Mu), Logistic.Of(Mu + Theta));
            var bend = Math.Pow(1 - a - b, 2) - Slope(Mu) - Slope(Mu + Theta);
            return ((a * Logistic.Of(-Mu - Theta)) + (b * Logistic.Of(-Mu))) * (1 + (Sigma * Sigma * bend / 2));
        }
    }

    public double VarConditional => 1 / (Pairs * Discordant * Slope(Theta));

    public double VarUnconditional =>
        Factor / Pairs * ((1 / Slope(Mu / Math.Sqrt(Factor))) + (1 / Slope((Mu + Theta) / Math.Sqrt(Factor))));

    public double VarPaired => Factor * Shares.PairedVariance() / Pairs;

    public double Ratio => VarConditional / VarUnconditional;

    public double RatioTaylor => Ratio * Discordant / DiscordantTaylor;

    public double RatioPaired => VarConditional / VarPaired;

    public double EfficacyConditional => Efficacy(6);

    public double EfficacyUnconditional => Efficacy(8);

    private double Mu => Nu - (Theta / 2);

    private double Factor => Attenuation.Factor(Sigma * Sigma);

    private static double Slope(double logit) => Logistic.Of(logit) * Logistic.Of(-logit);

    private double Efficacy(int multiple) => Slope(Nu) / 2 * (1 + (Sigma * Sigma / 2 * (1 - (multiple * Slope(Nu)))));
}

/// <summary>The two estimates over simulated tables.</summary>
/// <param name="Failed">Tables with an empty discordant cell, which are left out.</param>
[GenerateSerializer, Immutable]
internal sealed record SimulatedTables(Moments Conditional, Moments Unconditional, int Failed);

/// <summary>Every combination of θ, ν and σ, with σ changing fastest.</summary>
[GenerateSerializer, Immutable]
internal sealed record EfficiencyGrid(double[] Thetas, double[] Nus, double[] Sigmas, int Pairs, int Replicates, long Seed)
    : IReplicateWork<EfficiencyPoint>
{
    private const double IntegralNanoseconds = 1e5;
    private const double TableNanoseconds = 300;

    public long Size => (long)Thetas.Length * Nus.Length * Sigmas.Length;

    public int BatchSize => BootstrapPlan.BatchSizeFor(IntegralNanoseconds + (TableNanoseconds * Replicates));

    public EfficiencyPoint Run(int index, CancellationToken cancellation)
    {
        var theta = Thetas[index / Sigmas.Length / Nus.Length];
        var nu = Nus[index / Sigmas.Length % Nus.Length];
        var sigma = Sigmas[index % Sigmas.Length];
        var shares = new PairModel(nu - (theta / 2), theta, sigma).Shares();

        // A point has the same tables whatever else is on the grid.
        var random = StreamKey.For(Seed, $"efficiency {theta} {nu} {sigma}").StreamAt(0);
        return new EfficiencyPoint(theta, nu, sigma, Pairs, shares, Replicates > 0 ? Simulate(shares, sigma, random, cancellation) : null);
    }

    private SimulatedTables Simulate(PairTable shares, double sigma, RandomStream random, CancellationToken cancellation)
    {
        var inflation = Math.Sqrt(Attenuation.Factor(sigma * sigma));
        Moments conditional = default, unconditional = default;
        for (var replicate = 0; replicate < Replicates; replicate++)
        {
            cancellation.ThrowIfCancellationRequested();
            var discordant = random.Binomial(Pairs, shares.Discordant() / shares.Total());
            var second = random.Binomial(discordant, shares.N01 / shares.Discordant());
            var both = random.Binomial(Pairs - discordant, shares.N11 / (shares.N00 + shares.N11));
            if (second > 0 && second < discordant)
            {
                var table = new PairTable(Pairs - discordant - both, second, discordant - second, both);
                conditional = conditional.Add(table.Conditional());
                unconditional = unconditional.Add(inflation * table.Marginal());
            }
        }

        return new SimulatedTables(conditional, unconditional, Replicates - (int)conditional.Count);
    }
}
