using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Methods.Effects.Averaging;
using NatHist.Methods.Effects.Models;

namespace NatHist.Tests.Methods.Effects;

public sealed class AveragingTests
{
    private const int Draws = 40_000;

    private static readonly double[] Point = [0.7, -0.4];

    private static readonly Model[][] Unordered =
        [[Model.Linear, Model.Logistic, Model.Poisson], [Model.Poisson, Model.Poisson, Model.Poisson]];
    private static readonly Model[][] Ordered = [[Model.Logistic, Model.Logistic], [Model.Linear, Model.Linear, Model.Linear]];

    [Fact]
    public void Exact_AgreesWithSimulatingTheMediators()
    {
        foreach (var (seed, model) in Models().Index())
        {
            var random = StreamKey.For(seed, "brute force").StreamAt(0);
            double[] linear = [.. Enumerable.Range(0, Draws).Select(_ => Simulate(model, random))];
            void AssertMean(double exact, Func<double, double> function)
            {
                var simulated = Moments.Of(Array.ConvertAll(linear, eta => function(eta)));
                Assert.Equal(simulated.Mean, exact, 4.5 * simulated.StandardDeviation / Math.Sqrt(Draws));
            }

            var mean = model.Mean(Point);
            AssertMean(mean, eta => eta);
            AssertMean(model.Variance(model.Predictors(Point)), eta => (eta - mean) * (eta - mean));
            var mixed = new ExactFrailty(model, Point).Mix(0.8 * Math.Exp(mean));
            AssertMean(Math.Exp(-mixed.Cumulative), eta => Math.Exp(-0.8 * Math.Exp(eta)));
            foreach (var outcome in new[] { Model.Logistic, Model.Probit, Model.Poisson })
            {
                AssertMean(outcome.Family().Mean((model with { Outcome = outcome }).Marginal(Method.Exact, Point)), outcome.Family().Mean);
            }
        }
    }

    [Fact]
    public void Tangent_IsTheSlopeOfTheMarginalPredictor()
    {
        Model[] outcomes = [Model.Linear, Model.Logistic, Model.Probit, Model.Poisson];
        foreach (var model in Models().SelectMany(model => outcomes.Select(outcome => model with { Outcome = outcome })))
        {
            double[] totals = [.. model.Decompose(Point).Select(part => part.Total)];
            foreach (var method in model.Methods())
            {
                double Moved(double by) => model.Marginal(method, [Point[0] + by, Point[1]]);
                var slope = (Moved(1e-5) - Moved(-1e-5)) / 2e-5;
                var tangent = model.Tangent(method, Point, totals);

                Assert.Equal(slope, tangent.Slopes[0], 1e-7);
                Assert.Equal(model.Marginal(method, Point), tangent.At(Point), 1e-12);
            }
        }
    }

    [Theory]
    [InlineData(0.01, 1)]
    [InlineData(1, -30)]
    [InlineData(5, 60)]
    [InlineData(20, 3)]
    [InlineData(20, -150)]
    public void Exact_HasTenDigits_ForWideLawsAndFarTails(double spread, double mean)
    {
        var mediator = new MediatorEquation(Model.Linear, new(0, []), [], 1);
        var model = new PathModel(Model.Logistic, new(mean, []), [mediator]) { NormalVariance = spread * spread };
        double MeanOf(Func<double, double> function) => Quadrature.Integrate(
            z => function(spread * z) * StandardNormal.Density(z), new Interval(-38, 38), new Interval(-38, 38).Grid(400), 1e-13);

        var logit = Math.Log(MeanOf(error => Logistic.Of(mean + error)) / MeanOf(error => Logistic.Of(-mean - error)));
        var survival = MeanOf(error => Math.Exp(-3 * Math.Exp(error)));
        var density = MeanOf(error => Math.Exp(error - (3 * Math.Exp(error))));
        var mixed = new ExactFrailty(model, []).Mix(3);

        Cohort.AssertClose(
            [logit, -Math.Log(survival), density / survival], [model.Marginal(Method.Exact, []), mixed.Cumulative, mixed.Slope], 1e-10);
    }

    [Fact]
    public void Exact_OverThirtyBinaryMediators_IsTheBinomialSum()
    {
        var mediator = new MediatorEquation(Model.Logistic, new(-1, []), [], 0.37);
        var model = new PathModel(Model.Logistic, new(-4, []), [.. Enumerable.Repeat(mediator, 30)]);

        var mean = Enumerable.Range(0, 31)
            .Sum(k => MathNet.Numerics.Distributions.Binomial.PMF(Logistic.Of(-1), 30, k) * Logistic.Of(-4 + (0.37 * k)));

        Assert.Equal(mean, Logistic.Of(model.Marginal(Method.Exact, [])), 1e-11);
    }

    [Fact]
    public void Exact_OverAPoissonCount_IsSmoothWhereItsMethodChanges()
    {
        double At(double rate) =>
            new PathModel(Model.Logistic, new(1 - (0.001 * rate), []), [new(Model.Poisson, new(Math.Log(rate), []), [], 0.001)])
                .Marginal(Method.Exact, []);

        Assert.Equal(At(999_999.9), At(1_000_000.1), 2e-7);
    }

    [Fact]
    public void GammaFrailty_MatchesTheVariance_AndVanishesWithIt()
    {
        // trigamma(1) = π²/6, and digamma(1) is minus Euler's constant.
        var gamma = GammaFrailty.Matching(Math.PI * Math.PI / 6);

        Cohort.AssertClose([1, Math.Exp(-0.57721566490153286)], [gamma.Shape, gamma.Rate], 1e-12);
        Assert.Equal(2, GammaFrailty.Matching(1e-18).Mix(2).Cumulative, 1e-12);
        Assert.Equal(new MixedHazard(2, 1), GammaFrailty.Matching(0).Mix(2));
        Assert.Equal(new MixedHazard(2, 1), GammaFrailty.Small(0).Mix(2));
    }

    // Each linear mediator has an error of variance 1.
    private static IEnumerable<PathModel> Models() =>
        from seed in Enumerable.Range(0, 3)
        from kinds in Unordered.Concat(Ordered)
        let model = RandomModel(StreamKey.For(seed, "model").StreamAt(kinds.Length), kinds, Ordered.Contains(kinds))
        select model with { NormalVariance = VectorAlgebra.Dot(model.Reach, model.Reach) };

    private static PathModel RandomModel(RandomStream random, Model[] kinds, bool isOrdered)
    {
        double[] Coefficients(int count) => [.. Enumerable.Range(0, count).Select(_ => (1.4 * random.Uniform()) - 0.7)];
        LinearFit Line() => new(Coefficients(1)[0], Coefficients(Point.Length));

        return new PathModel(
            Model.Linear,
            Line(),
            [.. kinds.Select((kind, j) => new MediatorEquation(kind, Line(), Coefficients(isOrdered ? j : 0), Coefficients(1)[0]))]);
    }

    private static double Simulate(PathModel model, RandomStream random)
    {
        var values = new double[model.Mediators.Length];
        var linear = model.Direct.At(Point);
        foreach (var (index, mediator) in model.Mediators.Index())
        {
            var predictor = mediator.Line.At(Point) + VectorAlgebra.Dot(mediator.OnEarlier, values);
            values[index] = mediator.Model switch
            {
                Model.Linear => predictor + random.Normal(),
                Model.Logistic => random.Chance(Logistic.Of(predictor)) ? 1 : 0,
                _ => random.Binomial(1_000_000, Math.Exp(predictor) / 1_000_000),
            };
            linear += mediator.InOutcome * values[index];
        }

        return linear;
    }
}
