using NatHist.Core.Resampling;
using NatHist.Core.Text;

namespace NatHist.Methods.Sero.Fit.Output;

/// <summary>What a reader of sero fit must know before quoting it.</summary>
internal sealed class FitWarnings(FitStudy study)
{
    // Nobody lives this many life expectancies.
    private const double MostLives = 2;

    public IEnumerable<string> Of(FittedModel[] models, FailedModel[] failed) =>
    [
        .. OfTheOptions(),
        .. failed.Select(model => $"{model.Kind.Name()} could not be fitted. {model.Reason}"),
        .. models.SelectMany(model => OfOne(model).Select(warning => $"{model.Name}: {warning}")),
    ];

    private static string Rounded(double value) => NumberText.Rounded(value);

    private static string OfBound(Term term, double estimate)
    {
        if (estimate == term.Bounds.Upper)
        {
            return $"{term.Name} has no finite estimate, since a larger one fits as well. It is held at a bound, {Rounded(estimate)}: " +
                "do not quote it.";
        }

        var bound = estimate == term.Bounds.Lower ? "its bound" : "a bound that the ages set";
        return $"{term.Name} is estimated on {bound}, {Rounded(estimate)}. The delta method takes it as known.";
    }

    private IEnumerable<string> OfTheOptions()
    {
        var options = study.Options;
        if (study.Survey.Ages.Upper > MostLives * options.LifeExpectancy)
        {
            yield return $"Ages run to {Rounded(study.Survey.Ages.Upper)}, but the derived values take life to end at " +
                $"{options.LifeExpectancy}. If ages are not in years, give --life-expectancy in their unit.";
        }

        if (options is { Dispersion: DispersionRule.Pearson, Bootstrap: not null })
        {
            yield return "The bootstrap draws no more scatter than chance gives, so --dispersion pearson does not widen its limits.";
        }
    }

    private IEnumerable<string> OfOne(FittedModel model)
    {
        if (WhereNegative(model) is [_, ..] negative)
        {
            yield return $"The force of infection is negative {Names.List(negative)}. No true one can be, so do not trust the curve there.";
        }

        if (model.Fit is ParametricFit fit)
        {
            foreach (var term in Enumerable.Range(0, fit.Terms.Length).Where(fit.IsOnBound))
            {
                yield return OfBound(fit.Terms[term], fit.Estimates[term]);
            }
        }

        if (model.Fit is HazardFit { Best.IsOnEdge: true })
        {
            yield return "The fit touches 0 at an age with no positives. That is a bound, so the delta method's errors are only rough.";
        }

        if (double.IsNaN(model.Measures.LogLikelihood))
        {
            yield return "Least squares gave a negative prevalence at some age, so there is no likelihood. Use --method ml.";
        }

        if (model.ErrorDf == 0)
        {
            yield return "There are as many terms as cells, so no scatter is left from which to estimate errors.";
        }

        foreach (var warning in BootstrapResult.WarnOfFailures(model.BootstrapFailed ?? 0, study.Options.Bootstrap ?? 0))
        {
            yield return warning;
        }
    }

    private List<string> WhereNegative(FittedModel model) =>
    [
        .. model.NegativeAges.Select(ages => $"from age {Rounded(ages.Lower)} to {Rounded(ages.Upper)}"),
        .. from index in study.Reported
           let age = study.Summary.Ages[index]
           where model.Values.Force[index] < 0 && !model.NegativeAges.Any(ages => ages.Contains(age))
           select $"at age {Rounded(age)}",
    ];
}
