using NatHist.Core.Numerics;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.Effects.Averaging;
using NatHist.Methods.Effects.Models;

namespace NatHist.Methods.Effects.Paths;

internal static class PathFigures
{
    private const int MostPanels = 12;
    private const int MostMarks = 40;
    private const int MostQuantiles = 400;

    public static Figure Diagram(PathModel model, PathNames names)
    {
        var outcome = model.Mediators.Length + 1;
        Panel PanelOf(string exposure, int term)
        {
            List<DiagramArrow> arrows = [new(0, outcome, NumberText.Rounded(model.Direct.Slopes[term]))];
            foreach (var (index, mediator) in model.Mediators.Index())
            {
                arrows.Add(new(0, index + 1, NumberText.Rounded(mediator.Line.Slopes[term])));
                var links = mediator.OnEarlier.Select(link => NumberText.Rounded(link));
                arrows.AddRange(links.Select((link, earlier) => new DiagramArrow(earlier + 1, index + 1, link)));
                arrows.Add(new(index + 1, outcome, NumberText.Rounded(mediator.InOutcome)));
            }

            var mediators = names.Mediators.Select((name, index) => Place(name, index, model));
            return new DiagramPanel($"Paths from {exposure}", [new(exposure, 0, 0), .. mediators, new(names.Outcome, 1, 0)], [.. arrows]);
        }

        return new Figure(
            "Path diagram",
            "Each arrow bears the coefficient of its tail in the model of its head, on the scale of that model's link. Adjustments are "
            + $"not drawn. {PathFindings.Assumptions}",
            [.. names.Terms.Take(Math.Min(names.ExposureCount, MostPanels)).Select(PanelOf)]);
    }

    public static Figure Forest(Model outcome, IEnumerable<string> exposures, IEnumerable<NamedEffect[]> effects, double level)
    {
        Panel PanelOf(string exposure, NamedEffect[] rows)
        {
            // Of very many chains, the longest are left out.
            NamedEffect[] shown = rows.Length > MostMarks ? [.. rows[..(MostMarks - 2)], .. rows[^2..]] : rows;
            return new IntervalPanel(exposure, outcome.ScaleName(), [.. shown.Select(row => row.Effect.Mark(row.Term))]) { Reference = 0 };
        }

        var hasLimits = effects.First().Any(row => double.IsFinite(row.Effect.Limits.Width));
        var limits = hasLimits ? $", with {NumberText.Percent(level)} intervals" : "";
        return new Figure(
            "Direct and indirect effects",
            $"The effect of one unit of the exposure along each path{limits}. The paths add up to the total.",
            [.. exposures.Zip(effects, PanelOf).Take(MostPanels)]);
    }

    /// <summary>The quantile plot of the observed frailties against the gamma law, where the gamma curves apply.</summary>
    public static IEnumerable<Figure> GammaCheck(PathFit fit)
    {
        var gamma = GammaFrailty.Matching(fit.Model.NormalVariance);
        if (!fit.Model.Outcome.IsSurvival() || !fit.Model.IsAllLinear || gamma.Shape > 1e9)
        {
            yield break;
        }

        var errors = new CountedValues(fit.NormalErrors(fit.Model.Reach), fit.Counts);
        var ranks = Array.ConvertAll(new Interval(1, errors.Count).Grid((int)Math.Min(errors.Count, MostQuantiles)), Math.Round);
        var expected = Array.ConvertAll(ranks, rank => new GammaLaw(gamma.Shape).Quantile((rank - 0.5) / errors.Count) / gamma.Rate);
        double[] ends = [expected[0], expected[^1]];
        Curve[] curves =
        [
            new("", CurveStyle.Dashed, ends, ends),
            new("subjects", CurveStyle.Points, expected, Array.ConvertAll(ranks, rank => Math.Exp(errors.AtRank(rank)))),
        ];
        yield return new Figure(
            "Is the frailty gamma?",
            "The factor by which the mediators' residuals multiply a subject's hazard, against the gamma law that the gamma curves "
            + "assume. Those curves can be trusted as far as the points follow the dashed line.",
            [new CurvePanel("Quantile plot", "gamma quantile", "exp(Σ b · residual)", curves) { IsSquare = true }]);
    }

    // Parallel mediators stand in a column. Ordered ones stand on an arch, so that no arrow runs through a third.
    private static DiagramNode Place(string name, int index, PathModel model)
    {
        var count = model.Mediators.Length;
        var angle = Math.PI * (index + 1) / (count + 1);
        return model.IsOrdered
            ? new DiagramNode(name, (1 - Math.Cos(angle)) / 2, Math.Sin(angle) * (count + 2) / 2)
            : new DiagramNode(name, 0.5, count - index + 0.2);
    }
}
