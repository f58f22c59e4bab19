using NatHist.Core.Results;
using NatHist.Methods.Diagnostic.Hidden;

namespace NatHist.Methods.Diagnostic.Latent;

internal sealed record ResidualRow(string Variable, double Observed, double Fitted, double Residual);

/// <summary>The correlation of each two columns, less the one that the model implies (Qu et al. 1996).</summary>
internal static class Residuals
{
    private const int MostShown = 30;

    /// <summary>Each is among the subjects who have both results. Numbers count as they are, and text by its rank.</summary>
    public static ResidualRow[] Of(ModelFit fit, DiscreteTest[] tests, Patterns rows)
    {
        ScoredColumn[] columns =
        [
            .. from test in tests
               let scores = test.Numbers ?? [.. test.Levels.Select((_, level) => (double)level)]
               from column in test.Columns.Zip(test.Names)
               orderby column.First
               select new ScoredColumn(column.First, column.Second, scores),
        ];
        return [.. from first in columns from second in columns[(first.Position + 1)..] select Between(first, second, fit, rows)];
    }

    public static Figure[] Plot(ResidualRow[] rows)
    {
        var largest = rows.Where(row => double.IsFinite(row.Residual)).OrderByDescending(row => Math.Abs(row.Residual)).Take(MostShown);
        IntervalMark[] marks = [.. largest.Select(row => new IntervalMark(row.Variable, double.NaN, row.Residual, double.NaN))];
        return marks.Length == 0 ? [] :
        [
            new Figure(
                "Residual correlations",
                "Two tests far to the right of 0 agree more than the classes explain: try --pair or --random-effect.",
                [new IntervalPanel("", "observed minus fitted correlation", marks) { Reference = 0 }]),
        ];
    }

    private static ResidualRow Between(ScoredColumn first, ScoredColumn second, ModelFit fit, Patterns rows)
    {
        var width = second.Scores.Length;
        var observed = new double[first.Scores.Length * width];
        var sizes = new Dictionary<int, double>();
        bool HasBoth(int row) => rows.Has(first.Position, row) && rows.Has(second.Position, row);

        foreach (var row in Enumerable.Range(0, rows.RowCount).Where(HasBoth))
        {
            observed[(int)((rows.Columns[first.Position][row] * width) + rows.Columns[second.Position][row])] += rows.CountOf(row);
            sizes[rows.PopulationOf(row)] = sizes.GetValueOrDefault(rows.PopulationOf(row)) + rows.CountOf(row);
        }

        // The model's chance of two results is that of a row which lacks all others.
        var cells = Enumerable.Range(0, observed.Length);
        double ResultAt(int column, int cell) =>
            column == first.Position ? cell / width : column == second.Position ? cell % width : double.NaN;

        double[][] results = [.. rows.Columns.Select((_, column) => cells.Select(cell => ResultAt(column, cell)).ToArray())];
        var fitted = new double[observed.Length];
        foreach (var (population, size) in sizes)
        {
            var table = new Patterns(results, Populations: [.. cells.Select(_ => population)]);
            foreach (var (cell, logChance) in fit.Model.FitOfRows(table, fit.Point).LogChances.Index())
            {
                fitted[cell] += double.IsFinite(logChance) ? size * Math.Exp(logChance) : 0;
            }
        }

        var seen = Correlation(observed, first.Scores, second.Scores);
        var implied = Correlation(fitted, first.Scores, second.Scores);
        return new ResidualRow($"{first.Name}:{second.Name}", seen, implied, seen - implied);
    }

    private static double Correlation(double[] table, double[] x, double[] y)
    {
        double Mean(Func<double, double, double> of) =>
            table.Select((count, cell) => count * of(x[cell / y.Length], y[cell % y.Length])).Sum() / table.Sum();

        var meanX = Mean((a, _) => a);
        var meanY = Mean((_, b) => b);
        return Mean((a, b) => (a - meanX) * (b - meanY))
            / Math.Sqrt(Mean((a, _) => (a - meanX) * (a - meanX)) * Mean((_, b) => (b - meanY) * (b - meanY)));
    }

    private sealed record ScoredColumn(int Position, string Name, double[] Scores);
}
