using NatHist.Core.Numerics;
using NatHist.Methods.Effects.Models;

namespace NatHist.Methods.Effects.Averaging;

/// <summary>One mediator's equation, and its place in the outcome's.</summary>
/// <param name="Model">Linear, logistic or Poisson.</param>
/// <param name="Line">Its coefficients a on w, which holds the exposures and the adjustments.</param>
/// <param name="OnEarlier">Its coefficients c on the earlier mediators; empty unless they are ordered.</param>
/// <param name="InOutcome">Its coefficient b in the outcome model.</param>
internal sealed record MediatorEquation(Model Model, LinearFit Line, double[] OnEarlier, double InOutcome);

/// <summary>The effect of one unit of a term on the outcome's linear predictor.</summary>
/// <param name="Via">One for each of <see cref="PathModel.Routes"/>.</param>
internal sealed record Decomposition(double Direct, double[] Via)
{
    public double Indirect => Via.Sum();

    public double Total => Direct + Indirect;

    public double ProportionMediated => Total == 0 ? double.NaN : Indirect / Total;
}

/// <summary>The equations of an outcome and its mediators, fitted or published (Kartsonaki 2014, chapter 4).</summary>
/// <param name="Direct">The outcome's coefficients β on w.</param>
internal sealed record PathModel(Model Outcome, LinearFit Direct, MediatorEquation[] Mediators)
{
    public const int MostOrdered = 8;

    /// <summary>τ², the variance that the errors of linear mediators add to the outcome's linear predictor.</summary>
    public double NormalVariance { get; init; }

    public bool IsOrdered => Mediators[^1].OnEarlier.Length > 0;

    public bool IsAllLinear => Array.TrueForAll(Mediators, mediator => mediator.Model == Model.Linear);

    /// <summary>The mediators on each way from an exposure to the outcome: each alone and, if they are ordered, every chain.</summary>
    public int[][] Routes => field ??= ListRoutes();

    /// <summary>t = b + Σ c·t over later mediators: what one unit of each linear mediator does, by all ways. The others have 0.</summary>
    public double[] Reach => field ??= FollowChains();

    /// <summary>Why these mediators cannot be ordered; null if they can.</summary>
    public static string? OrderProblem(Model[] models) =>
        models.Length == 1 || models is [Model.Logistic, Model.Logistic]
        || (models.Length <= MostOrdered && Array.TrueForAll(models, model => model == Model.Linear))
            ? null
            : $"Ordered mediators must be all linear (at most {MostOrdered}) or two logistic ones, but these are "
                + $"{string.Join(", ", models).ToLowerInvariant()}.";

    /// <summary>Each mediator's aᵀw.</summary>
    public double[] Predictors(double[] w) => Array.ConvertAll(Mediators, mediator => mediator.Line.At(w));

    /// <summary>m(w), the mean of the outcome's linear predictor.</summary>
    public double Mean(double[] w)
    {
        var predictors = Predictors(w);
        return Direct.At(w) + VectorAlgebra.Dot(Reach, predictors) + DiscreteParts(predictors).Sum(part => part.Mean);
    }

    /// <summary>v(w), its variance.</summary>
    public double Variance(double[] predictors) => NormalVariance + DiscreteParts(predictors).Sum(part => part.Variance);

    /// <summary>The independent parts that the logistic and Poisson mediators add to the linear predictor.</summary>
    public IEnumerable<IDiscretePart> DiscreteParts(double[] predictors)
    {
        if (Mediators is [{ Model: Model.Logistic } first, { OnEarlier: [var onFirst] } second])
        {
            var without = FewValues.Binary(predictors[1], second.InOutcome);
            var with = FewValues.Binary(predictors[1] + onFirst, second.InOutcome);
            yield return FewValues.Binary(predictors[0], first.InOutcome).FollowedBy(without, with);
            yield break;
        }

        foreach (var (index, mediator) in Mediators.Index().Where(item => item.Item.Model != Model.Linear))
        {
            yield return mediator.Model == Model.Logistic
                ? FewValues.Binary(predictors[index], mediator.InOutcome)
                : new PoissonMultiple(Math.Exp(predictors[index]), mediator.InOutcome);
        }
    }

    /// <summary>One for each term of w. The totals are the slopes of <see cref="Mean"/> there.</summary>
    public Decomposition[] Decompose(double[] w)
    {
        var predictors = Predictors(w);
        var gains = Array.ConvertAll(Routes, route => GainAlong(route, predictors));
        double[] Via(int term) => [.. Routes.Zip(gains, (route, gain) => Mediators[route[0]].Line.Slopes[term] * gain)];

        return [.. Direct.Slopes.Select((direct, term) => new Decomposition(direct, Via(term)))];
    }

    private static double LogisticSlope(double logit) => Logistic.Of(logit) * Logistic.Of(-logit);

    // The change of the outcome's predictor along a route, for one unit of the first mediator's predictor.
    private double GainAlong(int[] route, double[] predictors)
    {
        var gain = SlopeOfMean(route[0], predictors) * Mediators[route[^1]].InOutcome;
        for (var step = 1; step < route.Length; step++)
        {
            var next = Mediators[route[step]];
            var link = next.OnEarlier[route[step - 1]];
            var predictor = predictors[route[step]];
            gain *= next.Model == Model.Linear ? link : Logistic.Of(predictor + link) - Logistic.Of(predictor);
        }

        return gain;
    }

    private double SlopeOfMean(int index, double[] predictors) => Mediators[index] switch
    {
        { Model: Model.Linear } => 1,
        { Model: Model.Poisson } => Math.Exp(predictors[index]),
        { OnEarlier: [var onFirst] } =>
            (Logistic.Of(predictors[0]) * LogisticSlope(predictors[1] + onFirst))
            + (Logistic.Of(-predictors[0]) * LogisticSlope(predictors[1])),
        _ => LogisticSlope(predictors[index]),
    };

    private int[][] ListRoutes()
    {
        List<int[]> routes = [.. Enumerable.Range(0, Mediators.Length).Select(mediator => new[] { mediator })];
        for (var shorter = 0; IsOrdered && shorter < routes.Count; shorter++)
        {
            for (var next = routes[shorter][^1] + 1; next < Mediators.Length; next++)
            {
                routes.Add([.. routes[shorter], next]);
            }
        }

        return [.. routes];
    }

    private double[] FollowChains()
    {
        var reach = Array.ConvertAll(Mediators, mediator => mediator.Model == Model.Linear ? mediator.InOutcome : 0);
        for (var later = Mediators.Length - 1; later > 0; later--)
        {
            var links = Mediators[later].OnEarlier;
            VectorAlgebra.AddMultiple(reach.AsSpan(0, links.Length), reach[later], links);
        }

        return reach;
    }
}
