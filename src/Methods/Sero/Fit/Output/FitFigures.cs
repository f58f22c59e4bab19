using NatHist.Core.Numerics;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.Sero.Data;

namespace NatHist.Methods.Sero.Fit.Output;

/// <summary>The figures of sero fit.</summary>
/// <param name="models">Best first.</param>
internal sealed class FitFigures(FitStudy study, FittedModel[] models)
{
    private const int MostDots = 100;
    private const int PooledDots = 40;
    private const int MostResiduals = 2_000;

    private readonly double[] _ages = study.Summary.Ages[..FitStudy.GridPoints];

    private Curve Zero => new("", CurveStyle.Dashed, [_ages[0], _ages[^1]], [0, 0]);

    public IEnumerable<Figure> All()
    {
        var best = models[0];
        var shading = $"Shading gives {NumberText.Percent(study.Options.Level)} limits at each age, where the model has them.";
        var dots = study.Survey.IsNotified ? "" : "Dots are the sera, corrected for the assay if it errs. ";
        var reference = study.Survey.CovariateTerms.Length > 0 ? " Curves are for every covariate at its first level, or at 0." : "";
        yield return new Figure(
            models.Length > 1 ? $"The best model: {best.Name}" : $"The fit of {best.Name}",
            $"{dots}The force of infection is the rate at which those still susceptible are infected, per unit of age. " +
            $"{shading}{reference}",
            [PrevalencePanel("Prevalence", best), ForcePanel("Force of infection", best)]);
        if (study.Survey.IsNotified)
        {
            yield return Cases();
        }

        if (models.Length > 1)
        {
            yield return new Figure(
                "Prevalence under each model",
                $"Best AIC first. {shading}",
                [.. models.Select(model => PrevalencePanel(model.Name, model))]);
            yield return new Figure(
                "Force of infection under each model",
                "Curves of prevalence that look alike can differ much here, above all at the ends.",
                [.. models.Select(model => ForcePanel(model.Name, model))]);
        }

        yield return Residuals(best);
    }

    // A line list has a cell for nearly every subject, whose shares of 0 and 1 would show nothing.
    private static SurveyCell[] Pooled(SurveyCell[] cells)
    {
        static SurveyCell Merged(SurveyCell[] run)
        {
            var tested = run.Sum(cell => cell.Tested);
            var age = run.Sum(cell => cell.Age * cell.Tested) / tested;
            return new SurveyCell(new AgeBand(age, age), 0, run.Sum(cell => cell.Positive), tested);
        }

        return cells.Length <= MostDots ? cells : [.. cells.Chunk((cells.Length / PooledDots) + 1).Select(Merged)];
    }

    private Curve[] Line(FittedModel model, CurveStyle style, double[] values, Spread[] spreads)
    {
        double[] OnGrid(IEnumerable<double> all) =>
            [.. all.Take(_ages.Length).Select(value => double.IsFinite(value) ? value : double.NaN)];

        var lower = OnGrid(spreads.Select(spread => spread.Limits.Lower));
        var upper = OnGrid(spreads.Select(spread => spread.Limits.Upper));
        return [Curve.Band(model.Name, _ages, lower, upper), new Curve(model.Name, style, _ages, OnGrid(values))];
    }

    private CurvePanel PrevalencePanel(string title, FittedModel model)
    {
        var style = model.Kind == ModelKind.Isotonic ? CurveStyle.Steps : CurveStyle.Line;
        List<Curve> curves = [.. Line(model, style, model.Values.Prevalence, model.Errors.Prevalence)];
        if (!study.Survey.IsNotified)
        {
            var survey = study.Survey;
            var ofReference = Array.FindAll(survey.Cells, cell => survey.Covariates[cell.Group].All(value => value == 0));
            var cells = Pooled(model.Kind.IsLink() && ofReference.Length > 0 ? ofReference : survey.ByAge());
            var shares = Array.ConvertAll(cells, cell => Interval.Unit.Clamp(study.Settings.Assay.Corrected(cell.Apparent)));
            curves.Add(new Curve("", CurveStyle.Points, Array.ConvertAll(cells, cell => cell.Age), shares));
        }

        return new CurvePanel(title, "age", "prevalence", [.. curves]);
    }

    private CurvePanel ForcePanel(string title, FittedModel model)
    {
        var curves = Line(model, CurveStyle.Line, model.Values.Force, model.Errors.Force);

        // A band that is very wide at one end must not flatten the curve.
        var ceiling = 3 * curves[1].Y.Max();
        return new CurvePanel(title, "age", "force of infection", [Zero, .. curves])
        {
            YLimits = ceiling > 0 && curves[0].Upper!.Max() > ceiling ? new Interval(double.NegativeInfinity, ceiling) : null,
        };
    }

    private Figure Cases()
    {
        var cells = study.Survey.Cells;
        var ages = Array.ConvertAll(cells, cell => cell.Age);
        var cases = study.Survey.Subjects;
        double[] Density(IEnumerable<double> counts) => [.. counts.Zip(cells, (count, cell) => count / (cell.Band.To - cell.Band.From))];

        Curve[] curves =
        [
            .. from model in models
               select new Curve(model.Name, CurveStyle.Line, ages, Density(model.Measures.Residuals.Select(cell => cases * cell.Fitted))),
            new Curve("", CurveStyle.Points, ages, Density(cells.Select(cell => cell.Positive))),
        ];
        return new Figure(
            "Observed and expected cases",
            "Dots are the notifications, and lines the models. Both are divided by the width of the band.",
            [new CurvePanel("Cases", "age", "cases for each year of age", curves)]);
    }

    private Figure Residuals(FittedModel model)
    {
        var all = model.Measures.Residuals;
        var shown = all.Where((_, index) => index % ((all.Length / MostResiduals) + 1) == 0).ToArray();
        var residuals = Array.ConvertAll(shown, residual => double.IsFinite(residual.Deviance) ? residual.Deviance : double.NaN);
        double[] scores = [.. residuals.Select((_, rank) => StandardNormal.Quantile((rank + 0.5) / residuals.Length))];
        Curve[] byAge =
        [
            Zero,
            new(model.Name, CurveStyle.Points, Array.ConvertAll(shown, residual => residual.Cell.Age), residuals),
        ];
        Curve[] byScore =
        [
            new("", CurveStyle.Dashed, [scores[0], scores[^1]], [scores[0], scores[^1]]),
            new(model.Name, CurveStyle.Points, scores, [.. residuals.Order()]),
        ];
        return new Figure(
            $"Residuals of {model.Name}",
            "Under a good model they show no pattern with age and, unless cells are small, lie near the diagonal.",
            [
                new CurvePanel("Against age", "age", "deviance residual", byAge),
                new CurvePanel("Against normal quantiles", "normal quantile", "deviance residual", byScore),
            ]);
    }
}
