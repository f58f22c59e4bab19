using NatHist.Core.Numerics;

namespace NatHist.Methods.Abc.Simulators;

/// <param name="DefaultPrior">Null for a program's parameter. A constant is also the value at which simfit holds it.</param>
internal sealed record ModelParameter(string Name, AllowedRange Range, Prior? DefaultPrior);

/// <summary>The values that a parameter may take.</summary>
/// <param name="Values">Ends included. An open end is held as the nearest number inside it.</param>
/// <param name="Words">To follow "must be".</param>
[GenerateSerializer, Immutable]
internal sealed record AllowedRange(Interval Values, string Words)
{
    public static AllowedRange Any { get; } = new(new Interval(double.MinValue, double.MaxValue), "finite");

    public static AllowedRange Positive { get; } = new(new Interval(double.Epsilon, double.MaxValue), "above 0");

    public static AllowedRange Probability { get; } = new(new Interval(double.Epsilon, Math.BitDecrement(1.0)), "above 0 and below 1");

    public bool Contains(double value) => Values.Contains(value);

    public AllowedRange And(AllowedRange other) =>
        new(Values.Intersect(other.Values), this == Any ? other.Words : $"{Words} and {other.Words}");
}
