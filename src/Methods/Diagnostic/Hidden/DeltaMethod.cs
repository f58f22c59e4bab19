using NatHist.Core.Numerics;
using NatHist.Core.Optimisation;

namespace NatHist.Methods.Diagnostic.Hidden;

/// <summary>A term with its standard error, which is NaN if the term is held or on a boundary, or the information singular.</summary>
internal sealed record FittedTerm(TermEstimate Term, double StdError)
{
    public double Estimate => Term.Estimate;

    public bool IsOnBoundary => IsProbability && !Term.IsHeld && Math.Min(Estimate, 1 - Estimate) < ParameterSpace.Boundary;

    private bool IsProbability => Term.Range == Interval.Unit;

    /// <summary>On the logit scale for a probability.</summary>
    public Interval Limits(double level)
    {
        if (!IsProbability)
        {
            return Term.WithError(StdError, level).Limits;
        }

        var logit = Math.Log(Estimate / (1 - Estimate));
        var margin = StandardNormal.CriticalValue(level) * StdError / (Estimate * (1 - Estimate));
        return new Interval(Logistic.Of(logit - margin), Logistic.Of(logit + margin));
    }

    public TermEstimate ToRow(double level) => Term with { StdError = StdError, Limits = Limits(level) };
}

internal sealed record FittedTerms(FittedTerm[] Terms, bool IsSingular);

/// <summary>Errors from the observed information, found by differences of the exact score. What is on a boundary stays there.</summary>
internal sealed class DeltaMethod(HiddenModel model, double[] point)
{
    // Each move is scaled to this curvature, so that a direction with a millionth of it counts as flat.
    private const double Curvature = 1e6 * Information.Flat;

    private readonly Move[] _moves = [.. model.Moves(model.Reported(point)).Where(move => !move.IsOnBoundary)];

    /// <summary>The points at which E steps are needed: each move, back and forth.</summary>
    public double[][] Probes => field ??= [.. _moves.SelectMany(move => new[] { move.Apply([.. point], -1), move.Apply([.. point], 1) })];

    public FittedTerms Errors(Patterns rows) => Errors(Array.ConvertAll(Probes, probe => model.Expect(rows, probe)));

    /// <param name="sums">Those of the E step at each probe.</param>
    public FittedTerms Errors(double[][] sums)
    {
        var slopes = Differences([.. Probes.Zip(sums, model.Score).Select(score => Array.ConvertAll(_moves, move => -move.Along(score)))]);
        double[] scales = [.. slopes.Select((row, i) => Math.Sqrt(Curvature / row[i]))];
        double[][] matrix = [.. slopes.Select((row, i) => row.Select((x, j) => (x + slopes[j][i]) / 2 * scales[i] * scales[j]).ToArray())];
        var information = matrix.All(row => row.All(double.IsFinite)) ? new Information(matrix, onBound: []) : null;
        information = information is { Confounded: [] } ? information : null;

        var changes = Differences(Array.ConvertAll(Probes, probe => model.Terms(probe).Select(term => term.Estimate).ToArray()));
        FittedTerm Fitted(TermEstimate term, int index)
        {
            var bare = new FittedTerm(term, double.NaN);
            var error = information?.StandardError([.. changes.Select((change, move) => change[index] * scales[move])]);
            return error > 0 && !term.IsHeld && !bare.IsOnBoundary ? bare with { StdError = error.Value } : bare;
        }

        return new FittedTerms([.. model.Terms(model.Reported(point)).Select(Fitted)], IsSingular: information is null);
    }

    // For each move, the central difference of each value.
    private static double[][] Differences(double[][] atProbes) =>
        [.. atProbes.Chunk(2).Select(ends => ends[0].Zip(ends[1], (back, forth) => (forth - back) / 2).ToArray())];
}
