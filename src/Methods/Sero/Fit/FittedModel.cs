using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Core.Tables;
using NatHist.Methods.Sero.Data;

namespace NatHist.Methods.Sero.Fit;

/// <summary>What the models of one run share.</summary>
internal sealed record FitStudy(Survey Survey, CovariateGroups Groups, FitSettings Settings, FitOptions Options, StreamKey Key)
{
    public const int GridPoints = 101;

    /// <summary>Its ages are a grid for the figures, followed by any that --ages names.</summary>
    public CurveSummary Summary { get; } = new(
        [.. Survey.Ages.Grid(GridPoints), .. Options.Ages],
        Survey.Ages,
        Options.UpperAge ?? Math.Min(Survey.Cells[^1].Band.To, Options.LifeExpectancy),
        Options.LifeExpectancy);

    /// <summary>The positions among those ages that the table shows.</summary>
    public IEnumerable<int> Reported =>
        Options.Ages.Length > 0
            ? Enumerable.Range(GridPoints, Options.Ages.Length)
            : Enumerable.Range(0, Survey.Ages.Width > 0 ? GridPoints : 1);
}

internal sealed record FailedModel(ModelKind Kind, string Reason);

/// <summary>A fit with its measures, its curve and their errors.</summary>
/// <param name="ErrorDf">Of the t law behind its limits and tests; infinite for the normal law.</param>
/// <param name="NegativeAges">Where the force of infection is negative within the range of the data.</param>
internal sealed record FittedModel(
    ModelKind Kind,
    ModelFit Fit,
    FitMeasures Measures,
    CurveValues Values,
    Uncertainty Errors,
    double ErrorDf,
    List<Interval> NegativeAges)
{
    public string Name => Kind.Name();

    /// <summary>Null without a bootstrap.</summary>
    public int? BootstrapFailed { get; private init; }

    /// <summary>The link or the powers were chosen by the data, so the coefficients of two resamples may mean different things.</summary>
    public bool WasSearched => Fit is LinkFit { Candidates.Length: > 1 };

    public int ChargedParameters => Fit.Parameters + ((Fit as LinkFit)?.Choice.SearchedPowers ?? 0);

    public double Aic => 2 * (ChargedParameters - Measures.LogLikelihood);

    public static async Task<FittedModel> Of(FitStudy study, ModelKind kind, ICompute compute)
    {
        var fit = await ModelFit.Of(study.Survey, kind, study.Settings, compute);
        (fit as HazardFit)?.RequireLevel();
        var parametric = fit as ParametricFit;
        var measures = new FitMeasures(study.Survey, fit.Fitted(), fit.Parameters, parametric?.Criterion.Method == FitMethod.Wls);
        var values = study.Summary.Of(fit);
        var model = new FittedModel(
            kind, fit, measures, values, Uncertainty.Unknown(values), double.PositiveInfinity, study.Summary.NegativeStretches(fit.Curve));
        model = parametric is null ? model : model.WithDeltaMethod(parametric, study);
        return study.Options.Bootstrap is { } replicates ? await model.WithBootstrap(study, replicates, compute) : model;
    }

    private FittedModel WithDeltaMethod(ParametricFit fit, FitStudy study)
    {
        // Minus twice the criterion is the sum of squares, on the scale that the curvature has too.
        double? dispersion = fit.Criterion.Method != FitMethod.Ml
            ? -2 * fit.Criterion.Evaluate(fit.Estimates).Value / Measures.Df
            : study.Options.Dispersion == DispersionRule.Pearson ? Measures.Dispersion : null;
        var df = dispersion is null ? double.PositiveInfinity : Measures.Df;
        var covariance = new Covariance(fit, dispersion ?? 1);
        var errors = df > 0
            ? Uncertainty.ByDeltaMethod(fit, covariance, study.Summary, StudentT.CriticalValue(study.Options.Level, df))
            : Errors;
        return this with { Errors = errors, ErrorDf = df };
    }

    private async Task<FittedModel> WithBootstrap(FitStudy study, int count, ICompute compute)
    {
        var scheme = study.Options.Resample ?? Resampling.Parametric;
        var work = RefitResamples.Of(study.Survey, Kind, study.Settings, Fit, study.Summary, scheme, study.Key);
        compute.BeginStage($"Bootstrap of {Name}", count);
        CurveValues[] replicates = [.. (await compute.Replicate(count, work)).Select(replicate => replicate.Values).OfType<CurveValues>()];
        return this with
        {
            Errors = Errors.ReplacedBy(replicates, withTerms: !WasSearched, study.Options.Level),
            ErrorDf = WasSearched ? ErrorDf : double.PositiveInfinity,
            BootstrapFailed = count - replicates.Length,
        };
    }
}
