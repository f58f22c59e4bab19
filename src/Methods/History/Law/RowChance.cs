using MathNet.Numerics;
using NatHist.Core.Numerics;
using NatHist.Methods.History.Data;

namespace NatHist.Methods.History.Law;

/// <summary>The chance of one row of a summary table: of its counts, which are multinomial, and of its medians as rounded.</summary>
internal sealed class RowChance(GroupOutcome observed, double rounding)
{
    private const int MostDecimals = 3;

    private readonly double _logArrangements =
        SpecialFunctions.BinomialLn(observed.Size, observed.Diagnosed)
        + SpecialFunctions.BinomialLn(observed.Diagnosed, observed.Symptomatic);

    private readonly MedianLaw? _byScreen = MedianOf(observed.ScreenDetected, observed.MedianAgeScreen, rounding);
    private readonly MedianLaw? _bySymptoms = MedianOf(observed.Symptomatic, observed.MedianAgeSymptoms, rounding);

    /// <summary>The unit to which a table's medians were rounded, as their digits show it.</summary>
    public static double RoundingOf(GroupOutcome[] table)
    {
        double[] medians = [.. table.SelectMany(row => new[] { row.MedianAgeScreen, row.MedianAgeSymptoms }).Where(double.IsFinite)];
        bool Suffices(int decimals) => medians.All(median => Math.Abs(Math.Round(median, decimals) - median) < 1e-9);
        return Math.Pow(10, -Enumerable.Range(0, MostDecimals).FirstOrDefault(Suffices, MostDecimals));
    }

    public double LogChance(GroupLaw law)
    {
        var undiagnosed = observed.Size - observed.Diagnosed;
        var diagnosed = Math.Min(law.ByScreen.Chance + law.BySymptoms.Chance, 1 - 1e-12);
        return _logArrangements + (undiagnosed * SpecialFunctions.Log1p(-diagnosed)) + LogChanceByScreen(law) + LogChanceBySymptoms(law);
    }

    public double LogChanceByScreen(GroupLaw law) => LogChance(law.ByScreen, observed.ScreenDetected, _byScreen);

    public double LogChanceBySymptoms(GroupLaw law) => LogChance(law.BySymptoms, observed.Symptomatic, _bySymptoms);

    private static MedianLaw? MedianOf(int count, double median, double rounding) =>
        count == 0 ? null : new MedianLaw(count, new Interval(median - (rounding / 2), median + (rounding / 2)));

    private static double LogChance(DiagnosisAges ages, int count, MedianLaw? median) =>
        median is null ? 0 : ages.Chance > 0 ? (count * Math.Log(ages.Chance)) + median.LogChance(ages) : double.NegativeInfinity;
}
