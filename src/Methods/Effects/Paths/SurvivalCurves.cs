using NatHist.Core.Numerics;
using NatHist.Core.Results;
using NatHist.Methods.Effects.Averaging;
using NatHist.Methods.Effects.Cox;
using NatHist.Methods.Effects.Data;

namespace NatHist.Methods.Effects.Paths;

/// <summary>What the data say of survival without the mediators.</summary>
/// <param name="Baseline">That of the marginal model; null if it is exponential.</param>
/// <param name="KaplanMeier">−ln S of the rows with one value of the exposure; null if there are none.</param>
internal sealed record ObservedSurvival(LinearFit Line, Baseline? Baseline, Func<PredictorValue, StepFunction?> KaplanMeier);

/// <summary>Survival at each value of the first exposure, by each way of averaging over the mediators.</summary>
/// <param name="baseline">That of the outcome model; null if it is exponential.</param>
internal sealed class SurvivalCurves(PathModel model, CurvePoints points, Baseline? baseline, ObservedSurvival? observed)
{
    private const string ProductLimit = "kaplan_meier";
    private const int MostPanels = 12;

    public static double[] GridUpTo(double last) => new Interval(0, last).Grid(101);

    public Curves Draw(double[] times, string timeName)
    {
        var methods = Array.ConvertAll(points.Values, MethodsAt);
        var rows = from value in points.Values.Index()
                   from method in methods[value.Index]
                   from time in times
                   let at = method.At(time)
                   select new Row(value.Item.Label, method.Name, time, Math.Exp(-at.Cumulative), at.Cumulative, at.Hazard);
        var table = ResultTable.From("curve", $"Survival at each value of {points.Exposure}, by each method.", rows);

        var grid = GridUpTo(times.Max());
        Curve CurveOf(SurvivalMethod method)
        {
            var style = method.Name switch
            {
                ProductLimit => CurveStyle.Steps,
                PathEstimates.Fitted => CurveStyle.Dashed,
                _ => CurveStyle.Line,
            };
            return new Curve(method.Name, style, grid, Array.ConvertAll(grid, time => Math.Exp(-method.At(time).Cumulative)));
        }

        Panel PanelOf(PredictorValue value, int index) =>
            new CurvePanel($"{points.Exposure} = {value.Label}", timeName, "survival", Array.ConvertAll(methods[index], CurveOf))
            {
                YLimits = Interval.Unit,
            };

        var comparison = observed is null ? "" : " fitted is the regression without the mediators, and kaplan_meier is not adjusted.";
        var figure = new Figure(
            "Marginal survival",
            $"exact averages survival over the mediators, and path puts them at their means.{comparison}",
            [.. points.Values.Take(MostPanels).Select(PanelOf)]);
        return new Curves(table with { IsDetail = true }, figure);
    }

    // A Cox baseline moves in steps, and so has no hazard.
    private static SurvivalMethod Mixed(string name, double predictor, Baseline? baseline, IFrailty frailty)
    {
        var risk = Math.Exp(predictor - (baseline?.Centre ?? 0));
        return new SurvivalMethod(name, time =>
        {
            var mixed = frailty.Mix(risk * (baseline?.CumulativeHazard.At(time) ?? time));
            return new Hazards(mixed.Cumulative, baseline is null ? risk * mixed.Slope : double.NaN);
        });
    }

    private SurvivalMethod[] MethodsAt(PredictorValue value)
    {
        var w = points.At(value);
        var mean = model.Mean(w);
        List<SurvivalMethod> methods =
        [
            Mixed(Method.Path.Name(), mean, baseline, GammaFrailty.None),
            Mixed(Method.Exact.Name(), mean, baseline, new ExactFrailty(model, w)),
        ];
        if (model.IsAllLinear)
        {
            methods.Add(Mixed("gamma", mean, baseline, GammaFrailty.Matching(model.NormalVariance)));
            methods.Add(Mixed("gamma_small", mean, baseline, GammaFrailty.Small(model.NormalVariance)));
        }

        if (observed is not null)
        {
            methods.Add(Mixed(PathEstimates.Fitted, observed.Line.At(w), observed.Baseline, GammaFrailty.None));
        }

        if (observed?.KaplanMeier(value) is { } steps)
        {
            methods.Add(new SurvivalMethod(ProductLimit, time => new Hazards(steps.At(time), double.NaN)));
        }

        return [.. methods];
    }

    private readonly record struct Hazards(double Cumulative, double Hazard);

    private sealed record SurvivalMethod(string Name, Func<double, Hazards> At);

    private sealed record Row(Cell Value, string Method, double Time, double Survival, double CumulativeHazard, double Hazard);
}
