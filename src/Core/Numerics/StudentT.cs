namespace NatHist.Core.Numerics;

/// <summary>Student's t, through df/(df + t²), which is Beta(df/2, ½). Infinite df is the normal law, and none gives NaN.</summary>
internal static class StudentT
{
    /// <summary>The t that has this probability between −t and t.</summary>
    public static double CriticalValue(double level, double degreesOfFreedom) => degreesOfFreedom switch
    {
        double.PositiveInfinity => StandardNormal.CriticalValue(level),
        > 0 => Math.Sqrt(degreesOfFreedom) * Math.Exp(-new BetaLaw(degreesOfFreedom / 2, 0.5).LogitQuantile(1 - level) / 2),
        _ => double.NaN,
    };

    /// <summary>The chance of a statistic farther from 0.</summary>
    public static double TwoSidedTail(double statistic, double degreesOfFreedom)
    {
        if (double.IsNaN(statistic) || !(degreesOfFreedom > 0))
        {
            return double.NaN;
        }

        return double.IsInfinity(degreesOfFreedom) || double.IsInfinity(statistic) || statistic == 0
            ? 2 * StandardNormal.Cdf(-Math.Abs(statistic))
            : Math.Exp(new BetaLaw(degreesOfFreedom / 2, 0.5).TailBelow(Math.Log(degreesOfFreedom / statistic / statistic)).Probability);
    }
}
