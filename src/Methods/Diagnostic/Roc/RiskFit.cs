using NatHist.Core;
using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Optimisation;
using NatHist.Core.Regression;

namespace NatHist.Methods.Diagnostic.Roc;

/// <summary>A fitted logistic model of disease, and the risk that it gives each cell.</summary>
/// <param name="Point">Where a refit starts.</param>
/// <param name="Coefficients">The intercept first.</param>
internal sealed record RiskFit(double[] Point, double[] Coefficients, double LogLikelihood, double[] Risks)
{
    public const string Caution = "The model was judged on the data that it was fitted to, so it will do less well on others.";

    private static readonly GlmFamily Logit = new(GlmLink.Logit);

    /// <summary>The fit of independent rows, which has analytic errors.</summary>
    public RegressionFit? Plain { get; private init; }

    /// <summary>For repeated measures, the risks without the subjects' intercepts.</summary>
    public double[]? FixedRisks { get; private init; }

    public double SubjectSd { get; private init; } = double.NaN;

    public string InWords => "the risk of a logistic model, fitted by maximum likelihood" +
        (FixedRisks is null ? "" : ", with a normal intercept for each subject and by the Laplace approximation");

    public static async Task<RiskFit> Of(ICompute compute, RiskRows rows)
    {
        compute.BeginStage("Fitting the logistic model");
        var plain = await Glm.Fit(Logit, rows.Weighted(rows.Counts), compute);
        if (plain.Status == FitStatus.Separated)
        {
            throw new NoAnswerException(
                "The covariates separate the groups in some or all rows, so a logistic model has no finite coefficient for " +
                $"{string.Join(", ", plain.Culprits.Select(term => rows.Terms[term]).DefaultIfEmpty("them"))}. This separation " +
                "goes away if you merge sparse levels or leave a term out; a single column can be the --marker.");
        }

        plain.Require("The logistic model", rows.Terms);
        if (rows.SubjectOf is null)
        {
            return OfIndependentRows(rows, plain);
        }

        var likelihood = new LaplaceLikelihood(rows, rows.Units.Counts, [.. rows.Basis.ToPoint(plain.Coefficients), Math.Log(2)]);
        return OfRepeatedMeasures(likelihood, (await compute.Replicate(1, likelihood))[0]) ?? throw new NoAnswerException(
            "The model with an intercept for each subject did not converge, as when subjects and covariates together separate " +
            "the groups. Use fewer covariates, or one row for each subject.");
    }

    /// <summary>The fit to a resample; null if it fails.</summary>
    /// <param name="counts">Of the rows' units.</param>
    public static RiskFit? Refit(RiskRows rows, double[] counts, double[] start, CancellationToken cancellation)
    {
        // For repeated measures too, since it is the plain fit that detects separation.
        var plain = Glm.Fit(Logit, rows.Weighted(rows.Weights(counts)), rows.SubjectOf is null ? start : null);
        if (plain.Status != FitStatus.Converged)
        {
            return null;
        }

        var likelihood = new LaplaceLikelihood(rows, counts, start);
        return rows.SubjectOf is null ? OfIndependentRows(rows, plain) : OfRepeatedMeasures(likelihood, likelihood.Run(0, cancellation));
    }

    public IEnumerable<string> Warnings(RiskRows rows)
    {
        if (SubjectSd == 0)
        {
            yield return "subject_sd is on its boundary of 0: subjects differ no more than the covariates explain.";
        }

        // Subjects are resampled by state, in the odd and even strata, only if none changes it.
        if (rows.SubjectOf is not null && rows.Units.Strata!.Any(int.IsOddInteger))
        {
            yield return "No subject changes state, so the intercepts can fit every outcome: auc, subject_sd and the coefficients " +
                "mean little. Use one row for each subject, without --subject.";
        }
    }

    private static RiskFit OfIndependentRows(RiskRows rows, RegressionFit fit)
    {
        var risks = Array.ConvertAll(fit.LinearPredictors(rows.Predictors, rows.Counts.Length), Logistic.Of);
        return new RiskFit(fit.Coefficients, fit.Coefficients, fit.LogLikelihood, risks) { Plain = fit };
    }

    private static RiskFit? OfRepeatedMeasures(LaplaceLikelihood likelihood, Maximum top)
    {
        if (!top.Converged)
        {
            return null;
        }

        var rows = likelihood.Rows;
        var linear = likelihood.FixedPart(top.Point);
        var variance = LaplaceLikelihood.VarianceAt(top.Point);
        double[] modes = [.. likelihood.Counts.Select((count, subject) => count > 0 ? likelihood.Mode(subject, linear, variance) : 0)];
        double[] risks = [.. linear.Zip(rows.SubjectOf!, (part, subject) => Logistic.Of(part + modes[subject]))];
        return new RiskFit(top.Point, rows.Basis.ToCoefficients(top.Point.AsSpan(..^1)), top.Value, risks)
        {
            FixedRisks = Array.ConvertAll(linear, Logistic.Of),
            SubjectSd = Math.Sqrt(variance),
        };
    }
}
