using NatHist.Core.Results;
using NatHist.Methods.Survival.Curves;
using NatHist.Methods.Survival.Data;

namespace NatHist.Methods.Survival.Output;

/// <summary>The tables that every survival command gives. The long ones may have millions of rows, so they use no reflection.</summary>
internal static class SurvivalTables
{
    // A table at times that the user did not choose is printed only if it is this short.
    private const int MostTimesPrinted = 20;

    public static ResultTable Fit(RiskHistory history, params NamedCell[] more) => ResultTable.From(
        "fit",
        "The subjects analysed, their events and their time at risk.",
        new FitRow(history.Subjects, history.Events, history.PersonTime, more));

    /// <summary>The table of curves and, if there are bands, that of their critical values.</summary>
    public static IEnumerable<ResultTable> Curves(IReadOnlyList<CurveRows> curves, SurvivalOptions options)
    {
        var banded = curves.Where(rows => rows.Band is not null).ToList();
        string[] columns = ["quantity", "time", "estimate", "std_error", "lower", "upper"];
        yield return new ResultTable(
            "curve",
            "Each quantity over time. A step includes the jump at its own time.",
            banded.Count > 0 ? [.. columns, "band_lower", "band_upper"] : columns,
            [.. curves.SelectMany(rows => rows.Times.Select((_, row) => CellsOf(rows, row, withBand: banded.Count > 0)))])
        {
            IsDetail = IsDetail(curves.Max(rows => rows.Times.Length), options),
        };

        if (banded.Count > 0)
        {
            var values = banded.Select(rows => new BandRow(rows.Quantity, rows.Band!.CriticalValue));
            yield return ResultTable.From("band", "The value that replaces the normal quantile in each joint band.", values);
        }
    }

    public static ResultTable Risk(RiskHistory history, double[] times, SurvivalOptions options)
    {
        Cell[] Row(double time)
        {
            var counts = history.At(time);
            return [time, counts.AtRisk, counts.Events, counts.Censored];
        }

        const string Caption = "Those at risk at each time, and the events and censorings at exactly that time.";
        return new ResultTable("risk", Caption, ["time", "at_risk", "events", "censored"], Array.ConvertAll(times, Row))
        {
            IsDetail = options is not CurveOptions || IsDetail(times.Length, options),
        };
    }

    public static bool IsDetail(int times, SurvivalOptions options) => options.Times.Length == 0 && times > MostTimesPrinted;

    private static Cell[] CellsOf(CurveRows rows, int row, bool withBand)
    {
        var (estimate, limits) = (rows.Estimates[row], rows.Limits[row]);
        Cell[] cells = [rows.Quantity, rows.Times[row], estimate.Value, estimate.StdError, limits.Lower, limits.Upper];
        var band = rows.Band?.Limits[row] ?? Estimate.NoLimits;
        return withBand ? [.. cells, band.Lower, band.Upper] : cells;
    }

    private sealed record FitRow(long Subjects, long Events, double PersonTime, NamedCell[] More);

    private sealed record BandRow(string Quantity, double CriticalValue);
}
