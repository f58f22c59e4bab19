using NatHist.Core.Numerics;
using NatHist.Methods.Survival.Bands;

namespace NatHist.Methods.Survival.Curves;

/// <summary>A function of time that is estimated, as the table of curves names it.</summary>
/// <param name="At">Its estimates at rising times.</param>
internal sealed record Quantity(string Name, Func<double[], Estimate[]> At)
{
    public delegate Interval LimitRule(double time, Estimate estimate, double z);

    public LimitRule Limits { get; init; } = (_, _, _) => Estimate.NoLimits;

    /// <summary>The joint law of its errors at rising times, at each of which it has some. Null if it is taken as known.</summary>
    public Func<double[], IErrorProcess>? Errors { get; init; }

    /// <summary>It changes only at event times.</summary>
    public bool IsStep { get; init; }

    public CurveRows Rows(double[] times, double level)
    {
        var z = StandardNormal.CriticalValue(level);
        var estimates = At(times);
        var limits = GC.AllocateUninitializedArray<Interval>(times.Length);
        for (var row = 0; row < limits.Length; row++)
        {
            var isUnchanged = IsStep && row > 0 && estimates[row].Value == estimates[row - 1].Value;
            limits[row] = isUnchanged ? limits[row - 1] : Limits(times[row], estimates[row], z);
        }

        return new CurveRows(Name, times, estimates, limits);
    }
}

/// <summary>One quantity's rows of the table of curves.</summary>
internal sealed record CurveRows(string Quantity, double[] Times, Estimate[] Estimates, Interval[] Limits)
{
    public JointBand? Band { get; init; }

    public double[] Values => Array.ConvertAll(Estimates, estimate => estimate.Value);

    public static CurveRows Known(string quantity, double[] times, Func<double, double> value) =>
        new(quantity, times, [.. times.Select(time => Estimate.Alone(value(time)))], [.. times.Select(_ => Estimate.NoLimits)]);
}
