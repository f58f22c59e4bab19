using System.Numerics;
using System.Runtime.CompilerServices;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Core.Text;
using NatHist.Methods.Diagnostic.Hidden;

namespace NatHist.Methods.Diagnostic.Latent;

internal enum RandomEffect
{
    Common,
    Test,
}

/// <summary>
/// Binary tests that depend on one another through each subject's severity (Qu et al. 1996). A point is that of the model without
/// the effect, whose chances are now the marginal ones, followed by each class's loadings.
/// </summary>
[GenerateSerializer, Immutable]
internal sealed record RandomEffectModel(LatentClassModel Marginal, RandomEffect Effect) : DiscreteModel
{
    public const string LoadingTerm = "loading";

    // Above this a test is nearly a step in the severity, and its loading is on its way to infinity.
    private const double DivergentLoading = 5;
    private const double HighestLoading = ProbitStep.HighestLoading;
    private const double FirstLoading = 0.5;

    // The probit that stands for a chance of exactly 0 or 1.
    private const double Certain = 37;
    private const int Nodes = ProbitNodes.Count;

    public override int Classes => Marginal.Classes;

    public override double RowCost => 30.0 * Classes * (Tests.Length + 3);

    public override double StepCost => 4_000.0 * Classes * Tests.Length;

    public override string FailureOfEveryStart => Marginal.FailureOfEveryStart;

    private DiscreteTest[] Tests => Marginal.Tests;

    private IEnumerable<int> AllTests => Enumerable.Range(0, Tests.Length);

    private int LoadingsOfAClass => Effect == RandomEffect.Common ? 1 : Tests.Length;

    private IEnumerable<int> Loadings => Enumerable.Range(Space.Probabilities, Classes * LoadingsOfAClass);

    public override int LevelsOf(int column) => 2;

    public int LoadingIndex(int latent, int test) =>
        Space.Probabilities + (latent * LoadingsOfAClass) + (Effect == RandomEffect.Common ? 0 : test);

    /// <summary>The probit of a test's marginal chance of a positive result.</summary>
    public double ProbitOf(double[] point, int latent, int test)
    {
        var negative = point[Marginal.FirstCell(latent, test)];
        var positive = point[Marginal.FirstCell(latent, test) + 1];
        return Math.Clamp(positive < negative ? StandardNormal.Quantile(positive) : -StandardNormal.Quantile(negative), -Certain, Certain);
    }

    public override HiddenModel? WithOneClass() => Marginal.WithOneClass() is { } one ? new RandomEffectModel(one, Effect) : null;

    public override double[] Start(Patterns rows, RandomStream random) =>
        [.. Marginal.Start(rows, random), .. Loadings.Select(_ => FirstLoading)];

    public override double[] InteriorPoint(RandomStream random) =>
        [.. Marginal.InteriorPoint(random), .. Loadings.Select(_ => FirstLoading + random.Uniform())];

    public override double[] Expect(Patterns rows, double[] point, RowFits? fits = null)
    {
        var sums = new double[CountsIndex(Classes, 0) + 1];
        var memberships = new Memberships(Marginal.Shares, rows, point, sums, fits);
        ProbitNodes[][] tests = [.. Enumerable.Range(0, Classes).Select(latent => NodesOf(point, latent, AllTests))];
        var posteriors = new double[Classes * memberships.Capacity * Nodes];
        Span<double> PosteriorOf(int latent, int row) => posteriors.AsSpan(((latent * memberships.Capacity) + row) * Nodes, Nodes);

        foreach (var block in memberships.Blocks)
        {
            memberships.Begin(block);
            for (var latent = 0; latent < Classes; latent++)
            {
                for (var row = 0; row < block.Count; row++)
                {
                    memberships[latent][row] += Integrate(rows, block.Start + row, tests[latent], PosteriorOf(latent, row));
                }
            }

            memberships.Weigh();
            for (var latent = 0; latent < Classes; latent++)
            {
                for (var row = 0; row < block.Count; row++)
                {
                    AddCounts(rows, block.Start + row, latent, memberships[latent][row], PosteriorOf(latent, row), sums);
                }
            }
        }

        return sums;
    }

    // The tests' cells have no counts of their own, so the first line changes only the shares.
    public override double[] Maximise(double[] point, double[] sums)
    {
        var next = Space.Maximise(point, sums);
        for (var latent = 0; latent < Classes; latent++)
        {
            foreach (var group in AllTests.Chunk(Tests.Length / LoadingsOfAClass))
            {
                Improve(next, latent, group, sums);
            }
        }

        return next;
    }

    public override double[] Score(double[] point, double[] sums)
    {
        var score = Space.Score(point, sums);
        for (var latent = 0; latent < Classes; latent++)
        {
            foreach (var (test, nodes) in NodesOf(point, latent, AllTests).Index())
            {
                var slopes = nodes.Slopes(CountsOf(sums, latent, test));
                score[Marginal.FirstCell(latent, test) + 1] = slopes.Probit / StandardNormal.Density(nodes.Probit);
                score[LoadingIndex(latent, test)] += slopes.Loading;
            }
        }

        return score;
    }

    public override double[] Admit(double[] leap, double[] plain)
    {
        foreach (var index in Loadings)
        {
            leap[index] = Math.Clamp(leap[index], -HighestLoading, HighestLoading);
        }

        return Space.Admit(leap, plain);
    }

    public override IEnumerable<Move> Moves(double[] point) => Space.Moves(point).Concat(
        from latent in Enumerable.Range(0, Classes)
        from index in AllTests.Where(test => IsUncertain(point, latent, test))
            .Select(test => LoadingIndex(latent, test)).Distinct()
        select new Move([index], [Move.Size])
        {
            Reach = new Interval(Math.Min(0, -HighestLoading - point[index]), Math.Max(0, HighestLoading - point[index])),
            IsOnBoundary = Math.Abs(point[index]) > DivergentLoading,
        });

