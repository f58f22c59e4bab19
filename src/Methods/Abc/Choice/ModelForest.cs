using NatHist.Core;
using NatHist.Core.Compute;
using NatHist.Core.Randomness;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.Abc.Forests;
using NatHist.Methods.Abc.Sampling;
using NatHist.Methods.Abc.Tables;

namespace NatHist.Methods.Abc.Choice;

/// <summary>Model choice as classification, with a second forest for the chance of being right (Pudlo and others 2016).</summary>
/// <param name="Observed">The codes of the data, if there are any.</param>
internal sealed record ModelForest(
    ModelSet Models, ChoiceRule Rule, TrainingSet Set, string[] Summaries, ushort[]? Observed, ClassificationForest Forest)
{
    /// <remarks>
    /// Not async, since that would hold the table until the last tree. The trees need only its codes, which take a quarter of the room.
    /// </remarks>
    public static Task<ModelForest> Grow(
        ICompute compute, Reference reference, ModelSet models, ChoiceRule rule, ICollection<string> warnings)
    {
        var (table, problem) = reference;
        if (models.Simulations.Distinct().Count() > 1)
        {
            var counts = models.Labels.Zip(models.Simulations, (label, count) => $"{label} {count:N0}");
            warnings.Add(
                $"The models have unequal numbers of simulations ({Names.List(counts)}), and a forest takes their shares as the prior.");
        }

        compute.BeginStage("Growing trees", rule.Trees);
        var axes = rule.Lda ? DiscriminantAxes.Of(table.Summaries, table.Parameters[0], models.Count) : [];
        var rows = BinnedRows.Of([.. table.Summaries, .. axes.Select(axis => axis.SlopeTerms(table.Summaries, table.Count))]);
        if (rows.Levels.All(levels => levels.Length == 1))
        {
            throw SummaryScaling.AllConstant();
        }

        var values = problem.ObservedValues;
        var observed = double.IsNaN(values[0]) ? null : rows.Encode([.. values, .. axes.Select(axis => axis.At(values))]);
        string[] names = [.. problem.Observed.Select(summary => summary.Name), .. axes.Select((_, axis) => $"lda_{axis + 1}")];
        var set = new TrainingSet(rows, table.Parameters[0], StreamKey.For(rule.Seed, "abc model forest"));
        return Grow(compute, models, rule, set, names, observed);
    }

    /// <summary>The model that the trees which did not draw a row vote for; null if every tree drew it.</summary>
    public int? PredictionFor(int row) => Forest.VotesFor(row).ContainsAnyExcept((ushort)0) ? Models.Best(Forest.VotesFor(row)) : null;

    public Confusion ConfusionOf(IEnumerable<int> rows)
    {
        var confusion = new Confusion(Models);
        foreach (var row in rows)
        {
            if (PredictionFor(row) is { } predicted)
            {
                confusion.Add((int)Set.Targets[row], predicted);
            }
        }

        return confusion.Total > 0
            ? confusion
            : throw new NoAnswerException("Every tree drew every row that is tested, so the forest's error is unknown. Use more --trees.");
    }

    /// <param name="rejection">Shown beside the forest's choice, since the two may well disagree.</param>
    public async Task<AnalysisResult> ToResult(ICompute compute, AcceptedChoice rejection)
    {
        var allRows = Enumerable.Range(0, Set.Targets.Length);
        var confusion = ConfusionOf(allRows);
        double ErrorAt(int row) => PredictionFor(row) is { } predicted ? (predicted == Set.Targets[row] ? 0 : 1) : double.NaN;

        compute.BeginStage("Growing trees for the error", Rule.Trees);
        var errors = new TrainingSet(Set.Rows, [.. allRows.Select(ErrorAt)], StreamKey.For(Rule.Seed, "abc error forest"));
        var probability = 1 - await RegressionForest.PredictAt(compute, errors, Rule.Trees, errors.RootOfWidth, Observed!);

        var selected = Models.Best<int>(Forest.Votes);
        var rows = Models.Labels.Select((label, model) => new ModelRow(
            label,
            Models.Simulations[model],
            rejection.Accepted[model],
            Forest.Votes[model],
            model == selected ? probability : double.NaN,
            model == selected,
            [new NamedCell("by_rejection", rejection.Probabilities[model])]));
        var importance = new Importance("model", Summaries, Forest.Importance);
        var fit = FitRow.Of(rejection.Sample, rejection.Sample.Rows.Count) with { More = [new NamedCell("oob_error", confusion.Error)] };
        ResultTable[] tables =
        [
            ResultTable.From("models", "Votes of the trees, the selected model's probability, and probabilities by rejection.", rows),
            fit.ToTable(),
            Confusion.Table(confusion.Rows()),
            Importance.Table(importance),
            AbcOutput.Scales(rejection.Sample.Axes),
        ];

        var error = $"The forest misclassifies {100 * confusion.Error:0.0}% of the simulations, against " +
            $"{100 * confusion.ErrorOfGuessing:0.0}% for a guess.";
        var answer = $"{Models.Labels[selected]} has most votes, {Forest.Votes[selected]:N0} of {Rule.Trees:N0}, and the " +
            $"probability that it is right is {NumberText.Rounded(probability, 2)}. {error}";
        var method = $"A classification forest of {Rule.Trees:N0} trees was grown on {Set.Targets.Length:N0} simulations of " +
            $"{Summaries.Length} summaries{(Rule.Lda ? ", linear discriminant axes included" : "")}. A regression forest on its " +
            "out-of-bag errors gave the probability of the selected model. For comparison, the " +
            $"{rejection.Sample.Rows.Count:N0} simulations nearest the data were counted.";
        Panel[] panels =
        [
            AbcOutput.Bars("Votes at the data", "trees", Models.Labels, Forest.Votes.Select(votes => (double)votes)),
            confusion.Panel("Out-of-bag error"),
            AbcOutput.Bars("By rejection", "probability", Models.Labels, rejection.Probabilities),
        ];
        var howToRead = $"Votes are not probabilities, and mean little for models that the forest cannot tell apart. {error}";
        return new AnalysisResult(answer, method, tables)
        {
            References = [AbcReferences.ForestChoice],
            Figures = [new Figure("Votes, and how far to trust them", howToRead, panels), Importance.Figure(importance)],
        };
    }

    private static async Task<ModelForest> Grow(
        ICompute compute, ModelSet models, ChoiceRule rule, TrainingSet set, string[] summaries, ushort[]? observed) =>
        new(models, rule, set, summaries, observed, await ClassificationForest.Grow(compute, set, models.Count, rule.Trees, observed));
}
