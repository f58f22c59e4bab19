using NatHist.Core.Numerics;
using NatHist.Core.Results;
using NatHist.Core.Text;

namespace NatHist.Methods.Diagnostic.Roc;

/// <summary>What a result says of one curve: its points, its cut-offs, their plots and its warnings.</summary>
internal sealed class CurveFindings
{
    // A longer curve would swell the result document, and is whole only in the bulk file.
    private const int MostRows = 50_000;
    private const int RowsOfThinnedCurve = 4_000;
    private const int MostPlotted = 1_500;
    private const int MostLabelled = 8;
    private const double LargestModelGap = 0.05;

    private readonly MarkerStudy _study;
    private readonly Cutoff[] _cutoffs;

    public CurveFindings(MarkerStudy study, CurveFit fit)
    {
        _study = study;
        Fit = fit;
        Points = new OperatingPoints(fit.Key, fit.Roc);
        _cutoffs = [.. study.Rules.Find(fit, Points, study.Method.Model)];
    }

    public CurveFit Fit { get; }

    public OperatingPoints Points { get; }

    /// <summary>A sentence on the cut-off that the options ask for, or else on Youden's.</summary>
    public string CutoffInWords
    {
        get
        {
            var chosen = _cutoffs.FirstOrDefault(cutoff => cutoff.Criterion is "cost" or "specificity") ?? _cutoffs[0];
            var aim = chosen.Criterion switch
            {
                "cost" => "has the lowest expected cost",
                "specificity" => $"finds the most cases at a specificity of {NumberText.Exact(_study.Rules.Specificity!.Value)} or more",
                _ => "has the highest Youden index",
            };
            var others = _cutoffs.Count(cutoff => cutoff.Criterion == chosen.Criterion) - 1;
            var rule = double.IsNaN(chosen.Threshold) ? "nobody" : $"{Fit.Key.Marker} {RuleOf(chosen.Threshold)}";
            return $"Calling {rule} positive {aim}{(others > 0 ? $" (tied with {others:N0} more)" : "")}, with sensitivity " +
                $"{NumberText.Fixed(Points.Sensitivity[chosen.Point], 3)} and specificity " +
                $"{NumberText.Fixed(Points.Specificity[chosen.Point], 3)} in these data.";
        }
    }

    public IEnumerable<string> Warnings()
    {
        var name = Fit.Key.Name;
        if (Fit.Roc.Area < 0.5)
        {
            var (stated, other) = Fit.Key.Direction == Direction.Higher ? ("higher", "lower") : ("lower", "higher");
            var remedy = Fit.Key.Variable is null ? "" : $" If {other} values point to disease, give --direction {other}.";
            yield return $"The area of {name} is below 0.5, so it runs against the direction that {stated} values mean disease.{remedy}";
        }

        if (Fit.Area.StdError == 0)
        {
            var cause = Fit.Roc.Counts.Values.Length == 1 ? "all its values are equal" : "the groups do not overlap";
            yield return $"The area of {name} has zero variance, because {cause}. Its limits understate the uncertainty.";
        }

        if (Fit.Smooth is { Exists: false })
        {
            yield return _study.Method.Model == CurveModel.Binormal
                ? $"No binormal curve fits {name}, since it does not vary within one of the groups."
                : $"The ordinal model of {name} has its maximum on a boundary, so it gives no estimates. The groups share too few ratings.";
        }

        if (_study.Method.Model == CurveModel.Binormal && Math.Abs(Fit.Smooth!.Area - Fit.Roc.Area) > LargestModelGap)
        {
            yield return $"The binormal area of {name} is far from the observed one, so the marker may not be normal within the " +
                "groups. If it is skewed, use its logarithm.";
        }

        if (Points.Count > MostRows)
        {
            yield return $"The table curve has only some of the {Points.Count:N0} points of {name}. --out writes all to thresholds.csv.";
        }
    }

    public ResultTable CutoffTable() => ResultTable.From(
        "cutoffs",
        "The best threshold by each criterion, with its sensitivity and specificity in these data.",
        _cutoffs.Select(cutoff => new CutoffRow(
            cutoff.Criterion, cutoff.Threshold, Points.Sensitivity[cutoff.Point], Points.Specificity[cutoff.Point], cutoff.Value)));

