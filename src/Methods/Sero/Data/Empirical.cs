using MathNet.Numerics;
using NatHist.Core.Numerics;
using NatHist.Core.Results;

namespace NatHist.Methods.Sero.Data;

/// <summary>What the prevalence at one age says of the force of infection, with no model (Del Fava 2007, equations 3.14 to 3.16).</summary>
internal sealed record EmpiricalRow(double Age, double CumulativeHazard, double Smoothed, double Hazard, double Linearised);

internal static class Empirical
{
    public static EmpiricalRow[] Of(Survey survey, Assay assay)
    {
        var cells = survey.ByAge();
        var shares = Array.ConvertAll(cells, cell => Interval.Unit.Clamp(assay.Corrected(cell.Apparent)));
        var last = cells.Length - 1;
        double Smoothed(int index) =>
            index == 0 || index == last ? shares[index] : (shares[index - 1] + shares[index] + shares[index + 1]) / 3;

        EmpiricalRow RowOf(SurveyCell cell, int index)
        {
            var smoothed = Smoothed(index);
            var rise = index == last ? double.NaN : (Smoothed(index + 1) - smoothed) / (cells[index + 1].Age - cell.Age);
            var hazard = rise / (1 - smoothed);
            var cumulative = 0 - SpecialFunctions.Log1p(-shares[index]);
            return new EmpiricalRow(cell.Age, cumulative, smoothed, hazard, -Math.Log(Math.Abs(hazard) / cell.Age));
        }

        return [.. cells.Select(RowOf)];
    }

    public static ResultTable Table(EmpiricalRow[] rows) => ResultTable.From(
        "empirical", "The force of infection read straight off the data. Chance alone can make this hazard negative.", rows) with
    {
        IsDetail = true,
    };

    public static Figure Figure(EmpiricalRow[] rows)
    {
        var ages = Array.ConvertAll(rows, row => row.Age);
        CurvePanel Panel(string title, string label, Converter<EmpiricalRow, double> value) =>
            new(title, "age", label, [new Curve("data", CurveStyle.Points, ages, Array.ConvertAll(rows, row => Finite(value(row))))]);

        return new Figure(
            "The data without a model",
            "A straight cumulative hazard means a constant force of infection, and a straight linearised hazard suits Farrington's " +
            "model. A negative hazard is scatter, or a sign that prevalence falls with age.",
            [
                Panel("Cumulative hazard", "−ln(1 − prevalence)", row => row.CumulativeHazard),
                Panel("Hazard", "hazard", row => row.Hazard),
                Panel("Linearised hazard", "−ln(|hazard|/age)", row => row.Linearised),
            ]);
    }

    private static double Finite(double value) => double.IsFinite(value) ? value : double.NaN;
}
