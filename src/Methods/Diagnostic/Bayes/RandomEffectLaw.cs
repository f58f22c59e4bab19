using System.Numerics;
using System.Runtime.CompilerServices;
using NatHist.Core.Numerics;
using NatHist.Methods.Diagnostic.Hidden;
using NatHist.Methods.Diagnostic.Latent;

namespace NatHist.Methods.Diagnostic.Bayes;

/// <summary>Binary tests that share a random effect. The state is each one's marginal chance of a positive, and then the loading.</summary>
internal sealed class RandomEffectLaw(RandomEffectModel model, int latent, BetaPrior[] priors, Patterns results)
    : ClassLaw(results.RowCount)
{
    // The middle 40 of the rule's 60 nodes. The others weigh 10⁻¹⁶ together, which no posterior can feel.
    private static readonly double[] Nodes = ProbitNodes.Nodes[10..50];
    private static readonly double[] Weights = ProbitNodes.Weights[10..50];

    // A slice step changes one test, so the others' chances are kept.
    private readonly TestAtNodes[] _tests = Array.ConvertAll(priors, _ => new TestAtNodes());
    private readonly double[] _product = new double[Nodes.Length];

    /// <summary>The covariance and correlation that the effect gives each two tests, in each class.</summary>
    public static IEnumerable<TermEstimate> Dependence(RandomEffectModel model, double[] point)
    {
        var tests = Enumerable.Range(0, model.Marginal.Tests.Length);
        for (var latent = 0; latent < model.Classes; latent++)
        {
            var loading = point[model.LoadingIndex(latent, 0)];
            double[][] positives =
                [.. tests.Select(test => Positives(model.ProbitOf(point, latent, test), loading, new double[Nodes.Length]))];
            var weighted = new double[Nodes.Length];
            foreach (var first in tests)
            {
                VectorAlgebra.Multiply(Weights, positives[first], weighted);
                foreach (var second in tests.Skip(first + 1))
                {
                    var both = VectorAlgebra.Dot(weighted, positives[second]);
                    foreach (var term in TestTerms.Dependence(model.Marginal, point, new TestPair(first, second), latent, both))
                    {
                        yield return term;
                    }
                }
            }
        }
    }

    public override double[] Centre() => [.. priors.Select(prior => prior.LogitOfMean), Math.Sqrt(2 / Math.PI)];

    public override double Evaluate(double[] state, double[] logChances)
    {
        var loading = state[^1];
        if (loading < 0)
        {
            return double.NegativeInfinity;
        }

        var logPrior = -loading * loading / 2;
        for (var test = 0; test < _tests.Length; test++)
        {
            _tests[test].MoveTo(state[test], loading);
            logPrior += priors[test].LogDensity(_tests[test].Marginal);
        }

        for (var result = 0; result < logChances.Length; result++)
        {
            var product = Weights;
            for (var test = 0; test < _tests.Length; test++)
            {
                if (results.Has(test, result))
                {
                    var chances = results.Columns[test][result] == 1 ? _tests[test].Positive : _tests[test].Negative;
                    VectorAlgebra.Multiply(product, chances, _product);
                    product = _product;
                }
            }

            logChances[result] = Math.Log(Memberships.Sum(product));
        }

        return logPrior;
    }

    public override void Write(double[] state, double[] point)
    {
        point[model.LoadingIndex(latent, 0)] = state[^1];
        for (var test = 0; test < _tests.Length; test++)
        {
            point[model.Marginal.FirstCell(latent, test)] = Logistic.Of(-state[test]);
            point[model.Marginal.FirstCell(latent, test) + 1] = Logistic.Of(state[test]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Positives(double probit, double loading, double[] chances)
    {
        var nodes = Memberships.Lanes(Nodes);
        var lanes = Memberships.Lanes(chances);
        var intercept = new Vector<double>(probit * Math.Sqrt(1 + (loading * loading)));
        for (var i = 0; i < lanes.Length; i++)
        {
            lanes[i] = VectorMath.Cdf(intercept + (nodes[i] * loading));
        }

        return chances;
    }

    private sealed class TestAtNodes
    {
        private double _logit = double.NaN;
        private double _loading;

        public LogChance Marginal { get; private set; }

        public double[] Positive { get; } = new double[Nodes.Length];

        public double[] Negative { get; } = new double[Nodes.Length];

        // The rarer result is computed, and the other is its complement.
        public void MoveTo(double logit, double loading)
        {
            if (logit == _logit && loading == _loading)
            {
                return;
            }

            (_logit, _loading) = (logit, loading);
            Marginal = LogChance.Of(logit);
            var (rare, common) = logit < 0 ? (Positive, Negative) : (Negative, Positive);
            Positives(StandardNormal.Quantile(Math.Max(Logistic.Of(-Math.Abs(logit)), 1e-250)), logit < 0 ? loading : -loading, rare);
            common.AsSpan().Fill(1);
            VectorAlgebra.AddMultiple(common, -1, rare);
        }
    }
}
