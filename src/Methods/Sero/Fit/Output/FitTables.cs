using NatHist.Core.Numerics;
using NatHist.Core.Options;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.Sero.Fit.Link;

namespace NatHist.Methods.Sero.Fit.Output;

/// <summary>The tables of sero fit.</summary>
/// <param name="models">Best first.</param>
internal sealed class FitTables(FitStudy study, FittedModel[] models, FailedModel[] failed)
{
    private const int MostPrintedAges = 30;

    private readonly Dictionary<LinkKind, double> _lineLogLikelihoods = [];

    public IEnumerable<ResultTable> All()
    {
        var level = NumberText.Percent(study.Options.Level);
        yield return ResultTable.From("fit", "The models, best AIC first.", models.Select(FitOf).Concat(failed.Select(FitOf)));
        yield return ResultTable.From("estimates", $"The terms, with {level} limits.", models.SelectMany(EstimatesOf)) with
        {
            IsDetail = models.All(model => model.Fit is not ParametricFit),
        };
        yield return ResultTable.From(
            "derived", $"Ages at infection, with {level} limits. r0 and the threshold assume even mixing.", models.SelectMany(DerivedOf));
        yield return ResultTable.From(
            "tests", "A small p_value for deviance or pearson says that the model does not fit.", models.SelectMany(TestsOf));
        if (models.Any(model => model.Fit is HazardFit))
        {
            var stacked = ResultTable.Stack([.. models.Where(model => model.Fit is HazardFit).Select(OptimisersOf)]);
            yield return stacked with { IsDetail = study.Settings.Hazard.Optimisers.Length == 1 };
        }

        yield return ResultTable.From("curve", $"Prevalence and force of infection, with {level} limits.", models.SelectMany(CurveOf)) with
        {
            IsDetail = study.Options.Ages.Length is 0 or > MostPrintedAges,
        };
        yield return ResultTable.From("residuals", "Each cell beside its fitted value.", models.SelectMany(ResidualsOf)) with
        {
            IsDetail = true,
        };
        if (models.Any(model => model.Fit is LinkFit))
        {
            yield return ResultTable.From("candidates", "Every link and power that was tried.", models.SelectMany(CandidatesOf)) with
            {
                IsDetail = true,
            };
        }
    }

    private static NamedCell[] Shape(ModelKind kind, Candidate? candidate) =>
    [
        new("link", candidate is null ? null : OptionText.Format(candidate.Link)),
        .. Candidate.PowerTerms.Select((name, index) =>
            new NamedCell(name, kind.IsFractional() && index < candidate?.Powers.Length ? candidate.Powers[index] : double.NaN)),
    ];

    private static IEnumerable<TermRow> EstimatesOf(FittedModel model)
    {
        TermRow RowOf(Term term, int index)
        {
            var estimate = model.Values.Terms[index];
            var (error, limits) = term.IsFixed ? Spread.Unknown : model.Errors.Terms[index];
            var pValue = StudentT.TwoSidedTail(estimate / error, model.ErrorDf);
            return new TermRow(model.Name, term.Name, estimate, error, limits.Lower, limits.Upper, estimate / error, pValue);
        }

        return (model.Fit as ParametricFit)?.Terms.Select(RowOf) ?? [];
    }

    private static IEnumerable<TermRow> DerivedOf(FittedModel model) => CurveSummary.DerivedTerms.Select((term, index) =>
    {
        var estimate = model.Values.Derived[index];
        var (error, limits) = double.IsFinite(estimate) ? model.Errors.Derived[index] : Spread.Unknown;
        return new TermRow(model.Name, term, estimate, error, limits.Lower, limits.Upper, double.NaN, double.NaN);
    });

    private static IEnumerable<TestRow> TestsOf(FittedModel model)
    {
        TestRow Test(string name, double statistic, int df, bool isValid = true) =>
            new(model.Name, name, statistic, df, isValid && double.IsFinite(statistic) ? ChiSquare.UpperTail(statistic, df) : double.NaN);

        var measures = model.Measures;
        yield return Test("deviance", measures.Deviance, measures.Df, !measures.IsSparse);
        yield return Test("pearson", measures.Pearson, measures.Df, !measures.IsSparse);
        if (model.Fit is not LinkFit fit)
        {
            yield break;
        }

        yield return Test("age_effect", measures.LrStatistic, Math.Max(fit.Parameters - 1, 0));
        if (model.Kind == ModelKind.Fp)
        {
            yield return Test("nonlinearity", fit.Choice.Nonlinearity, 1);
            yield return Test("degree_2", fit.Choice.SecondDegree, 2);
        }
    }

    private static ResultTable OptimisersOf(FittedModel model)
    {
        var fit = (HazardFit)model.Fit;
        var rows = fit.Runs.Select(run => new OptimiserRow(
            model.Name,
            OptionText.Format(run.Optimiser),
            run.End.Converged,
            run.End.Iterations,
            fit.Criterion.Loss(run.End.Value),
            [.. fit.Terms.Zip(run.End.Point, (term, value) => new NamedCell(term.Name, value))]));
        return ResultTable.From("optimizers", "Where each optimiser ended, from one start. The objective is rss or −ℓ.", rows);
    }

