using CsCheck;
using NatHist.Core.Optimisation;
using NatHist.Core.Randomness;
using NatHist.Methods.Diagnostic;
using NatHist.Methods.Diagnostic.Hidden;
using NatHist.Methods.Diagnostic.Incidence;
using NatHist.Methods.Diagnostic.Latent;
using NatHist.Methods.Diagnostic.Mixture;
using NatHist.Tests.Support;

namespace NatHist.Tests.Methods.Diagnostic.Hidden;

/// <summary>What must hold of every model, on random data with gaps.</summary>
public sealed class EmTests
{
    private const int Tests = 5;

    public static TheoryData<string> Models => ["classes", "pair", "common", "test", "incidence", "normal", "binomial", "poisson"];

    [Theory]
    [MemberData(nameof(Models))]
    public void LogLikelihood_NeverFalls(string name) => Gen.Int.Holds(
        seed =>
        {
            var (model, rows, start) = Problem(name, seed);
            var heights = new List<double>();

            var end = model.Climb(rows, start, iterations: 400, (_, height) => heights.Add(height), TestContext.Current.CancellationToken);

            double[] finite = [.. heights.Where(double.IsFinite)];
            Assert.All(finite.Zip(finite.Skip(1)), step => Assert.True(step.Second >= step.First - 1e-9, $"{step}"));
            Assert.True(!double.IsFinite(end.Value) || Math.Abs(end.Value - model.Expect(rows, end.Point)[^1]) < 1e-6);
        },
        cases: 6);

    [Theory]
    [MemberData(nameof(Models))]
    public void Score_IsTheSlopeOfTheLogLikelihood(string name)
    {
        var (model, rows, start) = Problem(name, seed: 1);
        var point = model.Maximise(start, model.Expect(rows, start))!;

        var score = model.Score(point, model.Expect(rows, point));

        Assert.Equal(model.Space.Freedom, model.Moves(point).Count());
        Assert.All(model.Moves(point), move =>
        {
            double At(double times) => model.Expect(rows, move.Apply([.. point], times))[^1];

            Assert.Equal((At(1) - At(-1)) / 2, move.Along(score), 1e-8);
        });
    }

    [Fact]
    public void Acceleration_ReachesTheTopOfPlainEm_InFewerSteps()
    {
        var (model, rows, start) = Problem("poisson", seed: 2);
        var plain = start;
        var steps = 0;
        for (var moved = 1.0; moved >= Em.Tolerance; steps++)
        {
            var next = model.Maximise(plain, model.Expect(rows, plain))!;
            moved = next.Zip(plain, (x, y) => Math.Abs(x - y)).Max();
            plain = next;
        }

        var end = new Em(model, 1_000).Run(start, point => model.StepFrom(point, model.Expect(rows, point)));

        Assert.Equal(plain, end.Point, (x, y) => Math.Abs(x - y) < 1e-6);
        Assert.InRange(end.Evaluations, 1, steps / 2);
    }

    [Fact]
    public async Task StartsSideBySide_EndWhereEachWouldAlone()
    {
        var (model, rows, _) = Problem("classes", seed: 3);
        double[][] starts = [.. Enumerable.Range(0, 5).Select(index => new SearchPlan(5, 500, 1).StartOf(model, rows, index))];
        EmStep Step(double[] point) => model.StepFrom(point, model.Expect(rows, point));

        var ends = await new Em(model, 500).Run(starts, points => Task.FromResult(Array.ConvertAll(points, Step)));

        Assert.Equal(starts.Select(start => new Em(model, 500).Run(start, Step).Point), ends.Select(end => end.Point));
    }

    private static (HiddenModel Model, Patterns Rows, double[] Start) Problem(string name, int seed)
    {
        var random = StreamKey.For(seed, name).StreamAt(0);
        double[] states = [.. Enumerable.Range(0, 150).Select(_ => random.Chance(0.4) ? 1.0 : 0)];
        double[] Column(Func<double, double> draw) => Array.ConvertAll(states, state => random.Chance(0.03) ? double.NaN : draw(state));

        int[] counts = [.. states.Select(state => random.Binomial(8, 0.15 * state))];
        var columns = name switch
        {
            "normal" => [.. Enumerable.Range(0, 3).Select(_ => Column(state => (2 * state) + random.Normal()))],
            "binomial" => BinomialMixture.Columns(counts, Array.ConvertAll(counts, count => count + 1 + random.Below(6))),
            "poisson" => ZeroPoissonMixture.Columns(counts),
            _ => Enumerable.Range(0, Tests).Select(_ => Column(state => random.Chance(0.2 + (0.5 * state)) ? 1 : 0)).ToArray(),
        };
        var rows = new Patterns(columns, Populations: [.. states.Select((_, row) => row % 2)]).Tally()!;
        var model = ModelNamed(name, new ClassShares(2, ["even", "odd"]));
        return (model, rows, model.Start(rows, random));
    }

    private static HiddenModel ModelNamed(string name, ClassShares shares)
    {
        DiscreteTest[] tests = [.. Enumerable.Range(0, Tests).Select(test => new DiscreteTest([$"t{test}"], [test], ["0", "1"], null))];
        DiscreteTest[] held = [tests[0] with { HeldSensitivity = 0.7 }, tests[1] with { HeldSpecificity = 0.8 }, .. tests[2..]];
        return name switch
        {
            "classes" => new LatentClassModel(shares with { Classes = 3 }, tests, [], Direction.Higher),
            "pair" => new LatentClassModel(shares, held, [new TestPair(1, 0), new TestPair(2, 4)], Direction.Higher),
            "common" => new RandomEffectModel(new LatentClassModel(shares, held, [], Direction.Higher), RandomEffect.Common),
            "test" => new RandomEffectModel(new LatentClassModel(shares, tests, [], Direction.Higher), RandomEffect.Test),
            "incidence" =>
                new IncidenceModel([.. tests.Select(test => test.Name)], [.. Enumerable.Repeat(double.NaN, Tests + 3)], true, false),
            "normal" => new NormalMixture(shares, [.. Enumerable.Repeat(new Marker("x", 0, 1, default), 3)], Direction.Higher),
            "binomial" => new BinomialMixture(shares, Direction.Higher),
            _ => new ZeroPoissonMixture(shares, "y"),
        };
    }
}
