using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Randomness;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.Sero.Data;
using NatHist.Methods.Sero.Fit.Output;

namespace NatHist.Methods.Sero.Fit;

internal sealed class FitAnalysis : Analysis<FitOptions>
{
    private static readonly string[] ResidualColumns = ["model", "age", "seropositive", "tested", "fitted", "pearson", "deviance"];

    public override string Name => "sero fit";

    public override string Purpose => "Fit and rank models of the prevalence and force of infection by age.";

    public override string DataHelp =>
        "One row for each age (age, seropositive, tested), one for each subject with --status, or cases by band with --cases.";

    public override string Example => "sera.csv --model farrington,fp,isotonic --bootstrap 1000";

    public override IReadOnlyList<string> Columns => [];

    public override IReadOnlyList<string> Outputs =>
        ["fit", "estimates", "derived", "tests", "optimizers", "curve", "residuals", "candidates", "empirical"];

    protected override PreparedAnalysis Prepare(FitOptions options, AnalysisInput input)
    {
        var choices = new FitChoices(options);
        var sera = Read(options, input);
        var settings = choices.Settings(sera.Groups.Terms);
        new AgeChecks(sera, choices.Models, settings, options.Cases is not null).Run();
        if (options.Bootstrap is not null && Math.Max(sera.Counts.Tested?.Sum() ?? 0, sera.Counts.Positive.Sum()) > int.MaxValue)
        {
            throw new InputException($"--bootstrap takes at most {int.MaxValue:N0} subjects. With so many, leave it out.");
        }

        var group = options.By is { } column ? input.Data[column].TextAt(0) : "";
        var key = StreamKey.For(options.Seed, $"sero bootstrap {group}");
        return new PreparedAnalysis(async compute =>
        {
            var study = new FitStudy(await sera.Tabulate(compute), sera.Groups, settings, options, key);
            var result = await Run(study, choices.Models, compute);
            return result with { Warnings = [.. sera.Counts.Warnings, .. choices.Warnings, .. result.Warnings] };
        });
    }

    private static SurveyInput Read(FitOptions options, AnalysisInput input)
    {
        string[] reserved = [options.Age, options.Status ?? options.Seropositive, .. ResidualColumns];
        if (options.Covariates.FirstOrDefault(name => Names.IndexOf(reserved, name) >= 0) is { } clash)
        {
            throw new InputException(
                $"--covariates: '{clash}' is the age, the response or a column of the residuals. Leave it out, or rename the column.");
        }

        var counts = options.Cases is { } cases
            ? SerumCounts.OfCases(input.Data, options, cases)
            : SerumCounts.OfSera(input.Data, options, options.Covariates).WithoutUntested();
        var ages = AgeColumn.Read(counts.Rows, options).PooledAt(options.Breaks);
        return new SurveyInput(counts, ages, options.Covariates, options.Cases is not null);
    }

    private static async Task<AnalysisResult> Run(FitStudy study, ModelKind[] models, ICompute compute)
    {
        var fitted = new List<FittedModel>();
        var failed = new List<FailedModel>();
        foreach (var kind in models)
        {
            try
            {
                fitted.Add(await FittedModel.Of(study, kind, compute));
            }
            catch (NoAnswerException error)
            {
                failed.Add(new FailedModel(kind, error.Message));
            }
        }

        if (fitted.Count == 0)
        {
            var reasons = failed.GroupBy(model => model.Reason, model => model.Kind.Name());
            throw new NoAnswerException(string.Join(' ', reasons.Select(same => $"{Names.List(same)}: {same.Key}")));
        }

        var ranked = fitted.OrderBy(model => double.IsNaN(model.Aic)).ThenBy(model => model.Aic);
        return new FitFindings(study, [.. ranked], [.. failed]).ToResult();
    }
}