    private double Gain(ModelKind kind, CandidateFit fit)
    {
        var link = fit.Candidate.Link;
        if (!_lineLogLikelihoods.TryGetValue(link, out var line))
        {
            _lineLogLikelihoods[link] = line = new LinkSearch(study.Survey, kind, study.Settings).LineLogLikelihood(link);
        }

        return 2 * (fit.LogLikelihood - line);
    }

    private FitRow FitOf(FailedModel model) => new(model.Kind.Name(), Shape(model.Kind, null), study.Survey.Subjects);

    private FitRow FitOf(FittedModel model)
    {
        var measures = model.Measures;
        var winner = (model.Fit as LinkFit)?.Choice.Winner;
        return new FitRow(model.Name, Shape(model.Kind, winner?.Candidate), study.Survey.Subjects)
        {
            Parameters = model.Fit.Parameters,
            Df = measures.Df,
            LogLikelihood = measures.LogLikelihood,
            Deviance = measures.Deviance,
            Pearson = measures.Pearson,
            LrStatistic = measures.LrStatistic,
            PseudoR2 = 1 - (measures.LogLikelihood / measures.Common),
            PseudoR2Max = 1 - (measures.Saturated / measures.Common),
            R2Kl = 1 - (measures.Deviance / measures.DevianceAt(measures.Common)),
            Aic = model.Aic,
            Bic = (model.ChargedParameters * Math.Log(study.Survey.Subjects)) - (2 * measures.LogLikelihood),
            Gain = winner is null ? null : Gain(model.Kind, winner),
            Rss = measures.Rss,
            Dispersion = measures.Dispersion,
            Monotone = model.NegativeAges.Count == 0,
            Converged = true,
            BootstrapFailed = model.BootstrapFailed,
        };
    }

    private IEnumerable<CurveRow> CurveOf(FittedModel model) =>
        from index in study.Reported
        let prevalence = model.Errors.Prevalence[index].Limits
        let force = model.Errors.Force[index]
        select new CurveRow(
            model.Name, study.Summary.Ages[index], model.Values.Prevalence[index], prevalence.Lower, prevalence.Upper,
            model.Values.Force[index], force.StdError, force.Limits.Lower, force.Limits.Upper);

    private IEnumerable<ResidualRow> ResidualsOf(FittedModel model)
    {
        var cases = study.Survey.Subjects;
        NamedCell[] Counts(Residual residual) => study.Survey.IsNotified
            ? [new("cases", residual.Cell.Positive), new("expected", cases * residual.Fitted)]
            : [new("seropositive", residual.Cell.Positive), new("tested", residual.Cell.Tested)];

        return model.Measures.Residuals.Select(residual => new ResidualRow(
            model.Name, residual.Cell.Age, study.Groups.Groups[residual.Cell.Group].Values, Counts(residual), residual.Fitted,
            residual.Pearson, residual.Deviance));
    }

    // Near the best is within χ² of the winner of the same degree (Del Fava 2007, equation 6.12).
    private IEnumerable<CandidateRow> CandidatesOf(FittedModel model)
    {
        var fits = (model.Fit as LinkFit)?.Candidates ?? [];
        var leastNear = fits.Where(_ => model.Kind.IsFractional()).GroupBy(fit => fit.Degree).ToDictionary(
            same => same.Key,
            same => LinkSearch.Best(same)?.LogLikelihood - (ChiSquare.Quantile(study.Settings.Link.SelectLevel, same.Key) / 2));
        return fits.Select(fit => new CandidateRow(
            model.Name,
            Shape(model.Kind, fit.Candidate),
            model.Measures.DevianceAt(fit.LogLikelihood),
            Gain(model.Kind, fit),
            fit.Converged ? fit.RisesOverRange : null,
            fit.Converged,
            leastNear.GetValueOrDefault(fit.Degree) is { } least ? fit.LogLikelihood > least : null));
    }

    private sealed record FitRow(
        string Model,
        NamedCell[] Shape,
        double Tested,
        int? Parameters = null,
        int? Df = null,
        double? LogLikelihood = null,
        double? Deviance = null,
        double? Aic = null,
        double? Bic = null,
        double? Pearson = null,
        double? LrStatistic = null,
        double? PseudoR2 = null,
        double? PseudoR2Max = null,
        double? R2Kl = null,
        double? Gain = null,
        double? Rss = null,
        double? Dispersion = null,
        bool? Monotone = null,
        bool Converged = false,
        int? BootstrapFailed = null);

    private sealed record TermRow(
        string Model, string Term, double Estimate, double StdError, double Lower, double Upper, double Statistic, double PValue);

    private sealed record TestRow(string Model, string Test, double Statistic, int Df, double PValue);

    private sealed record OptimiserRow(string Model, string Optimizer, bool Converged, int Iterations, double Objective, NamedCell[] Terms);

    private sealed record CurveRow(
        string Model,
        double Age,
        double Prevalence,
        double PrevalenceLower,
        double PrevalenceUpper,
        double Foi,
        double FoiStdError,
        double FoiLower,
        double FoiUpper);

    private sealed record ResidualRow(
        string Model, double Age, NamedCell[] Covariates, NamedCell[] Counts, double Fitted, double Pearson, double Deviance);

    private sealed record CandidateRow(
        string Model, NamedCell[] Shape, double Deviance, double Gain, bool? Monotone, bool Converged, bool? NearBest);
}
