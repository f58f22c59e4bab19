using NatHist.Core.Numerics;
using NatHist.Core.Results;
using NatHist.Methods.Survival.Curves;
using NatHist.Methods.Survival.Hazard;
using NatHist.Methods.Survival.Output;

namespace NatHist.Methods.Survival.Excess;

internal static class ExcessFigures
{
    public static IEnumerable<Figure> Of(
        SurvivalPlots plots, Interval span, SurvivalCurve observed, ExcessCurves curves, Smoother? smoother)
    {
        double[] expected = [.. curves.ExpectedSurvival.At(plots.Times).Select(estimate => estimate.Value)];
        var cohort = plots.Curves(observed.Survival).Where(curve => curve.Style is CurveStyle.Band or CurveStyle.Steps);
        yield return new Figure(
            "Observed and expected survival",
            "The steps are the cohort's survival, with limits for each time alone. The dashed line is that of the matched population.",
            [plots.Survival("Kaplan-Meier estimate", [.. cohort, new Curve("population", CurveStyle.Dashed, plots.Times, expected)])]);

        Curve[] corrected = [SurvivalPlots.Guide(span, 1), .. plots.Curves(curves.CorrectedSurvival)];
        yield return new Figure(
            "Corrected survival",
            $"Observed over expected survival. It is level while the cohort dies no faster than the population. {plots.HowToRead}",
            [plots.Smoothed("Ederer II estimate", "corrected survival", corrected)]);

        var asPopulation = new Curve("", CurveStyle.Line, [span.Lower, span.Upper], [0, span.Width]);
        yield return new Figure(
            "Cumulative relative and excess mortality",
            $"Their slopes are the ratio and the difference of the hazards. The population would follow the grey line. {plots.HowToRead}",
            [
                plots.Panel("Relative", "cumulative relative mortality", [asPopulation, .. plots.Curves(curves.CumulativeRelative)]),
                plots.Panel("Excess", "cumulative excess hazard", [SurvivalPlots.Guide(span, 0), .. plots.Curves(curves.CumulativeExcess)]),
            ]);

        if (smoother is null)
        {
            yield break;
        }

        CurvePanel Smoothed(string title, string label, Quantity quantity, double noEffect) => plots.Smoothed(
            title, label, [SurvivalPlots.Guide(smoother.Support, noEffect), .. plots.Curves(quantity, smoother.PlotTimes())]);

        yield return new Figure(
            "Relative mortality and excess hazard",
            $"The cohort's hazard over the population's, and less it. The population would follow the grey line. {plots.HowToRead}",
            [
                Smoothed("Relative", "ratio of hazards", curves.RelativeMortality(smoother), noEffect: 1),
                Smoothed("Excess", "extra events for each year at risk", curves.ExcessHazard(smoother), noEffect: 0),
            ]);
    }
}
