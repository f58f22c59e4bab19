using MathNet.Numerics;
using NatHist.Core;
using NatHist.Core.Numerics;
using NatHist.Methods.Survival.Curves;
using NatHist.Methods.Survival.Data;

namespace NatHist.Methods.Survival.Bayes;

/// <summary>The first two moments of survival under a beta or Dirichlet process. Each is a product over time.</summary>
internal sealed class ExactPosterior(RiskHistory history, PriorGuess prior, JumpRule jumps)
{
    // Beyond these shapes, a beta law is two points, or normal, to more digits than are reported.
    private const double SmallestShape = 1e-10;
    private const double LargestShape = 1e10;

    public CurveRows Rows(double[] times, double level)
    {
        var sets = history.Sets;
        var moments = new LogMoments[times.Length];
        var total = default(LogMoments);
        double reached = 0;
        for (int row = 0, next = 0; row < times.Length; row++)
        {
            for (; next < sets.Times.Length && sets.Times[next] <= times[row]; reached = sets.Times[next++])
            {
                total += Stretch(reached, sets.Times[next], history.AtRisk[next]);
                total += sets.Events[next] > 0 ? Jump(sets.Times[next], history.AtRisk[next], sets.Events[next]) : default;
            }

            moments[row] = total + Stretch(reached, times[row], next < sets.Times.Length ? history.AtRisk[next] : 0);
        }

        return new CurveRows("survival", times, [.. moments.Select(at => at.Estimate)], [.. moments.Select(at => Limits(at, level))]);
    }

    // Those of the beta law with the same mean and variance, for which a + b = (E S − E S²)/Var S.
    private static Interval Limits(LogMoments moments, double level)
    {
        var estimate = moments.Estimate;
        if (estimate.StdError == 0 || estimate.Value == 0)
        {
            return new Interval(estimate.Value, estimate.Value);
        }

        var size = Exponentials.MinusOne(moments.Mean - moments.Second) / -Exponentials.MinusOne(-moments.Spread);
        var law = new BetaLaw(size * estimate.Value, size * -Exponentials.MinusOne(moments.Mean));
        var tail = (1 - level) / 2;
        return Math.Min(law.A, law.B) switch
        {
            > LargestShape => estimate.PlainLimits(StandardNormal.CriticalValue(level)),
            > SmallestShape => law.EqualTails(level),
            _ => new Interval(estimate.Value > 1 - tail ? 1 : 0, estimate.Value > tail ? 1 : 0),
        };
    }

    // With Y at risk and no event, the mean falls by e^(−I(Y)) and the second moment by e^(−I(Y) − I(Y + 1)).
    private LogMoments Stretch(double from, double to, long atRisk)
    {
        var rise = prior.CumulativeHazard(to) - prior.CumulativeHazard(from);
        var power = prior.WeightPower;
        var (before, after) = (Math.Exp(prior.LogWeight(from)), Math.Exp(prior.LogWeight(to)));

        // ln(1 + (c(u) − c(v))/x)/κ, and its limit as κ goes to 0. I(Y) is this at x = c(v) + Y.
        double Integral(double x) =>
            power == 0 ? before * rise / x : SpecialFunctions.Log1p(before * -Exponentials.MinusOne(-power * rise) / x) / power;

        var first = atRisk == 0 ? rise : Integral(after + atRisk);
        var second = Integral(after + atRisk + 1);
        var difference = after + atRisk > 1e-100 ? Integral((after + atRisk) * (before + atRisk + 1)) : first - second;
        return new LogMoments(-first, -first - second, difference);
    }

    // With a = c(t) + Y, the mean falls by 1 − d/a and the second moment by (1 − d/a)(1 − d/(a + 1)).
    private LogMoments Jump(double time, long atRisk, long events)
    {
        var weight = Math.Exp(prior.LogWeight(time));
        var hazard = jumps == JumpRule.Printed ? prior.Hazard(time) : 0;
        var (size, dying) = (weight + atRisk, events + (weight * hazard));
        var logLeft = atRisk == events ? prior.LogWeight(time) + Math.Log(1 - hazard) : Math.Log(atRisk - events + (weight * (1 - hazard)));
        if (double.IsNaN(logLeft))
        {
            throw new NoAnswerException(
                $"With --jumps printed, survival turns negative at time {TimeAxis.Words(time)}, where the prior hazard is above 1. " +
                "Leave the option out, or measure time in a smaller unit.");
        }

        var mean = dying < size / 2 ? SpecialFunctions.Log1p(-dying / size) : logLeft - Math.Log(size);
        var further = SpecialFunctions.Log1p(-dying / (size + 1));
        var spread = dying < size / 2 ? SpecialFunctions.Log1p(dying / (size + 1) / (size - dying)) : further - mean;
        return new LogMoments(mean, mean + further, spread);
    }

    /// <summary>ln E S and ln E S², and ln(E S²/(E S)²), which is summed apart since in a large study the two nearly cancel.</summary>
    private readonly record struct LogMoments(double Mean, double Second, double Spread)
    {
        public Estimate Estimate => new(Math.Exp(Mean), Math.Exp(Second / 2) * Math.Sqrt(Math.Abs(Exponentials.MinusOne(-Spread))));

        public static LogMoments operator +(LogMoments left, LogMoments right) =>
            new(left.Mean + right.Mean, left.Second + right.Second, left.Spread + right.Spread);
    }
}
