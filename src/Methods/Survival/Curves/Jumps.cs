using NatHist.Core.Numerics;
using NatHist.Methods.Survival.Bands;
using NatHist.Methods.Survival.Data;

namespace NatHist.Methods.Survival.Curves;

/// <summary>At each event time, the events over what was exposed to them, d/Y, and the variance of that, d/Y².</summary>
[GenerateSerializer, Immutable]
internal sealed record Jumps(double[] Times, double[] Sizes, double[] Variances)
{
    public static Jumps Of(List<SurvivalStep> steps, Func<SurvivalStep, double> exposure)
    {
        var jumps = new Jumps(new double[steps.Count], new double[steps.Count], new double[steps.Count]);
        for (var i = 0; i < steps.Count; i++)
        {
            var step = steps[i];
            var exposed = exposure(step);
            jumps.Times[i] = step.Time;
            jumps.Sizes[i] = step.Events / exposed;
            jumps.Variances[i] = jumps.Sizes[i] / exposed;
        }

        return jumps;
    }

    public Jumps Within(Interval range)
    {
        var kept = Times.Within(range);
        return kept.Equals(0..Times.Length) ? this : new Jumps(Times[kept], Sizes[kept], Variances[kept]);
    }

    /// <summary>The running sum, with log limits. It has no value past <paramref name="lastExit"/>.</summary>
    public Quantity Cumulative(string name, double lastExit) => new(name, times => SumsAt(times, lastExit))
    {
        Limits = (_, estimate, z) => estimate.LogLimits(z),
        Errors = times => RunningSum.WithErrors(SumsAt(times, lastExit).Select(sum => sum.StdError)),
        IsStep = true,
    };

    private Estimate[] SumsAt(double[] times, double lastExit)
    {
        var sums = GC.AllocateUninitializedArray<Estimate>(times.Length);
        double sum = 0, variance = 0;
        for (int row = 0, next = 0; row < sums.Length; row++)
        {
            for (; next < Times.Length && Times[next] <= times[row]; next++)
            {
                sum += Sizes[next];
                variance += Variances[next];
            }

            sums[row] = times[row] > lastExit ? Estimate.None : new Estimate(sum, Math.Sqrt(variance));
        }

        return sums;
    }
}
