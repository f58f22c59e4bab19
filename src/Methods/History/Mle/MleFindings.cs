using NatHist.Core.Randomness;
using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Core.Text;
using NatHist.Methods.History.Likelihood;
using NatHist.Methods.History.Models;

namespace NatHist.Methods.History.Mle;

/// <summary>The words, tables, figures and draws of history mle. Of several models, the one with the lowest AIC is described.</summary>
internal sealed class MleFindings(ExaminedCohort cohort, ModelFit[] fits, ComparisonRow[] comparisons, MleOptions options)
{
    /// <summary>The column of the draws that names their model, when several were fitted.</summary>
    public const string ModelColumn = "model";

    private const string VuongReference =
        "Vuong QH (1989). Likelihood ratio tests for model selection and non-nested hypotheses. Econometrica 57:307-333.";

    private readonly ModelFit _best = fits.Where(fit => fit.Top.Converged).MinBy(fit => fit.Aic)!;

    private bool HasSeveral => fits.Length > 1;

    private string Percent => NumberText.Percent(options.Level);

    public AnalysisResult ToResult()
    {
        var draws = _best.Draws(StreamKey.For(options.Seed, "history mle draws"), HasOnsetLaws);
        var course = _best.TellsSojourn ? new DiseaseCourse(_best.Model, cohort.Study, _best.Parameters, draws, options.Level) : null;
        List<ResultTable> tables = [Estimates(), Fits()];
        List<Figure> figures = [];
        if (comparisons.Length > 0)
        {
            tables.Add(ResultTable.From("tests", "Each pair of models. A positive statistic favours the first.", comparisons));
            figures.Add(AicFigure());
        }

        if (course is not null)
        {
            tables.Add(course.SojournTable());
            figures.Insert(0, course.Figure(withOnset: !_best.Unidentified.Any()));
        }

        return new AnalysisResult(Answer(course), Method(), [.. tables])
        {
            Warnings = [.. Warnings()],
            References = HasSeveral ? [ModelledStudy.Reference, VuongReference] : [ModelledStudy.Reference],
            Figures = [.. figures],
            BulkFiles = [DrawsFile(draws)],
        };
    }

    private bool HasOnsetLaws(double[] parameters)
    {
        var model = _best.Model;
        return model.Name.Onset == OnsetFamily.Normal
            || Array.TrueForAll(cohort.Study.Groups, group => model.OnsetIn(group.TermValues, parameters).IsPossible);
    }

    private ResultTable Estimates()
    {
        var source = _best.IsBootstrapped ? "the bootstrap" : "the observed information";
        var caption = $"Maximum likelihood estimates, with standard errors and {Percent} limits from {source}.";
        var tables = fits.Where(fit => fit.Top.Converged).Select(fit =>
        {
            var table = ResultTable.From("estimates", caption, fit.Estimates());
            return HasSeveral ? table.Labelled(ModelColumn, $"{fit.Model.Name}") : table;
        });
        return ResultTable.Stack([.. tables]);
    }

    private ResultTable Fits() => ResultTable.From(
        "fit",
        "The maximised log-likelihood. A lower aic or bic is better; bic counts women.",
        fits.Select(fit => new FitRow(
            $"{fit.Model.Name}",
            fit.Top.Value,
            fit.Space.Free.Length,
            fit.Aic,
            (fit.Space.Free.Length * Math.Log(cohort.Study.Women)) - (2 * fit.Top.Value),
            fit.Top.Converged)));

    private Figure AicFigure()
    {
        var marks = fits.Where(fit => fit.Top.Converged).OrderBy(fit => fit.Aic)
            .Select(fit => new IntervalMark($"{fit.Model.Name}", 0, fit.Aic - _best.Aic, fit.Aic - _best.Aic));
        return new Figure(
            "Which model fits",
            "A model within about 2 of the best fits as well as it does, and one more than 10 behind has little support.",
            [new IntervalPanel("Distance from the best model", "difference in AIC", [.. marks])]);
    }

    private IEnumerable<string> Warnings()
    {
        var byText = from fit in fits
                     from text in new FitDiagnosis(fit).Warnings()
                     group $"{fit.Model.Name}" by text;
        foreach (var models in byText)
        {
            yield return HasSeveral ? $"{Names.List(models)}: {models.Key}" : models.Key;
        }

        if (comparisons.Any(row => row.Test == ModelComparison.Ratio))
        {
            yield return $"Vuong's test does not hold where one model is a special case of the other. Read {ModelComparison.Ratio} there.";
        }

        if (_best.Space.Fixed[_best.Model.SensitivityIndex] != 1 && cohort.LacksRecentMisses())
        {
            yield return ExaminedCohort.NoRecentMissesWarning;
        }
    }

    private string Answer(DiseaseCourse? course)
    {
        var choice = HasSeveral ? $"{_best.Model.Name} has the lowest AIC of the {fits.Length} models. " : "";
        if (course is null)
        {
            return $"{choice}The data cannot identify {Names.List(_best.Unidentified.Select(free => free.Name))}, " +
                "so this fit does not say how long the disease stays silent.";
        }

        var row = course.Sojourns[course.Sojourns.Length / 2];
        var when = double.IsNaN(row.OnsetAge) ? "Once detectable, disease" : $"Disease that becomes detectable at {row.OnsetAge}";
        return $"{choice}{when} stays silent for a mean of {NumberText.Rounded(row.Mean)} years ({Percent} limits " +
            $"{NumberText.Rounded(row.MeanLower)} to {NumberText.Rounded(row.MeanUpper)}), by {cohort.Study.Diagnosed:N0} diagnoses in " +
            $"{cohort.Study.Women:N0} women.";
    }

    private string Method()
    {
        var resamples = _best.Resamples.Count(resample => resample.Converged);
        var errors = _best.IsBootstrapped
            ? $"Standard errors and percentile limits come from {resamples:N0} resamples of the women."
            : "Standard errors come from the observed information by the delta method, and limits from the log or logit scale where " +
                "a parameter is bounded. Limits of the sojourn are percentiles over draws from the estimates' normal law.";
        var models = string.Join(", ", fits.Select(fit => fit.Model.Description));
        return $"The likelihood of {models} was maximised from several starts. {LikelihoodAnalysis.Method} {errors}" +
            (HasSeveral ? " Vuong's statistic is not corrected for the number of parameters, and its p-value is two-sided." : "");
    }

    // In the form of a posterior sample. A parameter that has no estimate is left empty, so that nothing is built on it.
    private BulkFile DrawsFile(double[][] draws)
    {
        var parameters = _best.Space.Free.Select((free, coordinate) => new NumberColumn(
            free.Name, Array.ConvertAll(draws, draw => _best.HasEstimate(coordinate) ? draw[free.Position] : double.NaN)));
        List<Column> columns = [.. parameters, new NumberColumn("weight", Array.ConvertAll(draws, _ => 1.0 / draws.Length))];
        if (HasSeveral)
        {
            columns.Add(new TextColumn(ModelColumn, [$"{_best.Model.Name}"], new int[draws.Length]));
        }

        return new BulkFile("posterior", Table.Of("posterior", columns));
    }

    private sealed record FitRow(string Model, double LogLikelihood, int Parameters, double Aic, double Bic, bool Converged);
}
