using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Methods.Diagnostic.Hidden;
using NatHist.Methods.Diagnostic.Latent;
using static NatHist.Methods.Diagnostic.Hidden.ClassShares;

namespace NatHist.Methods.Diagnostic.Incidence;

/// <summary>
/// A hidden Markov chain of health and disease, seen through one fallible test. A point is a list of chances, each as a no and a
/// yes: disease at each visit (at the first, the prevalence), remission, and a right result if diseased and if healthy.
/// </summary>
/// <param name="Held">For each of those chances, its value or NaN.</param>
/// <param name="EqualErrors">One chance of a right result serves both states.</param>
[GenerateSerializer, Immutable]
internal sealed record IncidenceModel(string[] Visits, double[] Held, bool HasRemission, bool EqualErrors) : DiscreteModel
{
    public const string IncidenceTerm = "incidence";
    public const string RemissionTerm = "remission";

    private const int States = 2;

    public override int Classes => States;

    public override double RowCost => 40.0 * Visits.Length;

    public override string FailureOfEveryStart =>
        "Every start ended with a test no better than chance. Check the codes of the results, or hold the accuracy with --fix.";

    private int Remission => Visits.Length;

    private int Sensitivity => Visits.Length + 1;

    private int Specificity => EqualErrors ? Sensitivity : Sensitivity + 1;

    public override int LevelsOf(int column) => 2;

    /// <summary>The tests start better than chance, as a maximum must be.</summary>
    public override double[] Start(Patterns rows, RandomStream random)
    {
        var point = Space.Draw(random);
        foreach (var chance in new[] { Sensitivity, Specificity }.Where(chance => double.IsNaN(Held[chance])))
        {
            point.AsSpan(Cell(chance, false), 2).Sort();
        }

        return point;
    }

    public override bool Allows(double[] point) => point[Cell(Sensitivity, true)] > point[Cell(Specificity, false)];

    /// <summary>The true prevalence at each visit.</summary>
    public double[] Prevalences(double[] point)
    {
        var diseased = 0.0;
        double After(int visit) =>
            ((1 - diseased) * point[Step(visit, Healthy, Diseased)]) + (diseased * point[Step(visit, Diseased, Diseased)]);

        return [.. Visits.Select((_, visit) => diseased = After(visit))];
    }

    public double PositiveShare(double[] point, double prevalence) =>
        (prevalence * point[Reading(Diseased, 1)]) + ((1 - prevalence) * point[Reading(Healthy, 1)]);

    /// <summary>The forward and backward passes of Baum and Welch. Everyone is healthy before the first visit.</summary>
    public override double[] Expect(Patterns rows, double[] point, RowFits? fits = null)
    {
        var sums = new double[Space.Size + 1];

        // The chance of each state before each visit, given the results until then, and that of each result given the earlier ones.
        var before = new double[Visits.Length + 1, States];
        var surprises = new double[Visits.Length];
        before[0, Healthy] = 1;
        for (var row = 0; row < rows.RowCount; row++)
        {
            var logChance = Forward(rows, row, point, before, surprises);
            Backward(rows, row, point, before, surprises, sums);
            sums[^1] += rows.CountOf(row) * logChance;
            fits?.LogChances[row] = logChance;
        }

        return sums;
    }

    public override IEnumerable<TermEstimate> Terms(double[] point)
    {
        TermEstimate Term(string name, int chance) =>
            new(name, point[Cell(chance, true)], Interval.Unit) { IsHeld = !double.IsNaN(Held[chance]) };

        yield return Term(PrevalenceTerm, 0);
        for (var visit = 1; visit < Visits.Length; visit++)
        {
            yield return Term(IncidenceTerm, visit) with { Variable = Visits[visit] };
        }

        if (HasRemission)
        {
            yield return Term(RemissionTerm, Remission);
        }

        yield return Term(DiscreteTest.Sensitivity, Sensitivity);
        yield return Term(DiscreteTest.Specificity, Specificity);
    }

    protected override ParameterSpace LayOut() => new([.. Held.SelectMany((held, chance) => Simplex.Binary(Cell(chance, false), held))]);

    private static int Cell(int chance, bool happens) => (2 * chance) + (happens ? 1 : 0);

    private int Step(int visit, int from, int to) => Cell(from == Healthy ? visit : Remission, to != from);

    private int Reading(int state, double result) => Cell(state == Diseased ? Sensitivity : Specificity, result == state);

    private double ChanceOf(double result, int state, double[] point) => double.IsNaN(result) ? 1 : point[Reading(state, result)];

    private double Forward(Patterns rows, int row, double[] point, double[,] before, double[] surprises)
    {
        var logChance = 0.0;
        for (var visit = 0; visit < Visits.Length; visit++)
        {
            double Joint(int to) => ChanceOf(rows.Columns[visit][row], to, point) *
                ((before[visit, Healthy] * point[Step(visit, Healthy, to)]) + (before[visit, Diseased] * point[Step(visit, Diseased, to)]));

            var healthy = Joint(Healthy);
            var diseased = Joint(Diseased);
            surprises[visit] = healthy + diseased;
            before[visit + 1, Healthy] = healthy / surprises[visit];
            before[visit + 1, Diseased] = diseased / surprises[visit];
            logChance += Math.Log(surprises[visit]);
        }

        return logChance;
    }

    private void Backward(Patterns rows, int row, double[] point, double[,] before, double[] surprises, double[] counts)
    {
        // For each state, the chance of the later results, on the scale of the forward pass.
        Span<double> later = [1, 1];
        Span<double> earlier = [0, 0];
        for (var visit = Visits.Length - 1; visit >= 0; visit--)
        {
            var result = rows.Columns[visit][row];
            earlier.Clear();
            for (var from = 0; from < States; from++)
            {
                for (var to = 0; to < States; to++)
                {
                    var onward = point[Step(visit, from, to)] * ChanceOf(result, to, point) * later[to] / surprises[visit];
                    var subjects = rows.CountOf(row) * before[visit, from] * onward;
                    earlier[from] += onward;
                    counts[Step(visit, from, to)] += subjects;
                    if (!double.IsNaN(result))
                    {
                        counts[Reading(to, result)] += subjects;
                    }
                }
            }

            earlier.CopyTo(later);
        }
    }
}
