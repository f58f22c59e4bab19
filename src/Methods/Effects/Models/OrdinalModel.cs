using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Optimisation;
using NatHist.Core.Regression;

namespace NatHist.Methods.Effects.Models;

/// <summary>Proportional odds, as logit P(Y &gt; level j) = αⱼ + η. The intercepts αⱼ are thus minus the cuts.</summary>
internal static class OrdinalModel
{
    /// <param name="rows">With weights. The response is a level from 0, and every level up to the highest occurs.</param>
    public static async Task<RegressionFit> Fit(GlmRows rows, ICompute compute)
    {
        var basis = DesignBasis.Of(rows.Predictors, rows.Weights!);
        var shards = await compute.Shard(rows with { Predictors = basis.Apply(rows.Predictors) });
        var totals = new double[(int)rows.Response.Max() + 1];
        for (var row = 0; row < rows.RowCount; row++)
        {
            totals[(int)rows.Response[row]] += rows.Weights![row];
        }

        var logits = Enumerable.Range(1, totals.Length - 1).Select(above => Math.Log(totals[above..].Sum() / totals[..above].Sum()));
        double[] start = [.. logits, .. new double[basis.Rank]];
        return new RegressionFit(basis, await NewtonSearch.RunAsync(start, point => shards.Reduce(new OrdinalPass(point))));
    }
}

/// <summary>The log-likelihood, score and observed information.</summary>
/// <param name="Point">The intercepts, and then the slopes.</param>
[GenerateSerializer, Immutable]
internal sealed record OrdinalPass(double[] Point) : IShardWork<GlmRows, Evaluation>
{
    // With u and v the logits of reaching and of passing a level, its chance is expit(u)·expit(−v)·(1 − e^(v − u)).
    public Evaluation Map(GlmRows shard, CancellationToken cancellation)
    {
        var cuts = Point.Length - shard.Predictors.Length;
        var linear = new LinearFit(0, Point[cuts..]).SlopeTerms(shard.Predictors, shard.RowCount);
        var score = new double[Point.Length];
        var information = Columns.Zeros(Point.Length, Point.Length);
        var curvatures = new double[shard.RowCount];
        var levelTotals = new double[cuts + 1];
        var logLikelihood = 0.0;

        // The factor expit(sign·(α + η)), which is that of a binary logistic model.
        void AddFactor(int row, int cut, int sign)
        {
            var weight = shard.Weights![row];
            var logit = sign * (Point[cut] + linear[row]);
            var slope = weight * sign * Logistic.Of(-logit);
            var curvature = weight * Logistic.Of(logit) * Logistic.Of(-logit);
            logLikelihood += weight * (Math.Min(logit, 0) + Math.Log(Logistic.Of(Math.Abs(logit))));
            score[cut] += slope;
            information[cut][cut] += curvature;
            curvatures[row] += curvature;
            for (var term = cuts; term < Point.Length; term++)
            {
                var value = shard.Predictors[term - cuts][row];
                score[term] += slope * value;
                information[cut][term] = information[term][cut] += curvature * value;
            }
        }

        for (var row = 0; row < shard.RowCount; row++)
        {
            var level = (int)shard.Response[row];
            levelTotals[level] += shard.Weights![row];
            if (level > 0)
            {
                AddFactor(row, level - 1, sign: 1);
            }

            if (level < cuts)
            {
                AddFactor(row, level, sign: -1);
            }
        }

        Columns.AddProducts(information, 1, [.. shard.Predictors], curvatures);
        return new Evaluation(logLikelihood + AddGaps(levelTotals, score, information), score, information);
    }

    public Evaluation Merge(Evaluation earlier, Evaluation later) => earlier.Plus(later);

    // The last factor depends on the gap u − v alone. Cuts out of order make its logarithm NaN, and the step is halved.
    private double AddGaps(double[] levelTotals, double[] score, double[][] information)
    {
        var logLikelihood = 0.0;
        for (var level = 1; level < levelTotals.Length - 1; level++)
        {
            var gap = Point[level - 1] - Point[level];
            var inverse = 1 / Exponentials.MinusOne(gap);
            var curvature = levelTotals[level] * inverse * (1 + inverse);
            logLikelihood += levelTotals[level] * Math.Log(-Exponentials.MinusOne(-gap));
            score[level - 1] += levelTotals[level] * inverse;
            score[level] -= levelTotals[level] * inverse;
            information[level - 1][level - 1] += curvature;
            information[level][level] += curvature;
            information[level - 1][level] = information[level][level - 1] = -curvature;
        }

        return logLikelihood;
    }
}
