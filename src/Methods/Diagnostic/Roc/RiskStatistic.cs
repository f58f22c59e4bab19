using NatHist.Core.Numerics;
using NatHist.Core.Resampling;

namespace NatHist.Methods.Diagnostic.Roc;

internal sealed record RiskSummary(CurveFit Curve, TermEstimate[] Terms);

/// <summary>The terms of a logistic model and of its curve. Each resample refits it, and a subject drawn twice counts as two.</summary>
[GenerateSerializer, Immutable]
internal sealed record RiskStatistic(RiskRows Rows, AreaMethod Method, double[] Start) : IBootstrapStatistic
{
    public const string FixedArea = "auc_fixed";

    private static readonly CurveKey Key = new(Variable: null, Population: null, Direction.Higher);

    public double Cost => Rows.CostOfFit;

    public TermValues? Evaluate(double[] counts, bool withErrors, CancellationToken cancellation) =>
        RiskFit.Refit(Rows, counts, Start, cancellation) is { } fit
            ? TermEstimate.ValuesOf(Summarise(fit, Rows.Weights(counts), withErrors).Terms)
            : null;

    /// <param name="weights">Of the cells.</param>
    public RiskSummary Summarise(RiskFit fit, double[] weights, bool withErrors)
    {
        EmpiricalRoc CurveOf(double[] risks) => RankedMarker.Of(risks).Curve(Rows.IsDiseased, weights);

        TermEstimate Coefficient(string name, int index) =>
            new TermEstimate("coefficient", fit.Coefficients[index], Interval.All) { Variable = name }
                .WithError(withErrors && fit.Plain is { } plain ? plain.StandardError(index) : double.NaN, Method.Level);

        var curve = Method.Fit(Key, CurveOf(fit.Risks), withErrors);
        TermEstimate[] ofSubjects = fit.FixedRisks is { } fixedRisks
            ? [new(FixedArea, CurveOf(fixedRisks).Area, Interval.Unit), new("subject_sd", fit.SubjectSd, Interval.Positive)]
            : [];
        return new RiskSummary(curve, [.. Method.Terms(curve), .. ofSubjects, .. Rows.Terms.Prepend("intercept").Select(Coefficient)]);
    }
}
