using NatHist.Core.Numerics;

namespace NatHist.Methods.Survival.Curves;

/// <summary>The scale on which the limits of a survival curve are symmetric.</summary>
internal enum SurvivalScale
{
    LogLog,
    Log,
    Plain,
}

/// <summary>A value with its standard error. NaN is none.</summary>
internal readonly record struct Estimate(double Value, double StdError)
{
    public static Estimate None => new(double.NaN, double.NaN);

    public static Interval NoLimits => new(double.NaN, double.NaN);

    public static Estimate Alone(double value) => new(value, double.NaN);

    public Interval PlainLimits(double z) => new(Value - (z * StdError), Value + (z * StdError));

    public Interval LogLimits(double z)
    {
        if (Value <= 0)
        {
            return Value == 0 && StdError == 0 ? new Interval(0, 0) : NoLimits;
        }

        var factor = Math.Exp(z * StdError / Value);
        return new Interval(Value / factor, Value * factor);
    }

    /// <summary>A cheap bound below the limits on every scale. Each lies within 2z·SE, if that is less than S(1 − S).</summary>
    public double LowestSurvivalLimit(double z) => 2 * z * StdError < Value * (1 - Value) ? Value - (2 * z * StdError) : 0;

    /// <summary>The limits of a probability of survival, cut to [0, 1].</summary>
    public Interval SurvivalLimits(SurvivalScale scale, double z)
    {
        if (StdError == 0 || Value == 1)
        {
            return new Interval(Value, Value);
        }

        if (scale == SurvivalScale.LogLog)
        {
            // S^exp(±z√g/ln S), with √g = SE/S.
            var log = Math.Log(Value);
            var power = Math.Exp(z * StdError / (Value * log));
            return new Interval(Math.Exp(log / power), Math.Exp(log * power));
        }

        return (scale == SurvivalScale.Log ? LogLimits(z) : PlainLimits(z)).Intersect(Interval.Unit);
    }
}
