using NatHist.Core.Numerics;

namespace NatHist.Methods.Sero.Fit.Link;

/// <summary>The functions of age of which a linear predictor is made, besides its intercept.</summary>
internal abstract class AgeBasis
{
    public abstract int Count { get; }

    public abstract double Value(int function, double x);

    public abstract double Slope(int function, double x);

    /// <summary>If the predictor rises at each of these ages, it rises throughout the range.</summary>
    public abstract double[] TestAges(Interval range);
}

/// <summary>One or two powers of x, where x⁰ is ln x and a repeated power is multiplied by ln x (Royston and Altman 1994).</summary>
internal sealed class PowerBasis(double[] powers) : AgeBasis
{
    public override int Count => powers.Length;

    public override double Value(int function, double x) => IsRepeat(function) ? Value(0, x) * Math.Log(x) : Power(powers[function], x);

    public override double Slope(int function, double x)
    {
        if (IsRepeat(function))
        {
            return (Slope(0, x) * Math.Log(x)) + (Value(0, x) / x);
        }

        return powers[function] == 0 ? 1 / x : powers[function] * Math.Pow(x, powers[function] - 1);
    }

    // The slope of a fractional polynomial of degree 2 changes sign at most once.
    public override double[] TestAges(Interval range) => [range.Lower, range.Upper];

    private static double Power(double power, double x) => power == 0 ? Math.Log(x) : Math.Pow(x, power);

    private bool IsRepeat(int function) => function > 0 && powers[function] == powers[0];
}

/// <summary>A natural cubic spline in truncated powers: x, and a function for each knot but the last two.</summary>
/// <param name="knots">The outer ones included, in rising order.</param>
internal sealed class SplineBasis(double[] knots) : AgeBasis
{
    public override int Count => knots.Length - 1;

    public override double Value(int function, double x) => function == 0 ? x : Bend(function - 1, x, 3);

    public override double Slope(int function, double x) => function == 0 ? 1 : 3 * Bend(function - 1, x, 2);

    public override double[] TestAges(Interval range) => range.Grid(CurveSummary.ScanPoints);

    // The difference is linear beyond the last knot. The division keeps it about as large as x.
    private double Bend(int knot, double x, int power) =>
        (Divided(knot, x, power) - Divided(knots.Length - 2, x, power)) / (knots[^1] - knots[0]);

    private double Divided(int knot, double x, int power) =>
        (Math.Pow(Math.Max(x - knots[knot], 0), power) - Math.Pow(Math.Max(x - knots[^1], 0), power)) / (knots[^1] - knots[knot]);
}