    public override bool IsOrdered(double[] point) => Marginal.IsOrdered(point);

    public override bool Allows(double[] point) => Marginal.Allows(point);

    // The severity and its negative fit alike.
    public override double[] Arranged(double[] point)
    {
        var arranged = Marginal.HasHeldTerms
            ? [.. point]
            : Marginal.Shares.Sorted(point, latent => Marginal.Severity(point, latent), Marginal.CellsOfAClass, LoadingsOfAClass);
        foreach (var own in Loadings.Chunk(LoadingsOfAClass).Where(own => own.Sum(index => arranged[index]) < 0))
        {
            Array.ForEach(own, index => arranged[index] = -arranged[index]);
        }

        return arranged;
    }

    public override double[] Reported(double[] point) => Marginal.Shares.Blanked(point, Marginal.CellsOfAClass, LoadingsOfAClass);

    public override IEnumerable<TermEstimate> Terms(double[] point) => Marginal.Terms(point).Concat(LoadingTerms(point));

    public override IEnumerable<string> Warnings(double[] point)
    {
        string[] divergent = [.. LoadingTerms(point).Where(term => Math.Abs(term.Estimate) > DivergentLoading).Select(term => term.Label)];
        var remedy = Effect == RandomEffect.Test ? "Try --random-effect common." : "Try more classes in place of the random effect.";
        return divergent.Length == 0 ? Marginal.Warnings(point) : Marginal.Warnings(point).Append(
            $"Above {DivergentLoading}, and so on the boundary at infinity, with no analytic error: {Names.List(divergent)}. {remedy}");
    }

    protected override ParameterSpace LayOut() => new(Marginal.Space.Simplices, Classes * LoadingsOfAClass);

    private IEnumerable<TermEstimate> LoadingTerms(double[] point) =>
        from latent in Enumerable.Range(0, Classes)
        from test in Enumerable.Range(0, LoadingsOfAClass)
        let range = Effect == RandomEffect.Test ? Interval.All : Interval.Positive
        select new TermEstimate(LoadingTerm, point[LoadingIndex(latent, test)], range)
        {
            Variable = Effect == RandomEffect.Test ? Tests[test].Name : null,
            Class = latent + 1,
        };

    // A test that is always or never positive in a class says nothing of the loading.
    private bool IsUncertain(double[] point, int latent, int test) =>
        Math.Min(Marginal.Chance(point, latent, test, 0), Marginal.Chance(point, latent, test, 1)) >= ParameterSpace.Boundary;

    private ProbitNodes[] NodesOf(double[] point, int latent, IEnumerable<int> tests) =>
        [.. tests.Select(test => new ProbitNodes(ProbitOf(point, latent, test), point[LoadingIndex(latent, test)]))];

    private int CountsIndex(int latent, int test) => Space.Size + (((latent * Tests.Length) + test) * 2 * Nodes);

    private ArraySegment<double> CountsOf(double[] sums, int latent, int test) => new(sums, CountsIndex(latent, test), 2 * Nodes);

    // The log-chance of a row in a class. It leaves the posterior probability of each node.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Integrate(Patterns rows, int row, ProbitNodes[] tests, Span<double> posterior)
    {
        posterior.Clear();
        for (var test = 0; test < tests.Length; test++)
        {
            foreach (var column in Tests[test].Columns)
            {
                if (rows.Has(column, row))
                {
                    VectorAlgebra.AddMultiple(posterior, 1, tests[test].LogChances((int)rows.Columns[column][row]));
                }
            }
        }

        var largest = double.NegativeInfinity;
        foreach (var value in posterior)
        {
            largest = double.MaxNative(largest, value);
        }

        var lanes = Memberships.Lanes(posterior);
        var weights = Memberships.Lanes(ProbitNodes.Weights);
        for (var i = 0; i < lanes.Length; i++)
        {
            lanes[i] = weights[i] * VectorMath.Exp(lanes[i] - new Vector<double>(largest));
        }

        var total = Memberships.Sum(posterior);
        for (var i = 0; i < lanes.Length; i++)
        {
            lanes[i] *= 1 / total;
        }

        return largest + Math.Log(total);
    }

    private void AddCounts(Patterns rows, int row, int latent, double subjects, ReadOnlySpan<double> posterior, double[] sums)
    {
        for (var test = 0; test < Tests.Length; test++)
        {
            foreach (var column in Tests[test].Columns)
            {
                if (rows.Has(column, row))
                {
                    var counts = CountsOf(sums, latent, test).AsSpan((int)rows.Columns[column][row] * Nodes, Nodes);
                    VectorAlgebra.AddMultiple(counts, subjects, posterior);
                }
            }
        }
    }

    private void Improve(double[] point, int latent, int[] group, double[] sums)
    {
        var now = NodesOf(point, latent, group);
        var next = ProbitStep.From(
            now,
            Array.ConvertAll(group, test => CountsOf(sums, latent, test)),
            Array.ConvertAll(group, test => double.IsFinite(Tests[test].HeldPositive(latent))));
        point[LoadingIndex(latent, group[0])] = next[0].Loading;
        foreach (var i in Enumerable.Range(0, group.Length).Where(i => next[i].Probit != now[i].Probit))
        {
            point[Marginal.FirstCell(latent, group[i])] = StandardNormal.Cdf(-next[i].Probit);
            point[Marginal.FirstCell(latent, group[i]) + 1] = StandardNormal.Cdf(next[i].Probit);
        }
    }
}
