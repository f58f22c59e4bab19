using NatHist.Core.Numerics;
using NatHist.Core.Options;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.Sero.Data;

namespace NatHist.Methods.Sero.Fit.Output;

/// <summary>The result of sero fit, and its words.</summary>
/// <param name="models">Best first.</param>
internal sealed class FitFindings(FitStudy study, FittedModel[] models, FailedModel[] failed)
{
    private const double PoorFit = 0.01;
    private const double ManyEscape = 0.1;

    private readonly FitSettings _settings = study.Settings;

    public AnalysisResult ToResult()
    {
        List<ResultTable> tables = [.. new FitTables(study, models, failed).All()];
        List<Figure> figures = [.. new FitFigures(study, models).All()];
        if (!study.Survey.IsNotified)
        {
            var empirical = Empirical.Of(study.Survey, _settings.Assay);
            tables.Add(Empirical.Table(empirical));
            figures.Add(Empirical.Figure(empirical));
        }

        return new AnalysisResult(string.Join(' ', Answer()), string.Join(' ', Method()), [.. tables])
        {
            Warnings = [.. new FitWarnings(study).Of(models, failed)],
            References = [.. References()],
            Figures = [.. figures],
        };
    }

    private static string Rounded(double value) => NumberText.Rounded(value);

    private static string Described(FittedModel model)
    {
        if (model.Fit is not LinkFit { Choice.Winner.Candidate: var candidate } || model.Kind is ModelKind.Weibull or ModelKind.Loglogistic)
        {
            return model.Name;
        }

        var word = candidate.Powers.Length > 1 ? "powers" : "power";
        var powers = model.Kind.IsFractional() ? $", {word} {string.Join(" and ", candidate.Powers)}" : "";
        return $"{model.Name} ({OptionText.Format(candidate.Link)} link{powers})";
    }

    private IEnumerable<string> Answer()
    {
        var best = models[0];
        var derived = best.Values.Derived;
        if (models.Length > 1)
        {
            yield return $"Of {models.Length} models, {Described(best)} has the best AIC, " +
                $"{NumberText.Fixed(models[1].Aic - best.Aic, 1)} below that of {models[1].Name}.";
        }

        var reference = best.Kind.IsLink() && study.Survey.CovariateTerms.Length > 0 ? ", with each covariate at its first level or 0" : "";
        var peak = "is " + WithLimits(best, CurveSummary.PeakForce, " per unit of age");
        var force = best.Kind == ModelKind.Constant ? peak : $"is highest at {Place(derived[CurveSummary.PeakAge])}, where it {peak}";
        yield return $"Under {(models.Length > 1 ? "it" : Described(best))}{reference}, the force of infection {force}.";

        var median = double.IsFinite(derived[CurveSummary.MedianAge])
            ? $"Half are infected by age {Rounded(derived[CurveSummary.MedianAge])}"
            : $"Fewer than half are infected by age {Rounded(study.Summary.UpperAge)}";
        yield return $"{median}, and the mean age at infection is {WithLimits(best, CurveSummary.MeanAge)}.";
        if (derived[CurveSummary.NeverInfected] is > ManyEscape and var escaped && study.Summary.UpperAge < study.Summary.LifeExpectancy)
        {
            yield return $"That mean counts the {100 * escaped:0}% who have escaped by age {Rounded(study.Summary.UpperAge)} as " +
                $"infected at {study.Summary.LifeExpectancy}.";
        }

        var measures = best.Measures;
        if (!measures.IsSparse && double.IsFinite(measures.Deviance) && ChiSquare.UpperTail(measures.Deviance, measures.Df) < PoorFit)
        {
            yield return $"The data scatter more than this model allows (deviance {NumberText.Fixed(measures.Deviance, 1)} on " +
                $"{measures.Df} df).";
        }
    }

    // A maximum at an end of the data need not be a peak.
    private string Place(double age) => age == study.Summary.Range.Lower
        ? $"the youngest age, {Rounded(age)}"
        : age == study.Summary.Range.Upper ? $"the oldest age, {Rounded(age)}" : $"age {Rounded(age)}";

    private string WithLimits(FittedModel model, int derived, string unit = "")
    {
        var limits = model.Errors.Derived[derived].Limits;
        return Rounded(model.Values.Derived[derived]) + unit + (double.IsFinite(limits.Width)
            ? $" ({NumberText.Percent(study.Options.Level)} limits {Rounded(limits.Lower)} to {Rounded(limits.Upper)})"
            : "");
    }

    private IEnumerable<string> Method()
    {
        var names = Names.List(models.Select(Described));
        yield return study.Survey.IsNotified
            ? $"Assuming a steady state, the multinomial likelihood of the cases by age was maximised for: {names}."
            : $"Assuming a steady state, these models were fitted to {study.Survey.Cells.Length:N0} cells of sera by binomial " +
              $"likelihood{LeastSquaresNote()}: {names}.";
        if (!study.Survey.IsNotified && !study.Survey.Cells[0].Band.IsExact)
        {
            yield return $"The prevalence of a band was taken {(_settings.Bands == BandRule.Average ? "as its mean" : "at its midpoint")}.";
        }

        if (_settings.Assay != Assay.Perfect)
        {
            yield return $"The assay was taken to have a sensitivity of {_settings.Assay.Sensitivity} and a specificity of " +
                $"{_settings.Assay.Specificity}, and all curves are corrected for that.";
        }

        if (models.Any(model => model.Kind.IsFractional()))
        {
            yield return "The powers of a fractional polynomial are those with the lowest deviance" + _settings.Link.Monotone switch
            {
                MonotoneRule.Range => " among those whose force of infection is nowhere negative in the range of ages.",
                MonotoneRule.Ages => " among those whose fitted values never fall from one age to the next.",
                _ => ".",
            };
        }

        foreach (var isotonic in models.Select(model => model.Fit).OfType<IsotonicFit>())
        {
            yield return $"The isotonic hazard was smoothed by an Epanechnikov kernel of half-width {Rounded(isotonic.Bandwidth)}.";
        }

        yield return Errors();
        yield return $"The mean age at infection takes nobody to be infected after {Rounded(study.Summary.UpperAge)}, and counts those " +
            $"who escape at the life expectancy, {study.Summary.LifeExpectancy}.";
    }

    private string LeastSquaresNote() => _settings.Hazard.Method switch
    {
        FitMethod.Ls => " or, for hazard models, by least squares",
        FitMethod.Wls => " or, for hazard models, by least squares weighted by the sera",
        _ => "",
    };

    private string Errors()
    {
        var searched = models.Any(model => model.WasSearched);
        if (study.Options.Bootstrap is { } replicates)
        {
            var scheme = study.Options.Resample == Resampling.Subjects ? "resamples of the subjects" : "parametric resamples";
            return $"Errors and percentile limits come from {replicates:N0} {scheme}, on each of which the whole fit was repeated." +
                (searched ? " Where the link or powers were searched, the coefficients keep their errors given that choice." : "");
        }

        var scaled = models.Any(model => double.IsFinite(model.ErrorDf)) ? ", scaled by the residual scatter with t quantiles," : "";
        return $"Errors come from the expected information{scaled} and the delta method" +
            (searched ? ", and take the chosen link and powers as known." : ".");
    }

    private IEnumerable<string> References()
    {
        yield return Sources.Thesis;
        if (models.Any(model => model.Kind == ModelKind.Farrington))
        {
            yield return Sources.Farrington;
        }

        if (models.Any(model => model.Kind.IsFractional()))
        {
            yield return Sources.FractionalPolynomials;
        }
    }
}
