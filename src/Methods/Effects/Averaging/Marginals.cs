using NatHist.Core.Numerics;
using NatHist.Core.Options;
using NatHist.Methods.Effects.Models;

namespace NatHist.Methods.Effects.Averaging;

/// <summary>The ways to average the outcome's mean over the mediators.</summary>
internal enum Method
{
    Path,
    Probit,
    Taylor,
    Exact,
}

/// <summary>The marginal predictor F(w) of each method: the link of the outcome's mean, given w alone.</summary>
internal static class Marginals
{
    // Central differences of the smooth departure F − m are good to nine digits with this step.
    private const double Step = 1e-4;

    // A normal law has 10⁻¹⁹ beyond this. In a tail of the link, the mass that matters lies up to τ farther out.
    private const double Reach = 9;

    public static string Name(this Method method) => OptionText.Format(method);

    public static Method[] Methods(this PathModel model) =>
        [.. Enum.GetValues<Method>().Where(method => method != Method.Probit || (model.IsAllLinear && model.Outcome.IsBinary()))];

    /// <summary>1/√(1 + k²τ²), where k is 1 for a probit outcome.</summary>
    public static double ProbitShrinkage(this PathModel model) =>
        1 / Math.Sqrt(model.Outcome == Model.Probit ? 1 + model.NormalVariance : Attenuation.Factor(model.NormalVariance));

    public static double Marginal(this PathModel model, Method method, double[] w)
    {
        var mean = model.Mean(w);
        return mean + Departure(model, method, model.Predictors(w))(mean);
    }

    /// <summary>The tangent of F at w.</summary>
    /// <param name="totals">The slopes of m there.</param>
    public static LinearFit Tangent(this PathModel model, Method method, double[] w, double[] totals)
    {
        // F − m depends on w only through m and the discrete mediators' predictors, which are all on the scale of a link.
        var mean = model.Mean(w);
        var predictors = model.Predictors(w);
        var departure = Departure(model, method, predictors);
        var slopes = new double[totals.Length];
        VectorAlgebra.AddMultiple(slopes, 1 + Derivative(by => departure(mean + by)), totals);
        foreach (var (index, mediator) in model.Mediators.Index().Where(item => item.Item.Model != Model.Linear))
        {
            double[] Moved(double by) => [.. predictors.Select((value, other) => other == index ? value + by : value)];

            VectorAlgebra.AddMultiple(slopes, Derivative(by => Departure(model, method, Moved(by))(mean)), mediator.Line.Slopes);
        }

        return new LinearFit(mean + departure(mean) - VectorAlgebra.Dot(slopes, w), slopes);
    }

    /// <summary>The law of η − m.</summary>
    public static Mixture Deviations(this PathModel model, double[] predictors, double reach) =>
        Discrete(model, predictors, reach).Plus(Mixture.Normal(Math.Sqrt(model.NormalVariance), reach));

    /// <summary>ln E e^(η − m).</summary>
    public static double LogMeanExp(this PathModel model, double[] predictors) =>
        (model.NormalVariance / 2) + model.DiscreteParts(predictors).Sum(part => part.LogMeanExp);

    private static double Derivative(Func<double, double> function) => (function(Step) - function(-Step)) / (2 * Step);

    private static Mixture Discrete(PathModel model, double[] predictors, double reach) =>
        model.DiscreteParts(predictors).Aggregate(new Mixture([new Atom(0, 1)]), (sum, part) => sum.Plus(part.Centred(reach)));

    // F − m, as a function of m.
    private static Func<double, double> Departure(PathModel model, Method method, double[] predictors) => (method, model.Outcome) switch
    {
        (Method.Path, _) or (_, Model.Linear) => _ => 0,
        (Method.Taylor, _) => Taylor(model.Outcome, model.Variance(predictors)),
        (Method.Exact, Model.Logistic) => ExactLogit(model, predictors),
        (Method.Exact, Model.Probit) when !model.IsAllLinear => ExactProbit(model, predictors),
        (_, Model.Logistic or Model.Probit) => mean => mean * (model.ProbitShrinkage() - 1),
        _ => _ => model.LogMeanExp(predictors),
    };

    // ½·v·G″(m)/G′(m)
    private static Func<double, double> Taylor(Model outcome, double variance) => mean => variance / 2 * outcome switch
    {
        Model.Logistic => 1 - (2 * Logistic.Of(mean)),
        Model.Probit => -mean,
        _ => 1,
    };

    private static Func<double, double> ExactLogit(PathModel model, double[] predictors)
    {
        var law = model.Deviations(predictors, Math.Min(Reach + Math.Sqrt(model.Variance(predictors)), Mixture.FullReach));
        return mean =>
        {
            // Both tails are summed, since one less the other would lose the smaller.
            double positive = 0, negative = 0;
            foreach (var (deviation, chance) in law.Atoms)
            {
                var odds = Math.Exp(-Math.Abs(mean + deviation));
                var larger = chance / (1 + odds);
                positive += mean + deviation > 0 ? larger : larger * odds;
                negative += mean + deviation > 0 ? larger * odds : larger;
            }

            return Math.Log(positive / negative) - mean;
        };
    }

    // The normal error is integrated in closed form.
    private static Func<double, double> ExactProbit(PathModel model, double[] predictors)
    {
        var law = Discrete(model, predictors, 2 * Reach);
        var shrinkage = model.ProbitShrinkage();
        return mean =>
        {
            var positive = law.MeanOf(deviation => StandardNormal.Cdf((mean + deviation) * shrinkage));
            var negative = law.MeanOf(deviation => StandardNormal.Cdf(-(mean + deviation) * shrinkage));
            return (positive < negative ? StandardNormal.Quantile(positive) : -StandardNormal.Quantile(negative)) - mean;
        };
    }
}
