using MathNet.Numerics;
using NatHist.Core.Numerics;

namespace NatHist.Methods.Effects.Averaging;

/// <summary>A cumulative hazard, and its derivative by that of a subject whose frailty is 1.</summary>
internal readonly record struct MixedHazard(double Cumulative, double Slope);

/// <summary>The law of V = e^(η − m), which multiplies the hazard (Kartsonaki 2014, section 4.7).</summary>
internal interface IFrailty
{
    /// <summary>−ln E e^(−V·hazard), for the cumulative hazard at V = 1.</summary>
    MixedHazard Mix(double hazard);
}

/// <summary>An infinite shape is no frailty at all.</summary>
internal sealed record GammaFrailty(double Shape, double Rate) : IFrailty
{
    public static GammaFrailty None { get; } = new(double.PositiveInfinity, double.PositiveInfinity);

    /// <summary>The gamma law whose logarithm has mean 0 and this variance: trigamma(θ) = τ², and ρ = exp(digamma(θ)).</summary>
    public static GammaFrailty Matching(double variance)
    {
        if (double.IsInfinity(1 / variance))
        {
            return None;
        }

        // The root lies between these, since 1/θ < trigamma(θ) < 1/θ + 1/θ².
        var range = new Interval(1 / variance, (1 + Math.Sqrt(1 + (4 * variance))) / (2 * variance));
        while (range.Surrounds(range.Middle))
        {
            range = Trigamma(range.Middle) > variance ? range with { Lower = range.Middle } : range with { Upper = range.Middle };
        }

        return new GammaFrailty(range.Lower, Math.Exp(SpecialFunctions.DiGamma(range.Lower)));
    }

    /// <summary>The limit of <see cref="Matching"/> for a small variance.</summary>
    public static GammaFrailty Small(double variance) => new(1 / variance, 1 / variance);

    public MixedHazard Mix(double hazard) => double.IsInfinity(Shape)
        ? new MixedHazard(hazard, 1)
        : new MixedHazard(Shape * SpecialFunctions.Log1p(hazard / Rate), Shape / (Rate + hazard));

    // By its recurrence up to 30, and there by its asymptotic series (DLMF 5.15.8).
    private static double Trigamma(double x)
    {
        var sum = 0.0;
        for (; x < 30; x++)
        {
            sum += 1 / (x * x);
        }

        var s = 1 / (x * x);
        var series = s * ((1.0 / 6) - (s * ((1.0 / 30) - (s * ((1.0 / 42) - (s / 30))))));
        return sum + (s / 2) + ((1 + series) / x);
    }
}

/// <summary>The frailty that the mediators' own laws give.</summary>
internal sealed class ExactFrailty : IFrailty
{
    private readonly Mixture _law;
    private readonly double _least;
    private readonly double _mean;

    public ExactFrailty(PathModel model, double[] w)
    {
        var predictors = model.Predictors(w);
        var deviations = model.Deviations(predictors, Mixture.FullReach).Atoms;
        _law = new Mixture(Array.ConvertAll(deviations, atom => atom with { Value = Math.Min(Math.Exp(atom.Value), double.MaxValue) }));
        _least = _law.Atoms.Min(atom => atom.Value);
        _mean = Math.Exp(model.LogMeanExp(predictors));
    }

    public MixedHazard Mix(double hazard)
    {
        if (hazard == 0)
        {
            return new MixedHazard(0, _mean);
        }

        // Survival is taken relative to that of the least frail, so that it cannot underflow.
        double surviving = 0, frailty = 0;
        foreach (var (value, chance) in _law.Atoms)
        {
            var share = chance * Math.Exp(-hazard * (value - _least));
            surviving += share;
            frailty += share * value;
        }

        var logSurviving = surviving < 0.999
            ? Math.Log(surviving)
            : SpecialFunctions.Log1p(_law.MeanOf(value => Exponentials.MinusOne(-hazard * (value - _least))));
        return new MixedHazard((hazard * _least) - logSurviving, frailty / surviving);
    }
}
