using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Options;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Models;

namespace NatHist.Methods.History.Policies;

internal sealed class PoliciesAnalysis : Analysis<PoliciesOptions>
{
    private const int MostPolicies = 200;
    private const int UsualSize = 1_000_000;
    private const int UsualSizeAtEachDraw = 250_000;

    public override string Name => "history policies";

    public override string Purpose => "Compare what screening policies would find, and overdiagnose, at given or fitted parameters.";

    public override string DataHelp => $"The study whose mix of covariates the women have. {Study.DataHelp}";

    public override string Example => "cohort.csv --from fit --policies 50-69/2/0.6,50-74/1/0.8 --until 85 --life-table life.csv";

    public override IReadOnlyList<string> Columns => Study.Columns;

    public override IReadOnlyList<string> Outputs => ["overview", "policies"];

    public override IReadOnlyList<string>? ColumnsInUse(AnalysisOptions options, IReadOnlyList<Settings> settings) =>
        [.. ColumnsInUse(options)!, .. settings.SelectMany(EarlierFit.CovariatesIn)];

    public override IReadOnlyList<string>? ColumnsInUse(AnalysisOptions options, TableFile file) =>
        file == ((PoliciesOptions)options).LifeTable ? LifeTable.Columns : null;

    protected override PreparedAnalysis Prepare(PoliciesOptions options, AnalysisInput input)
    {
        if (options is { From: null, At: [] })
        {
            throw new InputException("The parameters are missing. Give --from DIR, the --out folder of a fit, or their values in --at.");
        }

        var policies = Followed(options);
        var fit = options.From is { } folder ? new EarlierFit(input.Read(folder.Job), input.Read(folder.Draws)) : null;
        var study = Study.Read(input.Data, fit?.Covariates ?? options.Disease.Covariates);
        var terms = study.Grouping.Terms;
        var model = fit?.ModelFor(terms, options) ?? DiseaseModel.Of(options.Model ?? ModelName.Default, options.Disease.Cuts, terms);
        var draws = fit?.Draws(model, study, options.At, options.Draws) ?? [new ModelParameters(model).Point(options.At, study.Groups)];
        var youngest = policies.Min(policy => policy.Followed.Lower);
        var population = new Population(
            model,
            Array.ConvertAll(study.Groups, group => group.TermValues),
            Population.GroupEndsOf(study, options.Size ?? (fit is null ? UsualSize : UsualSizeAtEachDraw)),
            options.LifeTable is { } file ? LifeTable.Read(input.Read(file), youngest) : LifeTable.Immortal,
            options.Dropout,
            options.Seed);
        return new PreparedAnalysis(async compute =>
        {
            var result = new PolicyFindings(population, policies, await Follow(compute, population, policies, draws), options).ToResult();
            return result with { Warnings = [.. fit?.Warnings(model, options.At) ?? [], .. result.Warnings] };
        });
    }

    private static FollowedPolicy[] Followed(PoliciesOptions options)
    {
        var distinct = options.Policies.DistinctBy(policy => policy.Screening).Count();
        if (distinct > MostPolicies || distinct < options.Policies.Length)
        {
            throw new InputException($"--policies must list each policy once, and at most {MostPolicies}. Shorten the list.");
        }

        FollowedPolicy WithAges(Policy policy)
        {
            var ages = new Interval(options.Since ?? policy.Screening.FirstAge, options.Until ?? policy.Screening.LastAge);
            if (ages.Lower > policy.Screening.FirstAge)
            {
                throw new InputException($"--since {ages.Lower} is after the first invitation of {policy}. Lower it.");
            }

            return ages.Width > 0 && ages.Upper >= policy.Screening.FirstAge
                ? new FollowedPolicy(policy.Screening, ages)
                : throw new InputException($"{policy} would follow women only up to {ages.Upper}. Give a later age in --until.");
        }

        return Array.ConvertAll(options.Policies, WithAges);
    }

    private static async Task<IReadOnlyList<PolicyFigures[]>> Follow(
        ICompute compute, Population population, FollowedPolicy[] policies, double[][] draws)
    {
        if (draws.Length > 1)
        {
            compute.BeginStage("Following the women at each draw", draws.Length);
            return await compute.Replicate(draws.Length, new FollowDraw(population, policies, draws));
        }

        compute.BeginStage("Following the women", population.Size);
        var totals = Array.ConvertAll(policies, policy => new PolicyTally(policy));
        await foreach (var batch in compute.Draw(new IndexRange(0, population.Size), new FollowWomen(population, policies, draws[0])))
        {
            foreach (var (total, part) in totals.Zip(batch))
            {
                total.Add(part);
            }
        }

        return [Array.ConvertAll(totals, total => total.Figures(population.Size))];
    }
}
