using NatHist.Core.Numerics;
using NatHist.Core.Results;
using NatHist.Methods.Effects.Models;

namespace NatHist.Methods.Effects.Cox;

internal static class CoxFigures
{
    private const int MostPoints = 500;
    private const int MostPanels = 24;
    private const int SmoothPoints = 21;

    // The running mean reaches over this share of the events, to either side.
    private const double HalfWindow = 0.15;

    // A linear predictor this far from 0 at the means says that 0 is far outside the data.
    private const double FarFromZero = 30;

    public static Figure Residuals(CoxModel cox, string[] terms, string timeName)
    {
        using var residuals = new ScaledResiduals(cox);
        var shown = Thinned(residuals.Times.Length);
        var windows = Windows(residuals.Counts);
        var totals = Array.ConvertAll(windows, window => Total(residuals.Counts.AsSpan(window)));
        double[] Smooth(double[] column) =>
            [.. windows.Zip(totals, (window, total) => VectorAlgebra.Dot(column.AsSpan(window), residuals.Counts.AsSpan(window)) / total)];

        var middles = Smooth(residuals.Times);
        var values = new double[residuals.Times.Length];
        Panel PanelOf(string term, int index)
        {
            residuals.Write(index, values);
            var slope = cox.Fit.Slopes[index];
            Curve[] curves =
            [
                new("event", CurveStyle.Points, residuals.Times.Take(shown), values.Take(shown)),
                new("running mean", CurveStyle.Line, middles, Smooth(values)),
                new("", CurveStyle.Dashed, [residuals.Times[^1], residuals.Times[0]], [slope, slope]),
            ];
            return new CurvePanel(term, timeName, "log hazard ratio", curves);
        }

        var thinning = shown.Length < residuals.Times.Length ? $" {shown.Length} of the events are drawn; the mean uses all." : "";
        return new Figure(
            "Scaled Schoenfeld residuals",
            "Each point estimates the coefficient at the time of one event. If hazards are proportional, their running mean stays "
            + $"near the fitted coefficient, which is dashed.{thinning}",
            [.. terms.Take(MostPanels).Select(PanelOf)]);
    }

    public static Figure Baseline(CoxModel cox, string timeName)
    {
        var (hazard, centre) = cox.Baseline();
        var shown = Thinned(hazard.Times.Length);
        var isFar = Math.Abs(centre) > FarFromZero;
        var scale = isFar ? 1 : Math.Exp(-centre);
        var values = hazard.Values.Take(shown).Select(value => value * scale);
        var curve = new Curve("baseline", CurveStyle.Steps, [0, .. hazard.Times.Take(shown)], [0, .. values]);
        return new Figure(
            "Baseline cumulative hazard",
            $"Breslow's estimate, with every term at {(isFar ? "its mean" : "0")}. A straight line means a constant hazard.",
            [new CurvePanel("Baseline", timeName, "cumulative hazard", [curve])]);
    }

    private static double Total(ReadOnlySpan<double> counts)
    {
        var total = 0.0;
        foreach (var count in counts)
        {
            total += count;
        }

        return total;
    }

    private static int[] Thinned(int count) => count <= MostPoints
        ? [.. Enumerable.Range(0, count)]
        : [.. Enumerable.Range(0, MostPoints).Select(point => (int)((count - 1L) * point / (MostPoints - 1)))];

    private static Range[] Windows(double[] counts)
    {
        Range Around(double share) =>
            (int)(Math.Max(share - HalfWindow, 0) * counts.Length)..(int)Math.Ceiling(Math.Min(share + HalfWindow, 1) * counts.Length);

        return [.. Interval.Unit.Grid(SmoothPoints).Select(Around).Distinct()];
    }
}
