using MathNet.Numerics;

namespace NatHist.Core.Numerics;

/// <summary>The logarithms of a tail probability and of the density at its end.</summary>
internal readonly record struct LogTail(double Probability, double Density)
{
    private const int MostSteps = 300;

    /// <summary>The tail on the other side of the same point.</summary>
    public LogTail Opposite => this with { Probability = SpecialFunctions.Log1p(-Math.Min(Math.Exp(Probability), Math.BitDecrement(1))) };

    /// <summary>Where a lower tail has this probability, by Newton's method on its logarithm.</summary>
    /// <remarks>The density must be log-concave. Then so is the tail, and the steps overshoot at most once.</remarks>
    public static double Solve(Func<double, LogTail> tailAt, double probability, double start)
    {
        var target = Math.Log(probability);
        var point = start;
        for (var round = 0; round < MostSteps; round++)
        {
            var tail = tailAt(point);
            var shortfall = target - tail.Probability;
            var reach = Math.Max(2, Math.Abs(point));
            point += shortfall == 0 ? 0 : Math.Clamp(shortfall * Math.Exp(tail.Probability - tail.Density), -reach, reach);

            // The step just taken leaves about the square of this.
            if (!(Math.Abs(shortfall) > 1e-7))
            {
                break;
            }
        }

        return point;
    }

    /// <summary>ln Γ(z) less Stirling's formula. With it, the large terms of a density cancel on paper (Loader 2000).</summary>
    public static double StirlingError(double z)
    {
        if (z < 20)
        {
            return SpecialFunctions.GammaLn(z) - ((z - 0.5) * Math.Log(z)) + z - Constants.LogSqrt2Pi;
        }

        var w = 1 / (z * z);
        return ((1.0 / 12) - (w * ((1.0 / 360) - (w * ((1.0 / 1260) - (w / 1680)))))) / z;
    }
}
