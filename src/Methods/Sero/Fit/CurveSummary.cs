using NatHist.Core.Numerics;

namespace NatHist.Methods.Sero.Fit;

/// <summary>All that is reported of one fitted curve.</summary>
/// <param name="Derived">In the order of <see cref="CurveSummary.DerivedTerms"/>.</param>
[GenerateSerializer, Immutable]
internal sealed record CurveValues(double[] Terms, double[] Prevalence, double[] Force, double[] Derived);

/// <summary>Reads a curve at some ages, and derives the ages at infection from it (Del Fava 2007, equation 4.96).</summary>
/// <param name="Range">From the youngest age to the oldest.</param>
/// <param name="UpperAge">Nobody is taken to be infected after it.</param>
[GenerateSerializer, Immutable]
internal sealed record CurveSummary(double[] Ages, Interval Range, double UpperAge, double LifeExpectancy)
{
    public const int ScanPoints = 1001;

    public const int MeanAge = 0;
    public const int NeverInfected = 1;
    public const int MedianAge = 2;
    public const int PeakAge = 3;
    public const int PeakForce = 4;

    private const int PeakScanPoints = 101;

    public static string[] DerivedTerms { get; } =
        ["mean_age_at_infection", "never_infected", "median_age_at_infection", "peak_age", "peak_foi", "r0", "immunity_threshold"];

    public CurveValues Of(ModelFit fit) =>
        new(fit.Estimates, Array.ConvertAll(Ages, age => fit.Curve.Prevalence(age).Positive), Force(fit.Curve), Derived(fit.Curve));

    public double[] Force(AgeCurve curve) => Array.ConvertAll(Ages, curve.Force);

    /// <summary>A median beyond the upper age is infinite.</summary>
    public double[] Derived(AgeCurve curve)
    {
        var never = curve.NeverInfected(UpperAge);
        var mean = Quadrature.Integrate(curve.NeverInfected, new Interval(0, UpperAge), curve.Kinks, tolerance: 1e-8)
            + (never * (LifeExpectancy - UpperAge));
        var peak = Peak(curve);
        return [mean, never, Median(curve), peak, curve.Force(peak), LifeExpectancy / mean, 1 - (mean / LifeExpectancy)];
    }

    /// <summary>The stretches of the range in which the force of infection is negative.</summary>
    public List<Interval> NegativeStretches(AgeCurve curve)
    {
        var stretches = new List<Interval>();
        var ages = Scan(Range, ScanPoints, curve);
        double? start = curve.Force(ages[0]) < 0 ? ages[0] : null;
        for (var index = 1; index < ages.Length; index++)
        {
            var wasNegative = start is not null;
            bool HasTurned(double age) => curve.Force(age) < 0 != wasNegative;
            if (!HasTurned(ages[index]))
            {
                continue;
            }

            var turn = FirstWhere(HasTurned, ages[index - 1], ages[index]);
            if (start is { } from)
            {
                stretches.Add(new Interval(from, turn));
            }

            start = wasNegative ? null : turn;
        }

        return start is { } last ? [.. stretches, new Interval(last, Range.Upper)] : stretches;
    }

    private static double[] Scan(Interval range, int points, AgeCurve curve)
    {
        double[] ages = [.. range.Grid(points), .. Array.FindAll(curve.Kinks, range.Surrounds)];
        Array.Sort(ages);
        return ages;
    }

    // Bisection, which also finds a jump exactly. The condition fails at the first age and holds at the second.
    private static double FirstWhere(Func<double, bool> holds, double failing, double holding)
    {
        for (var step = 0; step < 64 && (failing + holding) / 2 is var middle && middle > failing && middle < holding; step++)
        {
            (failing, holding) = holds(middle) ? (failing, middle) : (middle, holding);
        }

        return holding;
    }

    private double Median(AgeCurve curve)
    {
        bool IsPast(double age) => curve.NeverInfected(age) <= 0.5;

        var ages = Scan(new Interval(0, UpperAge), PeakScanPoints, curve);
        var first = Array.FindIndex(ages, IsPast);
        return first switch
        {
            < 0 => double.PositiveInfinity,
            0 => 0,
            _ => FirstWhere(IsPast, ages[first - 1], ages[first]),
        };
    }

    // The root of the slope places a smooth peak far more precisely than its flat top could.
    private double Peak(AgeCurve curve)
    {
        var ages = Scan(Range, PeakScanPoints, curve);
        var forces = Array.ConvertAll(ages, curve.Force);
        var highest = forces.Max();
        var best = Math.Max(0, Array.FindIndex(forces, force => force >= highest - (1e-12 * Math.Abs(highest))));
        var step = 1e-5 * Range.Width;
        bool IsFalling(double age) => curve.Force(Range.Clamp(age + step)) <= curve.Force(Range.Clamp(age - step));

        var (before, after) = (ages[Math.Max(best - 1, 0)], ages[Math.Min(best + 1, ages.Length - 1)]);
        if (IsFalling(before) || !IsFalling(after))
        {
            return ages[best];
        }

        var top = FirstWhere(IsFalling, before, after);
        return curve.Force(top) > highest + (1e-15 * Math.Abs(highest)) ? top : ages[best];
    }
}
