using NatHist.Core.Numerics;

namespace NatHist.Methods.Sero.Fit.Hazard;

/// <summary>A force of infection that acts from an age of onset, which is 0 unless maternal antibodies protect until then.</summary>
/// <remarks>The form's terms come first among the values that it is given, and no age is below the onset.</remarks>
internal abstract class HazardForm
{
    /// <summary>With the ranges that they have when nothing is fixed or lifted.</summary>
    public abstract Term[] Terms { get; }

    public virtual double[] Knots => [];

    /// <summary>Λ, and its derivative by each term.</summary>
    public abstract double Cumulative(double age, double onset, double[] values, Span<double> slopes);

    public abstract double Force(double age, double onset, double[] values);

    /// <summary>The derivative of Λ by the onset.</summary>
    public virtual double OnsetSlope(double age, double onset, double[] values) => -Force(age, onset, values);

    /// <summary>Sets the terms on which Λ depends linearly, so that λ is about this rate at about this age.</summary>
    public abstract void Guess(double[] values, double rate, double age);

    /// <summary>Moves to a bound any term that has ceased to matter, so that the others can have errors.</summary>
    public virtual void Settle(double[] values, double onset)
    {
    }
}

/// <summary>Λ = Σ βᵢtⁱ, with t the time since the onset (Griffiths 1974; Grenfell and Anderson 1985).</summary>
internal sealed class PolynomialForm(int degree) : HazardForm
{
    public override Term[] Terms { get; } = [.. Enumerable.Range(1, degree).Select(power => new Term($"beta_{power}", Interval.All))];

    public override double Cumulative(double age, double onset, double[] values, Span<double> slopes)
    {
        double cumulative = 0, power = 1;
        for (var term = 0; term < degree; term++)
        {
            slopes[term] = power *= age - onset;
            cumulative += values[term] * power;
        }

        return cumulative;
    }

    public override double Force(double age, double onset, double[] values)
    {
        double force = 0;
        for (var power = degree; power > 0; power--)
        {
            force = (force * (age - onset)) + (power * values[power - 1]);
        }

        return force;
    }

    public override void Guess(double[] values, double rate, double age) => values[0] = rate;
}

/// <summary>λ = (b₁t − b₃)e^(−b₂t) + b₃: a linear rise, and an exponential fall to a floor (Farrington 1990).</summary>
/// <param name="youngest">The youngest age above 0 in the data.</param>
internal sealed class FarringtonForm(double youngest) : HazardForm
{
    public const int Rise = 0;
    public const int Decay = 1;
    public const int Floor = 2;

    // With a faster decay, the hump would be over before the youngest age, and the data could not tell.
    public override Term[] Terms { get; } =
        [new("b1", Interval.Positive), new("b2", new Interval(0, 10 / youngest)), new("b3", Interval.Positive)];

    public override double Cumulative(double age, double onset, double[] values, Span<double> slopes)
    {
        var time = age - onset;
        var squared = time * time;
        var moments = DecayMoments.Of(values[Decay] * time);
        slopes[Rise] = squared * moments.First;
        slopes[Decay] = squared * ((values[Floor] * moments.First) - (values[Rise] * time * moments.Second));
        slopes[Floor] = squared * values[Decay] * (moments.Zeroth - moments.First);
        return (values[Rise] * slopes[Rise]) + (values[Floor] * slopes[Floor]);
    }

    public override double Force(double age, double onset, double[] values)
    {
        var (passed, left) = Chance.OfCumulativeHazard(values[Decay] * (age - onset));
        return (values[Rise] * (age - onset) * left) + (values[Floor] * passed);
    }

    public override void Guess(double[] values, double rate, double age)
    {
        values[Rise] = rate * Math.Max(values[Decay], 1 / age);
        values[Floor] = values[Decay] > 0 ? rate : 0;
    }

    public override void Settle(double[] values, double onset)
    {
        // At b₁ = 0, raising b₁ by b₃·d is the same as raising b₂ by d, so a search may stop just short of that bound.
        if (Math.Abs(values[Rise]) < 0.01 * values[Decay] * values[Floor])
        {
            (values[Rise], values[Decay]) = (0, values[Decay] + (values[Rise] / values[Floor]));
        }

        values[Decay] = values[Rise] == 0 && values[Floor] == 0 ? 0 : values[Decay];
        values[Floor] = values[Decay] == 0 ? 0 : values[Floor];
    }
}
