using NatHist.Core.Numerics;

namespace NatHist.Methods.Sero.Fit;

/// <summary>A probability and its complement, each computed by itself so that neither is lost near 1.</summary>
internal readonly record struct Chance(double Positive, double Negative)
{
    public static Chance None => new(0, 1);

    /// <summary>1 − e^(−Λ) and e^(−Λ).</summary>
    public static Chance OfCumulativeHazard(double cumulative)
    {
        var escaped = Math.Exp(-cumulative);
        return new Chance(cumulative > 0.25 ? 1 - escaped : 0 - Exponentials.MinusOne(-cumulative), escaped);
    }

    /// <summary>The chance of testing positive, where this is the chance of having antibodies.</summary>
    public Chance SeenBy(Assay assay) =>
        new(1 - assay.Specificity + (assay.Youden * Positive), 1 - assay.Sensitivity + (assay.Youden * Negative));
}

internal sealed record Term(string Name, Interval Bounds)
{
    public bool IsFixed => Bounds.Width == 0;
}

/// <summary>A family of curves of prevalence by age.</summary>
internal abstract class PrevalenceModel
{
    public abstract Term[] Terms { get; }

    /// <summary>The prevalence F in a group of the survey, and its derivative by each term.</summary>
    public abstract Chance At(double age, int group, double[] values, Span<double> slopes);

    /// <summary>The ages at which the force of infection jumps or bends.</summary>
    public virtual double[] Kinks(double[] values) => [];

    /// <summary>The curve with every covariate at 0.</summary>
    public abstract AgeCurve CurveAt(double[] values);
}

/// <summary>One curve of prevalence by age.</summary>
internal abstract class AgeCurve
{
    /// <summary>The ages at which <see cref="NeverInfected"/> or the force of infection jumps or bends.</summary>
    public abstract double[] Kinks { get; }

    public abstract Chance Prevalence(double age);

    public abstract double Force(double age);

    /// <summary>e^(−Λ). With seroreversion, fewer are never infected than are seronegative.</summary>
    public abstract double NeverInfected(double age);

    /// <summary>The prevalence on the scale on which its limits are symmetric.</summary>
    public virtual double Linked(double age)
    {
        var (positive, negative) = Prevalence(age);
        return Math.Log(positive / negative);
    }

    public virtual double Unlinked(double linked) => Logistic.Of(linked);
}

/// <summary>A curve that says nothing below the youngest age, where the share never infected runs straight from 1 at birth.</summary>
internal abstract class CurveFromYoungest(double youngest) : AgeCurve
{
    public override double[] Kinks => [youngest];

    public sealed override double NeverInfected(double age) =>
        age >= youngest ? Prevalence(age).Negative : 1 - (Prevalence(youngest).Positive * age / youngest);
}