    public ResultTable CurveTable()
    {
        var prevalence = _study.Rules.PrevalenceIn(Fit.Roc);
        Cell[] RowAt(int point)
        {
            var x = (1 - prevalence) * (1 - Points.Specificity[point]);
            var y = prevalence * Points.Sensitivity[point];
            Cell[] utility = _study.Rules.Costs is { } costs
                ? [x * (costs.FalsePositive - costs.TrueNegative), y * (costs.FalseNegative - costs.TruePositive)]
                : [];
            return [Points.Thresholds[point], Points.Sensitivity[point], Points.Specificity[point], x, y, .. utility];
        }

        var shown = Points.Spread(Points.Count > MostRows ? RowsOfThinnedCurve : MostRows).Union(_cutoffs.Select(cutoff => cutoff.Point));
        string[] utilities = _study.Rules.Costs is null ? [] : ["utility_x", "utility_y"];
        string[] columns = ["threshold", "sensitivity", "specificity", "frequency_x", "frequency_y", .. utilities];
        Cell[][] rows = [.. shown.Order().Select(RowAt)];
        return new ResultTable("curve", "The ROC curve, at each observed value.", columns, rows) { IsDetail = true };
    }

    public static Figure RocFigure(IReadOnlyList<CurveFindings> findings)
    {
        Curve[] curves = [new("", CurveStyle.Dashed, [0, 1], [0, 1]), .. findings.SelectMany(one => one.RocCurves(findings.Count == 1))];
        var smooth = findings.Any(one => one.Fit.Smooth is { Exists: true }) ? " A dashed curve is the binormal model." : "";
        return new Figure(
            findings.Count == 1 ? "ROC curve" : "ROC curves",
            $"The nearer the top left corner, the better the marker; the diagonal is chance. Dots are cut-offs.{smooth}",
            [new CurvePanel("Sensitivity against false positives", "1 − specificity", "sensitivity", curves) { IsSquare = true }]);
    }

    public static Figure ThresholdFigure(IReadOnlyList<CurveFindings> findings) => new(
        "Sensitivity and specificity at each threshold",
        "A stricter threshold trades sensitivity for specificity.",
        [.. findings.Select(one => one.ThresholdPanel())]);

    // Twelve digits show a measured value whole, and hide the rounding of a computed one.
    private string RuleOf(double threshold)
    {
        var text = Fit.Key.Variable is null ? NumberText.Rounded(threshold, 4) : $"{threshold:G12}";
        return $"{(Fit.Key.Direction == Direction.Higher ? "≥" : "≤")} {text}";
    }

    private IEnumerable<Curve> RocCurves(bool isAlone)
    {
        Curve Through(CurveStyle style, int[] points) => new(
            Fit.Key.ShortName,
            style,
            Array.ConvertAll(points, point => 1 - Points.Specificity[point]),
            Array.ConvertAll(points, point => Points.Sensitivity[point]));

        yield return Through(CurveStyle.Line, Points.Spread(MostPlotted));
        if (Fit.Smooth is { Exists: true } smooth)
        {
            var deviates = new Interval(-5, 5).Grid(101);
            var falsePositives = Array.ConvertAll(deviates, z => StandardNormal.Cdf(-z));
            var sensitivities = Array.ConvertAll(deviates, smooth.SensitivityAt);
            yield return new Curve(Fit.Key.ShortName, CurveStyle.Dashed, [1, .. falsePositives, 0], [1, .. sensitivities, 0]);
        }

        var marked = _cutoffs.Where(cutoff => isAlone || cutoff.Criterion == "youden").GroupBy(cutoff => cutoff.Point).Take(MostLabelled);
        yield return Through(CurveStyle.Points, [.. marked.Select(same => same.Key)]) with
        {
            Labels = [.. marked.Select(same => string.Join(", ", same.Select(cutoff => cutoff.Criterion)))],
        };
    }

    // A threshold between two observed values acts as the stricter of them does, so each step is taken just after a value.
    private CurvePanel ThresholdPanel()
    {
        var points = Points.Spread(MostPlotted)[..^1];
        double[] thresholds = [.. points.SelectMany(point => new[] { Points.Thresholds[point], Points.Thresholds[point] }).SkipLast(1)];
        Curve Of(string name, double[] values) =>
            new(name, CurveStyle.Line, thresholds, [.. points.SelectMany(point => new[] { values[point], values[point] }).Skip(1)]);

        Curve[] curves = [Of("sensitivity", Points.Sensitivity), Of("specificity", Points.Specificity)];
        var isSkewed = thresholds.Min() > 0 && thresholds.Max() > 10 * thresholds[thresholds.Length / 2];
        return new CurvePanel(Fit.Key.Name, "threshold", "share", curves) { XScale = isSkewed ? AxisScale.Log : AxisScale.Linear };
    }

    private sealed record CutoffRow(string Criterion, double Threshold, double Sensitivity, double Specificity, double Value);
}
