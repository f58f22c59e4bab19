using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Core.Text;
using NatHist.Methods.Effects.Cox;
using NatHist.Methods.Effects.Data;
using NatHist.Methods.Effects.Models;

namespace NatHist.Methods.Effects.Regress;

/// <summary>One regression in tables, words and figures.</summary>
internal sealed class RegressFindings(Subjects subjects, FittedModel fitted, string[] terms, Baselines baselines, RegressOptions options)
{
    private readonly ModelSummary _summary = new(fitted, terms, subjects.Counts, options.Level);
    private readonly Model _model = subjects.Response.Model;

    public AnalysisResult ToResult(TestRow[] tests)
    {
        var ratio = _model.RatioName() is { } name ? $", and ratio is the {name}" : "";
        var checks = _model == Model.Cox ? ", and of proportional hazards" : "";
        ResultTable[] tables =
        [
            _summary.CoefficientTable("estimates", $"Each estimate is a {_model.ScaleName()} for one unit of its term{ratio}."),
            _summary.FitTable(),
            ResultTable.From("tests", $"The test of all terms against none{checks}.", tests),
        ];
        return new AnalysisResult(Answer(tests[^1]), Method() + baselines.InWords, tables)
        {
            Warnings = [.. subjects.Warnings, .. baselines.Warnings(subjects.Rows, options)],
            References = fitted.Cox is null ? [Sources.Thesis] : [Sources.Schoenfeld, Sources.GrambschTherneau, Sources.Thesis],
            Figures = fitted.Cox is { } cox
                ? [Forest(), CoxFigures.Residuals(cox, terms, options.Time!), CoxFigures.Baseline(cox, options.Time!)]
                : [Forest()],
        };
    }

    private static Effect Shown(Coefficient row) => row.IsLogRatio ? row.Effect.AsRatio() : row.Effect;

    private string Answer(TestRow last)
    {
        var first = _summary.Slopes[0];
        var isInProduct = terms.Skip(1).Any(term => term.Split('*').Contains(first.Term));
        var adjusted = isInProduct ? ", where what multiplies it is 0" : terms.Length > 1 ? ", given the other terms" : "";
        var effect = $"Among {_summary.Subjects:N0} subjects, the {_model.RatioName() ?? _model.ScaleName()} of "
            + $"{subjects.ResponseName} for {baselines.Describe(first.Term)} is {Shown(first).InWords(options.Level)}{adjusted}.";
        if (_model == Model.Ordinal)
        {
            return $"{effect} It is that of a higher level, in the order {Names.List(OrdinalLevels())}.";
        }

        if (_model != Model.Cox || double.IsNaN(last.PValue))
        {
            return effect;
        }

        return last.PValue < 1 - options.Level
            ? $"{effect} The hazards do not look proportional ({last.PInWords()}): see which terms in the tests."
            : $"{effect} The test finds no departure from proportional hazards ({last.PInWords()}).";
    }

    private string[] OrdinalLevels() =>
        subjects.Response.Values.Max() == 1 && (options.Positive.Length > 0 || new BinaryCoding().IsBinary(subjects.Rows, options.Outcome!))
            ? ["negative", "positive"]
            : Levels.Of(subjects.Rows, options.Outcome!).Labels;

    private string Method() => _model switch
    {
        Model.Linear => "Linear regression by least squares, with t intervals.",
        Model.Cox => $"Cox regression by partial likelihood, with {options.Ties}'s rule for ties and Wald intervals. Proportional hazards "
            + "were tested by the score test for adding each term times one minus the pooled Kaplan-Meier estimate.",
        Model.Ordinal => "Proportional odds regression, logit P(Y ≤ level j) = cut:j − η, by maximum likelihood, with Wald intervals "
            + "from the observed information.",
        _ => $"Maximum likelihood for {_model.InWords()}, with Wald intervals from the expected information.",
    };

    private Figure Forest()
    {
        var isRatio = _model.RatioName() is not null;
        IntervalMark[] marks = [.. _summary.Slopes.Select(row => Shown(row).Mark(row.Term))];
        var panel = new IntervalPanel(subjects.ResponseName, _model.RatioName() ?? _model.ScaleName(), marks)
        {
            XScale = isRatio ? AxisScale.Log : AxisScale.Linear,
            Reference = isRatio ? 1 : 0,
        };
        return new Figure(
            "Effects",
            $"The effect of one unit of each term, with its {NumberText.Percent(options.Level)} interval. The dashed line is no effect.",
            [panel]);
    }
}
