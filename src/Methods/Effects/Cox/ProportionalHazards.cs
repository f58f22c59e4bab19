using NatHist.Core.Numerics;
using NatHist.Methods.Effects.Models;

namespace NatHist.Methods.Effects.Cox;

/// <summary>Score tests for adding x·g(t) to a Cox model (Grambsch and Therneau 1994).</summary>
internal static class ProportionalHazards
{
    public const string Name = "proportional";

    // Below this share of the information, what is left for the added terms is rounding.
    private const double LeastShare = 1e-10;

    /// <summary>One test for each term, and last that of all together. A statistic that the times cannot give is NaN.</summary>
    public static async Task<TestRow[]> Tests(CoxModel cox, string[] terms)
    {
        var fit = cox.Fit;
        var g = TimeScores(cox);
        var once = await cox.Likelihood.At(fit.Point, g);
        var twice = await cox.Likelihood.At(fit.Point, g.Times(g));

        // C = Σg²V − (ΣgV)(ΣV)⁻¹(ΣgV), in the basis of the fit.
        var information = InformationFactor.Of(fit.Information)!;
        var solved = Array.ConvertAll(once.Curvature!, row => information.Solve(row));
        double[] RowOf(double[] squares, double[] mixed) =>
            [.. squares.Zip(solved, (square, row) => square - VectorAlgebra.Dot(mixed, row))];
        double[][] variance = [.. twice.Curvature!.Zip(once.Curvature!, RowOf)];

        TestRow OfTerm(string term, int index)
        {
            var unit = new double[terms.Length];
            unit[index] = 1;
            var direction = fit.Basis.ToPoint(unit);
            var spread = Quadratic(variance, direction);
            var score = VectorAlgebra.Dot(direction, once.Gradient);
            var isKnown = spread > LeastShare * Quadratic(fit.Information, direction);
            return TestRow.OfChiSquare($"{Name}:{term}", isKnown ? score * score / spread : double.NaN, 1);
        }

        var factor = InformationFactor.Of(variance, LeastShare * fit.Information[0][0]);
        var overall = factor is null ? double.NaN : VectorAlgebra.Dot(once.Gradient, factor.Solve(once.Gradient));
        return [.. terms.Select(OfTerm), TestRow.OfChiSquare(Name, overall, terms.Length)];
    }

    private static double Quadratic(double[][] matrix, double[] vector) =>
        VectorAlgebra.Dot(vector, Array.ConvertAll(matrix, row => VectorAlgebra.Dot(row, vector)));

    // One less the pooled Kaplan-Meier estimate just before each event time, latest first.
    private static double[] TimeScores(CoxModel cox)
    {
        // With no coefficients, the sums of risks are counts of subjects.
        using var workspace = new Workspace();
        var counts = new RiskSums(cox.Rows with { Predictors = [] }, [], later: 0, workspace);
        var scores = new double[cox.Rows.RowCount];
        var survival = 1.0;
        for (var slot = scores.Length - 1; slot >= 0; slot--)
        {
            scores[slot] = 1 - survival;
            survival *= 1 - (counts.EventCounts[slot] / counts.AtRisk[slot]);
        }

        return scores;
    }
}
