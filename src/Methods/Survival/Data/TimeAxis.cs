using NatHist.Core.Numerics;
using NatHist.Core.Text;

namespace NatHist.Methods.Survival.Data;

/// <summary>Times, which are never negative, and arrays of distinct rising ones.</summary>
internal static class TimeAxis
{
    private const int Digits = 12;
    private const double Log10Of2 = 0.30102999566398120;

    // The powers of ten that a double holds exactly.
    private static readonly double[] PowersOfTen = [.. Enumerable.Range(0, 23).Select(power => NumberText.Parse($"1e{power}"))];

    /// <summary>To 12 significant digits, so that 0.1 + 0.2 ties with 0.3.</summary>
    public static double Round(double time)
    {
        if (time == 0 || !double.IsFinite(time))
        {
            return time + 0.0;
        }

        // The binary exponent gives the decimal one, or one too few, more cheaply than a logarithm.
        var decimals = Digits - 1 - (int)Math.Floor(Math.ILogB(time) * Log10Of2);
        decimals -= decimals >= 0 && decimals < PowersOfTen.Length && time * PowersOfTen[decimals] >= PowersOfTen[Digits] ? 1 : 0;
        return decimals >= 0 && decimals < PowersOfTen.Length
            ? Math.Round(time * PowersOfTen[decimals]) / PowersOfTen[decimals]
            : NumberText.Parse($"{time:E11}");
    }

    /// <summary>A user's list as the data's times are: rounded, distinct and rising.</summary>
    public static double[] Tidy(IEnumerable<double> times) => Union([.. times.Select(Round)]);

    public static double[] Union(double[] times)
    {
        RadixSort.NonNegative(times);
        var kept = 0;
        foreach (var time in times)
        {
            if (kept == 0 || time > times[kept - 1])
            {
                times[kept++] = time;
            }
        }

        return times[..kept];
    }

    public static int CountBefore(this double[] times, double time) =>
        Array.BinarySearch(times, time) is var found && found >= 0 ? found : ~found;

    public static int CountUpTo(this double[] times, double time) =>
        Array.BinarySearch(times, time) is var found && found >= 0 ? found + 1 : ~found;

    /// <summary>The positions of the times in a range, ends included.</summary>
    public static Range Within(this double[] times, Interval range) => times.CountBefore(range.Lower)..times.CountUpTo(range.Upper);

    /// <summary>A time as a sentence gives it.</summary>
    public static string Words(double time) => double.IsInteger(time) ? NumberText.Exact(time) : NumberText.Exact(Shortened(time));

    private static double Shortened(double time) => NumberText.Parse(NumberText.Rounded(time, 4));
}
