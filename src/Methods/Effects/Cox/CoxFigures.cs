using NatHist.Core.Numerics;
using NatHist.Core.Regression;
using NatHist.Core.Results;
using NatHist.Methods.Effects.Models;

namespace NatHist.Methods.Effects.Cox;

internal static class CoxFigures
{
    private const int MostPoints = 500;
    private const int MostPanels = 24;
    private const int SmoothPoints = 41;

    // The running mean reaches over this share of the events, to either side.
    private const double HalfWindow = 0.15;

    // A linear predictor this far from 0 at the means says that 0 is far outside the data.
    private const double FarFromZero = 30;

    public static Figure Residuals(CoxModel cox, string[] terms, string timeName)
    {
        var residuals = ScaledResiduals.Of(cox);
        var shown = Thinned(residuals.Times.Length);
        var windows = Windows(residuals.Counts);

        Panel PanelOf(string term, int index)
        {
            var values = residuals.ByTerm[index];
            double Mean(double[] column, Range window) =>
                VectorAlgebra.Dot(column.AsSpan(window), residuals.Counts.AsSpan(window)) / residuals.Counts[window].Sum();
            double[] Smooth(double[] column) => Array.ConvertAll(windows, window => Mean(column, window));

            var slope = cox.Fit.Slopes[index];
            Curve[] curves =
            [
                new("event", CurveStyle.Points, residuals.Times.Take(shown), values.Take(shown)),
                new("running mean", CurveStyle.Line, Smooth(residuals.Times), Smooth(values)),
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

/// <summary>β + d·V·(x − the risk set's mean) for each row with an event, latest first, where d counts all events.</summary>
internal sealed record ScaledResiduals(double[] Times, double[] Counts, double[][] ByTerm)
{
    public static ScaledResiduals Of(CoxModel cox)
    {
        var (rows, sums, fit) = (cox.Rows, cox.Sums, cox.Fit);
        int[] events = [.. Enumerable.Range(0, rows.Events.Length).Where(change => rows.Events[change] > 0)];
        var slots = rows.Slots.Take(events);
        Denominators[] denominators = [.. Enumerable.Range(0, rows.RowCount).Select(slot => sums.At(slot, cox.Likelihood.Ties))];
        var total = sums.EventCounts.Sum();
        var information = InformationFactor.Of(fit.Information)!;
        var byTerm = Array.ConvertAll(fit.Coefficients, slope => Enumerable.Repeat(slope, events.Length).ToArray());
        foreach (var (axis, column) in rows.Predictors.Index())
        {
            var atRisk = sums.Running(column.Times(sums.Changes), 0);
            var failing = sums.BySlot(column.Times(sums.EventRisks));
            var residuals = column.Take(events);
            for (var row = 0; row < residuals.Length; row++)
            {
                var slot = slots[row];
                var sum = (denominators[slot].Inverse * atRisk[slot]) - (denominators[slot].Shared * failing[slot]);
                residuals[row] -= sum / sums.EventCounts[slot];
            }

            var unit = new double[fit.Point.Length];
            unit[axis] = total;
            foreach (var (term, loading) in fit.Basis.ToCoefficients(information.Solve(unit)).Index())
            {
                VectorAlgebra.AddMultiple(byTerm[term], loading, residuals);
            }
        }

        return new ScaledResiduals(rows.Times.Take(slots), rows.Events.Take(events), byTerm);
    }
}
