using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Options;
using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Core.Text;
using NatHist.Methods.Abc.Sampling;
using NatHist.Methods.Abc.Tables;

namespace NatHist.Methods.Abc.Validation;

internal sealed record CheckOptions() : AbcOptions(DefaultRate: 0.01), ITableOptions
{
    [Option(ITableOptions.ObservedHelp, "FILE", Required = true)]
    public TableFile? Observed { get; init; }

    [Option(ITableOptions.SummariesHelp, "COLUMNS", NamesColumns = true)]
    public string[] Summaries { get; init; } = [];

    [Option("Column that names each row's model. Each is then checked by itself.", "COLUMN", NamesLabels = true)]
    public string? Model { get; init; }

    [Option("Columns of the parameters. Only --project needs them.", "COLUMNS", NamesColumns = true)]
    public string[] Parameters { get; init; } = [];

    [Option(AbcFitOptions.ProjectHelp)]
    public bool Project { get; init; }

    [Option("Scale on which a parameter is regressed. With --project, give name=log or name=logit:low:high.", "LIST")]
    public string[] Transform { get; init; } = [];
}

internal sealed class CheckAnalysis : TableAnalysis<CheckOptions>
{
    private const double Doubtful = 0.05;

    public override string Name => "abc check";

    public override string Purpose => "Test whether a model could have made the data.";

    public override string Example => "reference.csv --observed observed.csv --model model --holdout 200";

    public override IReadOnlyList<string> Outputs => ["tests", "summaries"];

    protected override PreparedAnalysis Prepare(CheckOptions options, AnalysisInput input)
    {
        options.RequireOneAcceptance();
        if (options is { Project: true, Parameters: [] })
        {
            throw new InputException("--project predicts the parameters, so it needs --parameters COLUMNS.");
        }

        Candidate Read(string? model, Table rows) => new(model, ForModel(model, () =>
            new ReferenceReader(input with { DataIfAny = rows }, options, [.. options.Parameters, options.Model])
                .WithParameters(options.Parameters, options.Transform)));

        Candidate[] candidates = options.Model is { } column
            ? [.. input.Data.SplitBy(column).Select(group => Read(group.Label, group.Rows))]
            : [Read(null, input.Data)];
        return new PreparedAnalysis(compute => Run(compute, candidates, options));
    }

    private static T ForModel<T>(string? model, Func<T> step)
    {
        try
        {
            return step();
        }
        catch (NoAnswerException error) when (model is not null)
        {
            throw new NoAnswerException($"For the model {model}: {error.Message}");
        }
    }

    private static async Task<AnalysisResult> Run(ICompute compute, Candidate[] candidates, CheckOptions options)
    {
        var warnings = new List<string>();
        var checks = new List<GoodnessOfFit>();
        var scaling = new ScalingRule(options.Scale, options.Project);
        foreach (var (model, reference) in candidates)
        {
            var own = new List<string>();
            AbcOutput.WarnOfFailures(reference.Table.Failed, reference.Table.Simulations, own);
            var scaled = ForModel(model, () => ScaledTable.Of(reference.Table, reference.Problem, scaling, own));
            reference.Problem.WarnIfOutside(scaled.Ranges[options.Parameters.Length..], own);
            checks.Add(await GoodnessOfFit.Test(compute, model, scaled, options.Acceptances()[0], options.Holdout));
            warnings.AddRange(own.Select(warning => model is null ? warning : $"{model}: {warning}"));
        }

        var verdicts = checks.Select(check => $"The data are {(check.PValue < Doubtful ? "unusually far" : "not unusually far")} from " +
            $"the simulations{(check.Model is null ? "" : $" of {check.Model}")} (p = {NumberText.Rounded(check.PValue, 2)}).");
        var method = "The mean distance of the accepted simulations from the data was compared with the same for up to " +
            $"{options.Holdout:N0} test rows{(options.Model is null ? "" : " of each model")}, each against the others, by " +
            $"{AbcOutput.DescribeDistance(candidates[0].Reference.Problem, scaling)}.";
        return new AnalysisResult(string.Join(' ', verdicts), method, GoodnessOfFit.Tables(checks))
        {
            Warnings = [.. warnings],
            References = [AbcReferences.Validation],
            Figures = GoodnessOfFit.Figures(checks),
        };
    }

    private sealed record Candidate(string? Model, Reference Reference);
}
