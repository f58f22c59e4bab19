using NatHist.Core.Optimisation;

namespace NatHist.Methods.Diagnostic.Hidden;

/// <summary>A row of the table of fits. NaN is no value.</summary>
internal sealed record FitRow(
    int Classes,
    double N,
    double LogLikelihood,
    int Parameters,
    double Df,
    double Deviance,
    double Pearson,
    double Aic,
    double Bic,
    bool Converged,
    int StartsAtBest)
{
    public static FitRow Failed(HiddenModel model, Patterns rows)
    {
        const double None = double.NaN;
        return new(model.Classes, rows.Subjects, None, model.Space.Freedom, None, None, None, None, None, false, StartsAtBest: 0);
    }
}

/// <summary>The highest maximum that a model's starts reached, with its classes in order.</summary>
internal sealed record ModelFit(HiddenModel Model, double[] Point, double LogLikelihood, bool Converged, int StartsAtBest)
{
    // EM only approaches a boundary. A probability that is worth this few of all the subjects has reached it.
    private const double NoSubjects = 1e-3;
    private const double LargestZero = 1e-6;

    /// <summary>Null if no start ended at a point that the model allows.</summary>
    public static ModelFit? Best(HiddenModel model, Patterns rows, IEnumerable<Maximum> ends)
    {
        Maximum[] allowed = [.. ends.Where(end => double.IsFinite(end.Value) && model.Allows(end.Point))];
        if (allowed.Length == 0)
        {
            return null;
        }

        var highest = allowed.Max(end => end.Value);
        var tied = Array.FindAll(allowed, end => end.Value >= highest - 1e-4 - (1e-11 * Math.Abs(highest)));
        var best = tied
            .OrderByDescending(end => model.IsOrdered(model.Arranged(end.Point)))
            .ThenByDescending(end => end.Converged)
            .ThenByDescending(end => end.Value)
            .First();
        var point = model.Space.Replace(best.Point, below: Math.Min(LargestZero, NoSubjects / rows.Subjects), by: 0);
        return new ModelFit(model, model.Arranged(point), best.Value, best.Converged, tied.Length);
    }

    public FitRow ToRow(Patterns rows)
    {
        var parameters = Model.Space.Freedom;
        var row = FitRow.Failed(Model, rows) with
        {
            LogLikelihood = LogLikelihood,
            Aic = (-2 * LogLikelihood) + (2 * parameters),
            Bic = (-2 * LogLikelihood) + (parameters * Math.Log(rows.Subjects)),
            Converged = Converged,
            StartsAtBest = StartsAtBest,
        };
        if (Model.Tabulate(rows) is not { } table)
        {
            return row;
        }

        // Σ(O − E)²/E is ΣO²/E − n, which takes in the empty cells without listing them.
        double deviance = 0, pearson = -rows.Subjects;
        foreach (var (cell, logChance) in Model.FitOfRows(rows, Point).LogChances.Index())
        {
            var observed = rows.CountOf(cell);
            var logRatio = Math.Log(observed / table.Totals[cell]) - logChance;
            deviance += 2 * observed * logRatio;
            pearson += observed * Math.Exp(logRatio);
        }

        // Below this, a statistic only shows where EM stopped.
        static double Cleaned(double statistic) => statistic < 1e-6 ? 0 : statistic;

        return row with { Df = table.FreeCells - parameters, Deviance = Cleaned(deviance), Pearson = Cleaned(pearson) };
    }
}
