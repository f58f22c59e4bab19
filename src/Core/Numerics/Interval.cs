using System.Text.Json.Serialization;

namespace NatHist.Core.Numerics;

/// <summary>A stretch of the real line. Either end may be infinite.</summary>
[GenerateSerializer, Immutable]
internal readonly record struct Interval(double Lower, double Upper)
{
    public static Interval All => new(double.NegativeInfinity, double.PositiveInfinity);

    public static Interval Positive => new(0, double.PositiveInfinity);

    public static Interval Unit => new(0, 1);

    /// <summary>The range of no values, to be widened by <see cref="Including"/>.</summary>
    public static Interval Empty => new(double.PositiveInfinity, double.NegativeInfinity);

    [JsonIgnore]
    public double Width => Upper - Lower;

    [JsonIgnore]
    public double Middle => (Lower + Upper) / 2;

    /// <summary>Ends included.</summary>
    public bool Contains(double value) => value >= Lower && value <= Upper;

    /// <summary>Ends left out.</summary>
    public bool Surrounds(double value) => value > Lower && value < Upper;

    public Interval Intersect(Interval other) => new(Math.Max(Lower, other.Lower), Math.Min(Upper, other.Upper));

    public Interval Including(double value) => new(Math.Min(Lower, value), Math.Max(Upper, value));

    public Interval Hull(Interval other) => new(Math.Min(Lower, other.Lower), Math.Max(Upper, other.Upper));

    public double Clamp(double value) => Math.Clamp(value, Lower, Upper);

    /// <summary>The parts between those of the points that lie inside, in increasing order.</summary>
    public IEnumerable<Interval> SplitAt(IEnumerable<double> points)
    {
        double[] ends = [Lower, .. points.Where(Surrounds).Distinct().Order(), Upper];
        return ends.Zip(ends.Skip(1), (from, to) => new Interval(from, to));
    }

    /// <summary>Equally spaced points from one end to the other.</summary>
    public double[] Grid(int points) => MathNet.Numerics.Generate.LinearSpaced(points, Lower, Upper);
}
