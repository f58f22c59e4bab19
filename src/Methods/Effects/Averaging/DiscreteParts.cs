using NatHist.Core.Numerics;

namespace NatHist.Methods.Effects.Averaging;

/// <summary>What a discrete mediator, or an ordered pair of them, adds to the outcome's linear predictor.</summary>
internal interface IDiscretePart
{
    double Mean { get; }

    double Variance { get; }

    /// <summary>ln E e^(X − mean).</summary>
    double LogMeanExp { get; }

    /// <summary>The law of X − mean, out to where it is as thin as a normal law is at so many standard deviations.</summary>
    Mixture Centred(double reach);
}

internal sealed record FewValues(Atom[] Atoms) : IDiscretePart
{
    public double Mean { get; } = Atoms.Sum(atom => atom.Chance * atom.Value);

    public double Variance => Atoms.Sum(atom => atom.Chance * (atom.Value - Mean) * (atom.Value - Mean));

    public double LogMeanExp => Math.Log(Atoms.Sum(atom => atom.Chance * Math.Exp(atom.Value - Mean)));

    public static FewValues Binary(double logit, double size) => new([new(0, Logistic.Of(-logit)), new(size, Logistic.Of(logit))]);

    /// <summary>The sum of this part and of one whose law depends on it: there is one law for each of this part's values.</summary>
    public FewValues FollowedBy(params FewValues[] next) =>
        new([.. Atoms.SelectMany((atom, index) => next[index].Atoms.Select(atom.Plus))]);

    public Mixture Centred(double reach) => new(Array.ConvertAll(Atoms, atom => atom with { Value = atom.Value - Mean }));
}

/// <summary>A Poisson count times a coefficient.</summary>
internal sealed record PoissonMultiple(double Rate, double Size) : IDiscretePart
{
    // Above this rate there are too many counts to list, and the law is all but normal.
    private const double DenseRate = 1e6;

    public double Mean => Rate * Size;

    public double Variance => Rate * Size * Size;

    public double LogMeanExp => Rate * (Exponentials.MinusOne(Size) - Size);

    public Mixture Centred(double reach)
    {
        if (!(Rate < DenseRate))
        {
            return Skewed(reach);
        }

        // Outwards from the mode by the ratios of neighbours, so that no factorial is needed.
        var least = Math.Exp(-reach * reach / 2);
        var mode = Math.Floor(Rate);
        var atoms = new List<Atom>();
        for (double count = mode, chance = 1; chance > least; chance *= Rate / ++count)
        {
            atoms.Add(new Atom(Size * (count - Rate), chance));
        }

        for (double count = mode - 1, chance = mode / Rate; chance > least; chance *= count-- / Rate)
        {
            atoms.Add(new Atom(Size * (count - Rate), chance));
        }

        return Mixture.InProportion(atoms);
    }

    // The Cornish-Fisher expansion of the count in a normal variate z, whose error is of order 1/rate.
    private Mixture Skewed(double reach)
    {
        var spread = Math.Sqrt(Variance);
        double Bend(double value) => spread > 0 ? Size * (Math.Pow(value / spread, 2) - 1) / 6 : 0;

        var normal = Mixture.Normal(spread, reach).Atoms;
        return new Mixture(Array.ConvertAll(normal, atom => atom with { Value = atom.Value + Bend(atom.Value) }));
    }
}
