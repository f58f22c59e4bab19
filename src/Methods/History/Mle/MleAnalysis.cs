using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Results;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Likelihood;

namespace NatHist.Methods.History.Mle;

internal sealed class MleAnalysis : Analysis<MleOptions>
{
    public override string Name => "history mle";

    public override string Purpose => "Estimate when a disease becomes detectable, and how long it stays silent, by maximum likelihood.";

    public override string DataHelp => ExaminedCohort.DataHelp;

    public override string Example => "cohort.csv --covariates parous,birth_year --model gamma+weibull --estimate sensitivity --out fit";

    public override IReadOnlyList<string> Columns => Study.Columns;

    public override IReadOnlyList<string> Outputs => ["estimates", "fit", "tests", "sojourn", "posterior"];

    protected override PreparedAnalysis Prepare(MleOptions options, AnalysisInput input)
    {
        var cohort = ExaminedCohort.Read(input.Data, options.Disease.Covariates);
        Plan[] plans = [.. ModelSpaces.Read(options, cohort).Select(space => new Plan(space, StartingPoints.For(space, cohort)))];
        return new PreparedAnalysis(compute => Run(compute, cohort, plans, options));
    }

    private static async Task<AnalysisResult> Run(ICompute compute, ExaminedCohort cohort, Plan[] plans, MleOptions options)
    {
        var shards = await compute.Shard(cohort.Women);
        var sample = ClimbFromStart.SampleOf(cohort.Women);
        var fits = new List<ModelFit>();
        foreach (var plan in plans)
        {
            var search = new ModelSearch(compute, shards, cohort, plan.Space, plan.Starts);
            var fit = await search.Run(sample, options.Level);
            fits.Add(options.Bootstrap > 0 && fit.Top.Converged ? await search.WithBootstrap(fit, options.Bootstrap, options.Seed) : fit);
        }

        ModelFit[] converged = [.. fits.Where(fit => fit.Top.Converged)];
        if (converged.Length == 0)
        {
            throw new NoAnswerException(new FitDiagnosis(fits[0]).NoConvergence);
        }

        compute.BeginStage("Summarising the fit");
        var comparisons = converged.Length > 1 ? await ModelComparison.Run(shards, converged) : [];
        return new MleFindings(cohort, [.. fits], comparisons, options).ToResult();
    }

    private sealed record Plan(ParameterSpace Space, double[][] Starts);
}
