using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Core.Tables;
using NatHist.Methods.Abc.Tables;

namespace NatHist.Methods.Abc.Choice;

internal sealed record ChooseOptions() : AbcChoiceOptions(DefaultRate: 0.01), ITableOptions
{
    [Option(ITableOptions.ModelHelp, "COLUMN", Required = true, NamesLabels = true)]
    public string? Model { get; init; }

    [Option(ITableOptions.ObservedHelp, "FILE")]
    public TableFile? Observed { get; init; }

    [Option(ITableOptions.SummariesHelp, "COLUMNS", NamesColumns = true)]
    public string[] Summaries { get; init; } = [];

    [Option(ITableOptions.DistanceHelp, "COLUMN", NamesColumns = true)]
    public string? Distance { get; init; }
}

internal sealed class ChooseAnalysis : TableAnalysis<ChooseOptions>
{
    public static IReadOnlyList<string> Tables { get; } = ["models", "fit", "bayes_factors", "confusion", "importance", "rates", "scales"];

    public override string Name => "abc choose";

    public override string Purpose => "Choose among models from a table of their simulations.";

    public override string Example => "reference.csv --observed observed.csv --model model --method forest";

    public override IReadOnlyList<string> Outputs => Tables;

    protected override PreparedAnalysis Prepare(ChooseOptions options, AnalysisInput input)
    {
        var levels = Levels.Of(input.Data, options.Model!);
        var models = ModelSet.Of(input.Data, options.Model!, levels, options.ModelPrior);
        var reference = new ReferenceReader(input, options, [options.Model], options.Distance).RequiringData().WithModels(levels);
        var choice = new TableChoice(reference, models, ChoiceRule.Of(options, reference.Problem.Comparison), options);
        return Prepared(reference.Table, choice.Run);
    }
}
