using NatHist.Core.Numerics;
using NatHist.Core.Results;
using NatHist.Methods.Effects.Averaging;
using NatHist.Methods.Effects.Data;
using NatHist.Methods.Effects.Models;

namespace NatHist.Methods.Effects.Paths;

internal sealed record Curves(ResultTable Table, Figure Figure);

/// <summary>The values that the first exposure takes, while the rest of w stays at the reference point.</summary>
internal sealed record CurvePoints(string Exposure, PredictorValue[] Values, double[] Reference)
{
    public bool IsFactor { get; init; }

    public double[] At(PredictorValue value) => [.. value.Terms, .. Reference[value.Terms.Length..]];
}

/// <summary>The outcome's mean against the first exposure, by each way of averaging over the mediators.</summary>
/// <param name="fitted">The line of the marginal model, if there is one.</param>
internal sealed class MeanCurves(PathModel model, CurvePoints points, LinearFit? fitted, string outcome)
{
    private const int PlottedPoints = 41;
    private const int MostLevels = 12;

    public Curves Draw()
    {
        Row[] rows = [.. points.Values.SelectMany(RowsAt)];
        var table = ResultTable.From("curve", $"The mean of the outcome at each value of {points.Exposure}, by each method.", rows);
        var figure = new Figure(
            "Marginal curves",
            "The mean of the outcome, averaged over the mediators. exact is what the path model implies, and path puts the mediators at "
            + $"their means.{(fitted is null ? "" : " fitted is the regression without them, and should lie near exact.")}",
            [points.IsFactor || points.Values.Length == 1 ? Dots(rows) : Lines()]);
        return new Curves(table with { IsDetail = true }, figure);
    }

    private IEnumerable<Row> RowsAt(PredictorValue value)
    {
        var w = points.At(value);
        Row RowOf(string method, double predictor) => new(value.Label, method, model.Outcome.Family().Mean(predictor));

        var rows = model.Methods().Select(method => RowOf(method.Name(), model.Marginal(method, w)));
        return fitted is null ? rows : rows.Append(RowOf(PathEstimates.Fitted, fitted.At(w)));
    }

    private IntervalPanel Dots(Row[] rows)
    {
        var shown = rows.GroupBy(row => row.Value).Take(MostLevels).SelectMany(level => level);
        IntervalMark[] marks = [.. shown.Select(row => new IntervalMark($"{row.Value}, {row.Method}", double.NaN, row.Mean, double.NaN))];
        return new IntervalPanel(points.Exposure, $"mean of {outcome}", marks);
    }

    private CurvePanel Lines()
    {
        var grid = points.Values.Aggregate(Interval.Empty, (range, value) => range.Including(value.Terms[0])).Grid(PlottedPoints);
        var curves = from row in grid.SelectMany(value => RowsAt(Predictor.AtNumber(value)))
                     group row.Mean by row.Method into means
                     select new Curve(means.Key, means.Key == PathEstimates.Fitted ? CurveStyle.Dashed : CurveStyle.Line, grid, [.. means]);
        return new CurvePanel($"Mean of {outcome}", points.Exposure, "mean", [.. curves]);
    }

    private sealed record Row(Cell Value, string Method, double Mean);
}
