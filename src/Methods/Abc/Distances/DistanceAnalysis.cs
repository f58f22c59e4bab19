using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Options;
using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Core.Text;
using NatHist.Methods.Abc.Posteriors;

namespace NatHist.Methods.Abc.Distances;

internal sealed class DistanceAnalysis : Analysis<DistanceOptions>
{
    // A shuffle that gives the same value in another order of summation counts as at least as large.
    private const double TieTolerance = 1e-10;

    public override string Name => "abc distance";

    public override string Purpose => "Measure how two samples differ, from the dissimilarities between their rows.";

    public override string DataHelp => "The observed sample: one row for each subject, with numbers, states or a sequence of states.";

    public override string Example => "observed.csv --other simulated.csv --measure wilcoxon-mosler,energy --permutations 999";

    public override IReadOnlyList<string> Columns => [];

    public override IReadOnlyList<string> Outputs => ["distances"];

    public override IReadOnlyList<string>? ColumnsInUse(AnalysisOptions options) =>
        ((DistanceOptions)options).Rows.Columns.Length > 0 ? base.ColumnsInUse(options) : null;

    public override IReadOnlyList<string>? ColumnsInUse(AnalysisOptions options, TableFile file) =>
        ((DistanceOptions)options).Rows.Columns is [_, ..] columns ? columns : null;

    protected override PreparedAnalysis Prepare(DistanceOptions options, AnalysisInput input)
    {
        if (options.Measure.Length == 0)
        {
            throw new InputException($"--measure is empty. Give any of {DistanceOptions.MeasureNames}.");
        }

        var comparison = new SampleComparison([.. options.Measure.Distinct()], Dissimilarity.Of(options.Rows));
        var columns = SampleReader.ColumnsOf(input.Data, options.Rows.Columns, options);
        var other = input.Read(options.Other!);
        comparison.Check(columns.Length, (long)input.Data.RowCount + other.RowCount);
        var reader = new SampleReader(columns, options.Rows.Grid);
        Sample Read(Table table)
        {
            SampleReader.RequireTwoRows(table);
            return comparison.Dissimilarity.IsOfStates && !comparison.Measures.Contains(Measure.Ks)
                ? reader.States(table, mayEnd: options.Rows.Dissimilarity == DissimilarityKind.Matching)
                : reader.Numbers(table);
        }

        var first = Read(input.Data);
        var second = Read(other);
        return new PreparedAnalysis(compute => Run(compute, comparison, first, second, options));
    }

    private static async Task<AnalysisResult> Run(
        ICompute compute, SampleComparison comparison, Sample first, Sample second, DistanceOptions options)
    {
        compute.BeginStage("Comparing the samples");
        var observed = (await compute.Replicate(1, new CompareSamples(comparison, first, second)))[0];
        List<double[]> shuffled = [];
        if (options.Permutations > 0)
        {
            compute.BeginStage("Shuffling the labels", options.Permutations);
            var work = Permutations.Of(comparison, first, second, options.Seed);
            shuffled = await compute.Draw(new IndexRange(0, options.Permutations), work).SelectMany(batch => batch).ToListAsync();
        }

        Finding[] findings =
        [
            .. comparison.Measures.Select((measure, i) =>
                new Finding(measure, observed.Values[i], [.. shuffled.Select(values => values[i])])),
        ];
        var rounded = options.Rows.Grid is { } step ? $", after rounding to a grid of {NumberText.Exact(step)}" : "";
        var tested = shuffled.Count > 0 ? $" P-values come from {shuffled.Count:N0} shuffles of the sample labels." : "";
        var method = $"Samples of {first.Count:N0} and {second.Count:N0} rows were compared by the " +
            $"{OptionText.Format(options.Rows.Dissimilarity)} dissimilarity of their rows{rounded}.{tested}";
        var answer = Answer(findings, options.Level);
        var rows = findings.Select(finding => finding.ToRow(observed.Ranks));
        return new AnalysisResult(answer, method, [ResultTable.From("distances", "How far apart the samples are, by each measure.", rows)])
        {
            References = [AbcReferences.Dissimilarities],
            Figures = [DissimilarityFigure.Of(comparison.Dissimilarity, first, second), .. ShuffleFigure(findings)],
        };
    }

    private static string Answer(Finding[] findings, double level)
    {
        var values = $"The distance between the samples is {string.Join(", ", findings.Select(finding => finding.Words))}.";

        // The allowance is for 1 − level, which rounds.
        bool IsSmall(double p) => p <= 1 - level + 1e-12;

        var verdict = findings.Count(finding => IsSmall(finding.PValue)) switch
        {
            _ when !IsSmall(1.0 / (findings[0].Shuffled.Length + 1)) => "--permutations 999 would tell whether that is more than chance.",
            0 => "Chance could explain that.",
            var count when count == findings.Length => "That is more than chance would explain.",
            _ => "By some measures only, that is more than chance would explain.",
        };
        return $"{values} {verdict}";
    }

    private static Figure[] ShuffleFigure(Finding[] findings) => findings[0].Shuffled.Length == 0 ? [] :
    [
        new Figure(
            "Each measure against chance",
            "The diamond is the value for the two samples. The box holds half, and the line 95%, of the values after shuffling the labels.",
            [
                .. from finding in findings
                   let mark = Spread.Of(new WeightedSample(finding.Shuffled), 0.95).ToMark("shuffled") with { Observed = finding.Value }
                   select new IntervalPanel(OptionText.Format(finding.Measure), "value", [mark]),
            ]),
    ];

    private sealed record Finding(Measure Measure, double Value, double[] Shuffled)
    {
        public string Words =>
            $"{NumberText.Rounded(Value)} by {OptionText.Format(Measure)}" +
            (Shuffled.Length > 0 ? $" (p = {NumberText.Rounded(PValue, 2)})" : "");

        public double PValue => (1.0 + Shuffled.Count(other => other >= Value - (TieTolerance * Math.Abs(Value)))) / (Shuffled.Length + 1);

        public Row ToRow(PairRanks ranks)
        {
            ranks = Measure == Measure.WilcoxonMosler ? ranks : new PairRanks(double.NaN, double.NaN, double.NaN, double.NaN);
            NamedCell[] test = Shuffled.Length > 0 ? [new NamedCell("p_value", PValue)] : [];
            return new Row(OptionText.Format(Measure), Value, ranks.RankSum, ranks.Expected, ranks.Normalised, test);
        }
    }

    private sealed record Row(string Measure, double Value, double RankSum, double Expected, double Normalised, NamedCell[] Test);
}

[GenerateSerializer, Immutable]
internal sealed record CompareSamples(SampleComparison Comparison, Sample First, Sample Second) : IReplicateWork<Measurements>
{
    public Measurements Run(int index, CancellationToken cancellation) => Comparison.Between(First, Second, cancellation);
}
