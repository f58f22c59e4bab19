using NatHist.Core.Numerics;
using NatHist.Core.Randomness;

namespace NatHist.Core.Mcmc;

/// <summary>Slice sampling by stepping out and shrinking (Neal 2003), for coordinates on which 1 is a sizeable change.</summary>
internal static class SliceSampler
{
    private const double Width = 1.5;
    private const int MostWidths = 40;

    // Only a density that is not a number everywhere can use these up.
    private const int MostShrinks = 200;

    /// <summary>Updates each coordinate in turn. The density is given the state itself, with one coordinate changed.</summary>
    public static void Sweep(double[] state, Func<double[], double> logDensity, RandomStream random)
    {
        var height = logDensity(state);
        for (var coordinate = 0; coordinate < state.Length; coordinate++)
        {
            height = Step(state, coordinate, height, logDensity, random);
        }
    }

    /// <summary>
    /// Draws from the points of a range at which the density is above a level, as the origin's is, and returns the density there.
    /// The point drawn is the last that the density was given.
    /// </summary>
    public static double Shrink(double origin, double level, Interval range, Func<double, double> logDensity, RandomStream random)
    {
        for (var shrinks = 0; shrinks < MostShrinks; shrinks++)
        {
            var trial = range.Lower + (range.Width * random.Uniform());
            var there = logDensity(trial);
            if (there > level)
            {
                return there;
            }

            range = trial < origin ? range with { Lower = trial } : range with { Upper = trial };
        }

        return logDensity(origin);
    }

    private static double Step(double[] state, int coordinate, double height, Func<double[], double> logDensity, RandomStream random)
    {
        double At(double value)
        {
            state[coordinate] = value;
            return logDensity(state);
        }

        var origin = state[coordinate];
        var level = height - random.Exponential();
        var lower = origin - (Width * random.Uniform());
        var upper = lower + Width;
        var widthsDown = random.Below(MostWidths);
        for (var left = widthsDown; left > 0 && At(lower) > level; left--)
        {
            lower -= Width;
        }

        for (var left = MostWidths - 1 - widthsDown; left > 0 && At(upper) > level; left--)
        {
            upper += Width;
        }

        return Shrink(origin, level, new Interval(lower, upper), At, random);
    }
}
