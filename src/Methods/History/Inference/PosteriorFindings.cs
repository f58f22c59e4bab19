using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.Abc;
using NatHist.Methods.Abc.Adjustment;
using NatHist.Methods.Abc.Posteriors;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Simulation;

namespace NatHist.Methods.History.Inference;

/// <summary>All that was learnt from a posterior, and the result that tells it.</summary>
/// <param name="Check">Null if there is no design to simulate.</param>
internal sealed record PosteriorFindings(
    JointPrior Prior,
    ModelPosterior Posterior,
    IReadOnlyList<Marginal> Marginals,
    GroupPosteriors Groups,
    Predictions Predictions,
    PredictiveCheck? Check,
    double Level)
{
    /// <summary>The parameters to report: all but a sensitivity or an indolent share left at its usual value.</summary>
    private int[] Reported =>
    [
        .. Enumerable.Range(0, Prior.Priors.Length)
            .Where(position => !Prior.Priors[position].IsConstant || Prior.Priors[position].First != Prior.Parameters[position].UsualValue),
    ];

    /// <param name="draws">Of the free parameters.</param>
    public static async Task<PosteriorFindings> Of(
        ICompute compute,
        Study study,
        StudyEngine? engine,
        JointPrior prior,
        Posterior draws,
        AnalysisOptions options,
        List<string> warnings)
    {
        compute.BeginStage("Summarising the posterior");
        var (model, level) = (prior.Model, options.Level);
        var posterior = new ModelPosterior(prior, draws, warnings);
        var shown = ShownGroups.Of(study);
        var priors = Array.ConvertAll(prior.Free, position => PriorCurve.Of(prior.Priors[position]));
        var marginals = compute.Replicate(priors.Length, new SummariseMarginals(draws, priors, level));
        var predictions = Predictions.Simulate(compute, shown, model, posterior, level, options.Seed);
        var check = engine is null ? null : PredictiveCheck.Simulate(compute, study, engine, model, posterior, level, options.Seed);
        var groups = new GroupPosteriors(shown.Groups, model, posterior, level);
        await Task.WhenAll(marginals, predictions, check ?? Task.CompletedTask);
        return new PosteriorFindings(
            prior, posterior, await marginals, groups, await predictions, check is null ? null : await check, level);
    }

    /// <param name="ofTheSampler">Tables to follow the estimates, which come first.</param>
    /// <param name="adjusted">The free parameters with their transforms, if the draws were adjusted.</param>
    public AnalysisResult ToResult(string method, ResultTable[] ofTheSampler, AbcParameter[] adjusted)
    {
        var whole = Posterior.Whole;
        var reported = Reported;
        ResultTable?[] tables =
        [
            AbcOutput.Estimates(reported.Select(EstimateOf), Level),
            .. ofTheSampler,
            Groups.Table,
            Predictions.Table,
            Check?.Table,
            PriorsTable(adjusted),
        ];
        var free = Prior.Free.Select(position => Prior.Parameters[position])
            .Select(parameter => new AbcParameter(parameter.Name, Transform.None, Unit: parameter.Unit));
        var plotted = new AbcProblem([.. free], []);
        var draws = AbcOutput.Draws([.. reported.Select(i => whole.Names[i])], [.. reported.Select(i => whole.Draws[i])], whole.Weights);
        return new AnalysisResult(Answer(), method, [.. tables.OfType<ResultTable>()])
        {
            References = [ModelledStudy.Reference],
            Figures = [AbcOutput.PriorsAgainstPosteriors(Marginals, plotted), Groups.Figure, Predictions.Figure, .. Check?.Figures ?? []],
            BulkFiles = [draws],
        };
    }

    private string Answer()
    {
        var depending = Groups.OnsetMeans.Length > 1 ? ", depending on the group" : "";
        return $"About {Span(Groups.Susceptible, 100, 2)}% of women are susceptible, and their disease becomes detectable at a " +
            $"mean age of {Span(Groups.OnsetMeans, 1, 2)}{depending}. It then stays silent for a median of " +
            $"{Span(Predictions.Sojourns, 1, 2)} years. {Check?.Verdict}".TrimEnd();
    }

    // The range of the medians in words, such as "59 to 71".
    private static string Span(Spread[] spreads, double factor, int digits)
    {
        var lowest = NumberText.Rounded(factor * spreads.Min(spread => spread.Median), digits);
        var highest = NumberText.Rounded(factor * spreads.Max(spread => spread.Median), digits);
        return lowest == highest ? lowest : $"{lowest} to {highest}";
    }

    private PosteriorEstimate EstimateOf(int position)
    {
        var name = Prior.Parameters[position].Name;
        return Marginals.FirstOrDefault(marginal => marginal.Estimate.Term == name)?.Estimate
            ?? new PosteriorEstimate(name, Prior.Priors[position].First);
    }

    private ResultTable PriorsTable(AbcParameter[] adjusted)
    {
        var rows = from position in Enumerable.Range(0, Prior.Priors.Length)
                   let parameter = Prior.Parameters[position]
                   let transform = adjusted.FirstOrDefault(free => free.Name == parameter.Name)?.Transform
                   select new PriorRow(parameter.Name, parameter.Unit, Prior.Priors[position].ToString(), transform?.ToString());
        var caption = adjusted.Length > 0 ? "Each parameter's prior, and the scale on which it is adjusted." : "Each parameter's prior.";
        return ResultTable.From("priors", caption, rows) with { IsDetail = true };
    }

    private sealed record PriorRow(string Term, string Unit, string Prior, string? Transform);
}
