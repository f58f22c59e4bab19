using NatHist.Core.Resampling;

namespace NatHist.Methods.Diagnostic.Roc;

/// <summary>
/// A marker against the risk that a logistic model fits, or that risk between two populations. Each resample refits the model.
/// </summary>
/// <param name="Marker">By cell; null when populations are compared.</param>
/// <param name="Populations">Each cell's, 0 or 1; null when a marker is compared.</param>
/// <param name="Start">Where a refit starts.</param>
[GenerateSerializer, Immutable]
internal sealed record RiskComparison(
    RiskRows Rows, RankedMarker? Marker, int[]? Populations, ComparisonMethod Method, double[] Start) : IBootstrapStatistic
{
    public double Cost => Rows.CostOfFit + (200.0 * Rows.Counts.Length);

    public TermValues? Evaluate(double[] counts, bool withErrors, CancellationToken cancellation) =>
        RiskFit.Refit(Rows, counts, Start, cancellation) is { } fit
            ? Given(fit).Evaluate(Rows.Weights(counts), withErrors, cancellation)
            : null;

    /// <summary>The comparison with this fit's risks held. Its units are the cells.</summary>
    public Comparison Given(RiskFit fit)
    {
        // Subjects' own intercepts are fitted to the outcomes, which would give the model an unfair lead.
        var risks = fit.FixedRisks ?? fit.Risks;
        RankedMarker Within(int population) =>
            RankedMarker.Of([.. risks.Select((risk, cell) => Populations![cell] == population ? risk : double.NaN)]);

        RankedMarker[] markers = Marker is null ? [Within(0), Within(1)] : [Marker, RankedMarker.Of(risks)];
        return new Comparison(new RankedSample(markers, Rows.IsDiseased, SubjectOf: null, new CountedSample(Rows.Counts)), Method);
    }
}
