using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Options;
using NatHist.Core.Results;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Models;

namespace NatHist.Methods.History.Likelihood;

internal sealed record LikelihoodOptions : AnalysisOptions
{
    [OptionGroup]
    public ModelOptions Disease { get; init; } = new();

    [Option(ModelOptions.AtHelp, "NAME=X,...")]
    public NamedNumber[] At { get; init; } = [];
}

internal sealed class LikelihoodAnalysis : Analysis<LikelihoodOptions>
{
    public const string Method =
        "Each woman contributes the chance of her exams and outcome, given that she had no symptoms at entry. " +
        "The unseen age at onset was integrated out by adaptive Gauss-Kronrod quadrature.";

    public const string InexactWarning =
        "At these parameters some integrals are too sharply peaked to compute in full, so the log-likelihood may be wrong in its " +
        "last digits. Look for a standard deviation or a shape near 0.";

    public override string Name => "history likelihood";

    public override string Purpose => "Compute the log-likelihood of a screening cohort at given parameters.";

    public override string DataHelp => ExaminedCohort.DataHelp;

    public override string Example => "cohort.csv --model normal+constant --at onset_mean=65,onset_sd=10,rate=0.5,susceptible_logit=-2";

    public override IReadOnlyList<string> Columns => Study.Columns;

    public override IReadOnlyList<string> Outputs => ["fit", "sojourn"];

    protected override PreparedAnalysis Prepare(LikelihoodOptions options, AnalysisInput input)
    {
        var cohort = ExaminedCohort.Read(input.Data, options.Disease.Covariates);
        var model = options.Disease.ModelFor(cohort.Study.Grouping);
        var point = new ModelParameters(model).Point(options.At, cohort.Study.Groups);
        cohort.RequirePossible(model.Name, point[model.SensitivityIndex], point[model.IndolentIndex], "give a sensitivity below 1 in --at");
        return new PreparedAnalysis(compute => Run(compute, cohort, model, point));
    }

    private static async Task<AnalysisResult> Run(ICompute compute, ExaminedCohort cohort, DiseaseModel model, double[] point)
    {
        compute.BeginStage("Summing the likelihood");
        var shards = await compute.Shard(cohort.Women);
        var sum = await shards.Reduce(new SumLikelihood(model, point));
        if (sum.FirstImpossible is { } woman)
        {
            throw cohort.Fault(woman, "at these parameters her record has no chance at all. Check the values of --at, and her ages.");
        }

        var study = cohort.Study;
        var fit = new FitRow($"{model.Name}", study.Women, study.Diagnosed, sum.Total.Value);
        var course = new DiseaseCourse(model, study, point, [], Level: double.NaN);
        return new AnalysisResult(
            $"The log-likelihood of {study.Women:N0} women, {study.Diagnosed:N0} of them diagnosed, is {sum.Total.Value:0.0000}.",
            $"The model is {model.Description}. {Method}",
            [ResultTable.From("fit", "The log-likelihood at the given parameters.", fit), course.SojournTable() with { IsDetail = true }])
        {
            Warnings = sum.IsInexact ? [InexactWarning] : [],
            References = [ModelledStudy.Reference],
            Figures = [course.Figure(withOnset: true)],
        };
    }

    private sealed record FitRow(string Model, long Women, long Diagnosed, double LogLikelihood);
}
