using NatHist.Core.Numerics;
using NatHist.Core.Results;

namespace NatHist.Methods.Diagnostic.Hidden;

/// <summary>A point of a ROC curve that a model implies.</summary>
/// <param name="Threshold">Nothing where nobody is positive.</param>
internal sealed record CurveRow(string Variable, Cell Threshold, double Sensitivity, double Specificity);

/// <summary>The tables and figures that several of these commands give.</summary>
internal static class HiddenFigures
{
    /// <summary>More panels or rows than this are no longer read.</summary>
    public const int MostPanels = 12;

    private const int MostMarks = 40;
    private const int MostLabelledPoints = 12;

    /// <summary>One forest plot for each of these terms that occurs.</summary>
    public static Figure[] Forest(IEnumerable<TermEstimate> estimates, string howToRead, params string[] terms)
    {
        static IntervalMark Mark(TermEstimate row) =>
            row.ToMark() with { Label = row.Label == row.Term ? row.Term : row.Label[(row.Term.Length + 2)..^1] };

        Panel[] panels =
        [
            .. from term in terms
               let marks = estimates.Where(row => row.Term == term).Take(MostMarks).Select(Mark).ToArray()
               where marks.Length > 0
               select new IntervalPanel(term, "probability", marks),
        ];
        return panels.Length == 0 ? [] : [new Figure("Estimates", howToRead, panels)];
    }

    public static ResultTable[] CurveTable(CurveRow[] rows) => rows.Length == 0
        ? []
        : [ResultTable.From("curve", "The accuracy of each threshold, by the model.", rows) with { IsDetail = true }];

    public static Figure[] RocCurves(CurveRow[] rows)
    {
        var variables = rows.GroupBy(row => row.Variable).Take(MostPanels).ToList();
        IEnumerable<Curve> CurvesOf(IGrouping<string, CurveRow> points)
        {
            var line = new Curve(
                points.Key, CurveStyle.Line, [.. points.Select(row => 1 - row.Specificity)], [.. points.Select(row => row.Sensitivity)]);
            var labels = variables.Count == 1 ? points.Select(row => row.Threshold.ToString()).ToArray() : null;
            return line.X.Length > MostLabelledPoints ? [line] : [line, line with { Style = CurveStyle.Points, Labels = labels }];
        }

        Curve[] curves = [new("", CurveStyle.Dashed, [0, 1], [0, 1]), .. variables.SelectMany(CurvesOf)];
        var panel = new CurvePanel("", "1 − specificity", "sensitivity", curves) { IsSquare = true };
        return rows.Length == 0
            ? []
            : [new Figure("ROC curves", "Each curve is what the two fitted classes imply. The diagonal is a useless test.", [panel])];
    }

    /// <summary>Bars of equal width over a range, as a density. Values outside it count towards the total alone.</summary>
    /// <param name="counts">The subjects of each value; null for one each.</param>
    public static Curve Histogram(string name, double[] values, double[]? counts, Interval range, int bins)
    {
        var heights = new double[bins];
        var total = 0.0;
        var binsPerUnit = bins / range.Width;
        for (var i = 0; i < values.Length; i++)
        {
            var count = double.IsNaN(values[i]) ? 0 : counts?[i] ?? 1;
            total += count;
            if (range.Contains(values[i]))
            {
                heights[Math.Min((int)((values[i] - range.Lower) * binsPerUnit), bins - 1)] += count;
            }
        }

        var edges = range.Grid(bins + 1);
        var corners = Enumerable.Range(0, 2 * bins);
        double[] x = [.. corners.Select(corner => edges[(corner + 1) / 2])];
        return new Curve(name, CurveStyle.Filled, x, [.. corners.Select(corner => heights[corner / 2] * binsPerUnit / total)]);
    }
}
