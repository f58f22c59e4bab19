using NatHist.Core.Numerics;
using NatHist.Core.Resampling;
using NatHist.Methods.Diagnostic.Hidden;
using NatHist.Methods.Diagnostic.Latent;

namespace NatHist.Methods.Diagnostic.Tabular;

/// <summary>The true prevalence behind the results of one test of known accuracy.</summary>
[GenerateSerializer, Immutable]
internal sealed record PrevalenceCorrection(Assay Test, double Level) : ITableStatistic
{
    /// <param name="counts">The positives and the negatives.</param>
    public TermEstimate[] Terms(double[] counts)
    {
        var apparent = Shares.Binomial("apparent_prevalence", counts[0], counts.Sum(), Level);
        var prevalence = new TermEstimate("prevalence", Interval.Unit.Clamp(Test.Corrected(apparent.Estimate)), Interval.Unit)
        {
            StdError = apparent.StdError / Test.Youden,
            Limits = Test.Corrected(apparent.Limits),
        };
        return [prevalence, apparent];
    }
}

/// <summary>A test's accuracy against a reference of known accuracy, if they err independently (Gart and Buck 1966).</summary>
[GenerateSerializer, Immutable]
internal sealed record ReferenceCorrection(Assay Reference, double Level) : ITableStatistic
{
    /// <summary>Rounding may take a value that is exactly 0 or 1 just outside.</summary>
    public static Interval Possible => new(-1e-12, 1 + 1e-12);

    double IBootstrapStatistic.Cost => 1e5;

    /// <summary>Whether the closed form gives probabilities.</summary>
    public bool FitsExactly(double[] counts) => Array.TrueForAll(ClosedForm(counts), ratio => Possible.Contains(ratio.Value));

    public TermEstimate[] Terms(double[] counts)
    {
        string[] names = ["prevalence", "sensitivity", "specificity"];
        var corrected = FitsExactly(counts)
            ? ClosedForm(counts).Zip(names, (ratio, name) => ratio.AsTerm(name, Level))
            : Fitted(counts, names);
        return [.. corrected, .. TwoByTwo.Of(counts).Naive(Level)];
    }

    // pJ = Σf(r + C − 1) and (1 − p)J = Σf(S − r). The test's positives make up Se of the first, and its negatives Sp of the second.
    private ShareRatio[] ClosedForm(double[] counts)
    {
        var (s, c) = Reference;
        var j = Reference.Youden;
        double[] diseased = [c, c - 1, c, c - 1];
        double[] healthy = [s - 1, s, s - 1, s];
        return
        [
            ShareRatio.Of(counts, diseased, [j, j, j, j]),
            ShareRatio.Of(counts, [c, c - 1, 0, 0], diseased),
            ShareRatio.Of(counts, [0, 0, s - 1, s], healthy),
        ];
    }

    private IEnumerable<TermEstimate> Fitted(double[] counts, string[] names)
    {
        var fit = KnownReference.Fit(counts, Reference.Sensitivity, Reference.Specificity);
        var prevalence = fit.Prevalence.IsOnBoundary ? Math.Round(fit.Prevalence.Estimate) : fit.Prevalence.Estimate;

        // With nobody diseased the likelihood does not depend on the sensitivity, and with nobody healthy on the specificity.
        FittedTerm?[] terms = [fit.Prevalence, prevalence == 0 ? null : fit.Sensitivity, prevalence == 1 ? null : fit.Specificity];
        return terms.Zip(names, (term, name) => term is null
            ? new TermEstimate(name, double.NaN, Interval.Unit)
            : new TermEstimate(name, term.Estimate, Interval.Unit) { StdError = term.StdError, Limits = term.Limits(Level) });
    }
}
