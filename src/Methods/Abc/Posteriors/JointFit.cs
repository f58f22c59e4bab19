using NatHist.Core.Compute;
using NatHist.Core.Results;
using NatHist.Methods.Abc.Adjustment;
using NatHist.Methods.Abc.Sampling;

namespace NatHist.Methods.Abc.Posteriors;

/// <summary>Draws of all the parameters together, with the account of how a sampler came by them.</summary>
internal sealed record JointFit(Posterior Posterior, FitRow Fit, SummaryAxis[] Axes, string Method, string[] References)
{
    /// <summary>What the sampler or the cross-validation adds to the result.</summary>
    public ResultTable[] Tables { get; init; } = [];

    public Figure[] Figures { get; init; } = [];

    /// <summary>Adjusts the simulations that were accepted from the prior.</summary>
    public static JointFit Of(AcceptedSample sample, AbcProblem problem, AbcFitOptions options, ICollection<string> warnings)
    {
        problem.WarnIfOutside(sample.Ranges[problem.Parameters.Length..], warnings);
        var rule = options.AdjustmentFor(problem);
        var posterior = RegressionAdjustment.Apply(sample, problem, rule, warnings);
        var moved = rule.Homoscedastic ? "mean" : "mean and spread";
        var adjusted = rule.Method switch
        {
            _ when rule.Method == FitMethod.Rejection || sample.KernelWeights(rule.Kernel) is null =>
                "The accepted draws were not adjusted.",
            FitMethod.Ridge => $"The accepted draws were adjusted in {moved} by ridge regression.",
            _ => $"The accepted draws were adjusted in {moved} by local-linear regression.",
        };
        string[] references = rule.Method == FitMethod.Rejection
            ? [AbcReferences.Rejection]
            : [AbcReferences.Rejection, AbcReferences.Heteroscedastic];
        return new JointFit(
            posterior,
            FitRow.Of(sample, posterior.EffectiveSize),
            sample.Axes,
            $"{AbcOutput.DescribeAcceptance(sample, problem, ScalingRule.Of(options))} {adjusted}",
            options.Project ? [.. references, AbcReferences.Projection] : references);
    }

    public async Task<AnalysisResult> ToResult(ICompute compute, AbcProblem problem, PriorCurve[] priors, double level)
    {
        compute.BeginStage("Summarising the posterior");
        var marginals = await compute.Replicate(priors.Length, new SummariseMarginals(Posterior, priors, level));
        var estimates = AbcOutput.Estimates(marginals.Select(marginal => marginal.Estimate), level);
        return new AnalysisResult(AbcOutput.Answer(marginals, level), Method, [estimates, Fit.ToTable(), .. Tables, AbcOutput.Scales(Axes)])
        {
            References = References,
            Figures = [AbcOutput.PriorsAgainstPosteriors(marginals, problem), .. AbcOutput.Pairs(Posterior), .. Figures],
            BulkFiles = [AbcOutput.Draws(Posterior.Names, Posterior.Draws, Posterior.Weights)],
        };
    }
}
