using NatHist.Core.Compute;
using NatHist.Core.Results;
using NatHist.Methods.Abc.Sampling;
using NatHist.Methods.Abc.Tables;
using NatHist.Methods.Abc.Validation;

namespace NatHist.Methods.Abc.Choice;

/// <summary>Chooses a model from a whole reference table, by whichever method the rule names.</summary>
internal sealed record TableChoice(Reference Reference, ModelSet Models, ChoiceRule Rule, AbcOptions Options)
{
    public Task<AnalysisResult> Run(ICompute compute, ICollection<string> warnings) =>
        Rule.Method == ChoiceMethod.Forest ? ByForest(compute, warnings) : ByAcceptance(compute, warnings);

    public async Task<CrossValidation> Validate(ICompute compute, ICollection<string> warnings)
    {
        if (Rule.Method != ChoiceMethod.Forest)
        {
            return await Validate(compute, Scaled(warnings));
        }

        var forest = await ModelForest.Grow(compute, Reference, Models, Rule, warnings);
        return CrossValidation.OfModels([new Acceptance(double.NaN)], [forest.ConfusionOf(RowsToTest())]);
    }

    // Nothing that waits for the trees may hold this record, or a simulated table would stay in memory beside its codes.
    private Task<AnalysisResult> ByForest(ICompute compute, ICollection<string> warnings)
    {
        static async Task<AnalysisResult> Finish(Task<ModelForest> growing, ICompute compute, AcceptedChoice rejection) =>
            await (await growing).ToResult(compute, rejection);

        var sample = Scaled(warnings).AroundData().Accept(Rule.Acceptances[0]);
        Reference.Problem.WarnIfOutside(sample.Ranges[1..], warnings);
        var rejection = AcceptedChoice.Of(sample, Models, Rule, CancellationToken.None);
        return Finish(ModelForest.Grow(compute, Reference, Models, Rule, warnings), compute, rejection);
    }

    private async Task<AnalysisResult> ByAcceptance(ICompute compute, ICollection<string> warnings)
    {
        var scaled = Scaled(warnings);
        var validation = Rule.Acceptances.Length > 1 ? await Validate(compute, scaled) : null;
        var sample = scaled.AroundData().Accept(validation?.Best ?? Rule.Acceptances[0]);
        var result = AcceptedChoice.Of(sample, Models, Rule, CancellationToken.None).ToResult(Reference.Problem, Options.Scale, warnings);
        return validation is null ? result : result with
        {
            Method = $"{result.Method} {validation.Choice}",
            Tables = [.. result.Tables, .. validation.Tables],
            Figures = [.. result.Figures, .. validation.Figures],
            References = [.. result.References, AbcReferences.Validation],
        };
    }

    private ScaledTable Scaled(ICollection<string> warnings) =>
        ScaledTable.Of(Reference.Table, Reference.Problem, new ScalingRule(Options.Scale), warnings);

    private int[] RowsToTest() => TestRows.OfEach(Array.ConvertAll(Reference.Table.Parameters[0], model => (int)model), Options.Holdout);

    private async Task<CrossValidation> Validate(ICompute compute, ScaledTable scaled)
    {
        var rows = RowsToTest();
        compute.BeginStage("Testing rows", rows.Length);
        var predictions = await compute.Replicate(rows.Length, new ClassifyTestRows(scaled, Models, Rule, rows));
        var confusions = Array.ConvertAll(Rule.Acceptances, _ => new Confusion(Models));
        foreach (var (row, predicted) in rows.Zip(predictions))
        {
            for (var rate = 0; rate < confusions.Length; rate++)
            {
                confusions[rate].Add((int)scaled.Table.Parameters[0][row], predicted[rate]);
            }
        }

        return CrossValidation.OfModels(Rule.Acceptances, confusions);
    }
}

/// <summary>The model that each acceptance selects when a test row plays the data.</summary>
[GenerateSerializer, Immutable]
internal sealed record ClassifyTestRows(ScaledTable Scaled, ModelSet Models, ChoiceRule Rule, int[] Rows) : IReplicateWork<int[]>
{
    public int BatchSize => TestRows.PerBatch(Scaled.Table);

    public int[] Run(int index, CancellationToken cancellation)
    {
        var neighbours = Scaled.AroundRow(Rows[index]);
        var models = Models.WithoutRowOf((int)Scaled.Table.Parameters[0][Rows[index]]);
        return Array.ConvertAll(Rule.Acceptances, rate => AcceptedChoice.Of(neighbours.Accept(rate), models, Rule, cancellation).Selected);
    }
}
