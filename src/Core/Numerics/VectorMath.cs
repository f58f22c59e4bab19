using System.Numerics;
using System.Runtime.CompilerServices;
using Doubles = System.Numerics.Vector<double>;

namespace NatHist.Core.Numerics;

/// <summary>ln Φ(z), and its derivative φ(z)/Φ(z).</summary>
internal readonly record struct LogNormalCdf(Doubles Value, Doubles Slope);

/// <summary>Functions of vectors of doubles, from operations that round alike at every width and on every processor.</summary>
/// <remarks>The runtime's own Exp and Log fuse multiplications where the hardware can, so their last bits vary.</remarks>
internal static class VectorMath
{
    public const double LogSqrt2Pi = 0.91893853320467274;

    private const double Ln2 = 0.69314718055994531;

    // Adding 1.5·2⁵² rounds a double to a whole number, and leaves that number in its low bits.
    private const double Rounder = 6_755_399_441_055_744;
    private const long RootHalfBits = 0x3FE6A09E667F3BCD;
    private const long OneBits = 0x3FF0000000000000;

    // Mills's ratio over t = c/(c + z) is smooth on all of 0 ≤ t ≤ 1, so one short series serves every z from 0 up.
    private const double MillsCentre = 4;
    private static readonly double[] MillsSeries = FitMillsRatio(terms: 21);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Doubles All(double value) => new(value);

    /// <summary>eˣ with a relative error below 10⁻¹⁴. An x beyond ±600 counts as ±600, so that products stay normal numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Doubles Exp(Doubles x)
    {
        // x = k·ln 2 + r, with ln 2 in two parts so that the first product is exact.
        x = Vector.MinNative(Vector.MaxNative(x, All(-600)), All(600));
        var rounded = (x * (1 / Ln2)) + All(Rounder);
        var k = rounded - All(Rounder);
        var r = x - (k * 6.93147180369123816490e-1) - (k * 1.90821492927058770002e-10);

        // Taylor's series in three groups, which the processor works on side by side.
        var square = r * r;
        var fourth = square * square;
        var low = All(1) + r + (square * (All(1.0 / 2) + (r * (1.0 / 6))));
        var middle = All(1.0 / 24) + (r * (1.0 / 120)) + (square * (All(1.0 / 720) + (r * (1.0 / 5_040))));
        var high = All(1.0 / 40_320) + (r * (1.0 / 362_880)) + (square * (All(1.0 / 3_628_800) + (r * (1.0 / 39_916_800))));
        var series = low + (fourth * (middle + (fourth * high)));
        return Vector.AsVectorDouble(Vector.AsVectorInt64(series) + (Vector.AsVectorInt64(rounded) << 52));
    }

    /// <summary>ln x with a relative error below 10⁻¹⁴. An x below 10⁻³⁰⁰ counts as 10⁻³⁰⁰.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Doubles Log(Doubles x)
    {
        // x = 2ᵏ·m with m in [√½, √2). Adding the bits of 1 less those of √½ moves each octave's edge there.
        var shifted = Vector.AsVectorInt64(Vector.MaxNative(x, All(1e-300))) + new Vector<long>(OneBits - RootHalfBits);
        var k = (Vector.AsVectorDouble(shifted >>> 52) | All(Rounder)) - All(Rounder + 1023);
        var m = Vector.AsVectorDouble((shifted & new Vector<long>((1L << 52) - 1)) + new Vector<long>(RootHalfBits));
        return (k * Ln2) + TwiceArtanh((m - All(1)) / (m + All(1)));
    }

    /// <summary>ln(1 + x) for x from 0 up, which keeps its precision near 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Doubles Log1P(Doubles x)
    {
        var sum = All(1) + x;
        return Log(sum) + ((x - (sum - All(1))) / sum);
    }

    /// <summary>With an absolute error near 10⁻¹³ in the logarithm, however far out in the lower tail.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static LogNormalCdf LogCdf(Doubles z)
    {
        var mills = MillsRatio(Vector.Abs(z));
        var logDensity = (z * z * -0.5) - All(LogSqrt2Pi);
        var density = Exp(logDensity);
        var isLower = Vector.LessThan(z, Doubles.Zero);
        var factor = Vector.ConditionalSelect(isLower, mills, All(1) - (density * mills));
        return new LogNormalCdf(
            Log(factor) + Vector.ConditionalSelect(isLower, logDensity, Doubles.Zero),
            Vector.ConditionalSelect(isLower, All(1), density) / factor);
    }

    /// <summary>Φ(z), with a relative error near 10⁻¹³ down to z = −34.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Doubles Cdf(Doubles z)
    {
        var tail = MillsRatio(Vector.Abs(z)) * Exp((z * z * -0.5) - All(LogSqrt2Pi));
        return Vector.ConditionalSelect(Vector.LessThan(z, Doubles.Zero), tail, All(1) - tail);
    }

    // ln((1 + s)/(1 − s)), for |s| up to 0.172.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Doubles TwiceArtanh(Doubles s)
    {
        var square = s * s;
        var fourth = square * square;
        var eighth = fourth * fourth;
        var low = All(2) + (square * (2.0 / 3)) + (fourth * (All(2.0 / 5) + (square * (2.0 / 7))));
        var high = All(2.0 / 9) + (square * (2.0 / 11)) + (fourth * (All(2.0 / 13) + (square * (2.0 / 15))));
        return s * (low + (eighth * (high + (eighth * (2.0 / 17)))));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Doubles MillsRatio(Doubles z)
    {
        var t = All(MillsCentre) / (All(MillsCentre) + z);
        var twice = (t * 4) - All(2);
        var series = MillsSeries;
        Doubles last = default, beforeLast = default;
        for (var degree = series.Length - 1; degree > 0; degree--)
        {
            (last, beforeLast) = (All(series[degree]) - beforeLast + (twice * last), last);
        }

        return t * (All(series[0]) - beforeLast + (twice * last * 0.5));
    }

    private static double[] FitMillsRatio(int terms)
    {
        var basis = new Chebyshev(terms);
        var positions = basis.Nodes.Select(node => (node + 1) / 2);
        return basis.Coefficients([.. positions.Select(t => StandardNormal.MillsRatio((MillsCentre / t) - MillsCentre) / t)]);
    }
}
