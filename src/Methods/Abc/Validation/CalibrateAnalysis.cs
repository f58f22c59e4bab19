using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Numerics;
using NatHist.Core.Options;
using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Core.Text;
using NatHist.Methods.Abc.Fit;
using NatHist.Methods.Abc.Tables;

namespace NatHist.Methods.Abc.Validation;

internal sealed record CalibrateOptions : TableFitOptions
{
    [Option("The method of 'abc fit' to test; quantile and mean give no interval.", "NAME")]
    public FitMethod Method { get; init; } = FitMethod.Loclinear;

    [Option("Column that names each row's model, to take --holdout rows of each.", "COLUMN", NamesLabels = true)]
    public string? Model { get; init; }

    public override FitMethod Fitting => Method;
}

/// <summary>A right posterior puts the truth at a uniform rank, so that its intervals hold the truth as often as they say.</summary>
internal sealed class CalibrateAnalysis : TableAnalysis<CalibrateOptions>
{
    private const double Alarming = 0.01;
    private const int MostPlotted = 400;

    public override string Name => "abc calibrate";

    public override string Purpose => "Test whether the intervals hold the truth as often as they should.";

    public override string Example => "reference.csv --parameters mu,sigma --rate 0.02 --holdout 500";

    public override IReadOnlyList<string> Outputs => ["calibration"];

    protected override PreparedAnalysis Prepare(CalibrateOptions options, AnalysisInput input)
    {
        var refusal = options switch
        {
            { Parameters: [] } => "--parameters COLUMNS is needed: the columns of the parameters to test.",
            { Method: FitMethod.Quantile or FitMethod.Mean } => "This --method gives no interval to calibrate. Test it with 'abc cv'.",
            _ => null,
        };
        if (refusal is not null)
        {
            throw new InputException(refusal);
        }

        options.RequireOneAcceptance();
        var reader = new ReferenceReader(input, options, [.. options.Parameters, options.Model]);
        var (table, problem) = reader.WithParameters(options.Parameters, options.Transform);
        TableFit.Check(options, problem);
        var rows = options.Model is { } column && Levels.Of(input.Data, column) is var models
            ? TestRows.OfEach(Array.ConvertAll(reader.UsableRows(options.Parameters), row => models.Codes[row]), options.Holdout)
            : TestRows.Of(table.Count, options.Holdout);
        return Prepared(table, async (compute, warnings) =>
        {
            var trial = (await ParameterTrials.Run(compute, new TableFit(table, problem, options), rows, warnings))[0];
            return trial.Failure is null
                ? Result(problem.ParameterNames, trial.Verdicts, options, warnings)
                : throw new NoAnswerException($"For a test row: {trial.Failure}");
        });
    }

    private static AnalysisResult Result(string[] terms, Verdict[][] verdicts, CalibrateOptions options, List<string> warnings)
    {
        Row[] rows = [.. terms.Zip(verdicts, Row.Of)];
        var failing = Names.List(rows.Where(row => row.PValue < Alarming).Select(row => row.Term));
        if (failing.Length > 0)
        {
            warnings.Add(
                $"The posterior is not calibrated for {failing}: the ranks of the truths are not uniform (p < {Alarming}). " +
                "Try a smaller --rate, a --transform or another --method.");
        }

        var coverages = Names.List(rows.Select(row => $"{100 * row.Coverage:0.0}% for {row.Term}"));
        var verdict = failing.Length > 0 ? $"The posterior is not calibrated for {failing}." : "No fault of calibration shows.";
        var method = $"{TestRows.Describe(verdicts[0].Length, options.Method)} " +
            "The ranks of the truths were compared with a uniform law by the Kolmogorov test.";
        var table = ResultTable.From(
            "calibration", $"Coverage and width of the {NumberText.Percent(options.Level)} intervals, and a test of the ranks.", rows);
        var answer = $"{NumberText.Percent(options.Level)} intervals held the truth in {coverages}. {verdict}";
        return new AnalysisResult(answer, method, [table])
        {
            References = [AbcReferences.Validation],
            Figures =
            [
                new Figure(
                    "Ranks of the truths",
                    "A calibrated posterior follows the diagonal. An S that is steep in the middle means intervals that are too wide, " +
                    "one that is flat there intervals that are too narrow, and a bow to one side a bias.",
                    [.. terms.Zip(verdicts, Panel)]),
            ],
        };
    }

    private static double[] SortedRanks(Verdict[] verdicts) => [.. verdicts.Select(verdict => verdict.Rank).Order()];

    private static CurvePanel Panel(string term, Verdict[] verdicts)
    {
        var ranks = Thinning.Of(SortedRanks(verdicts), MostPlotted);
        var steps = new Curve("test rows", CurveStyle.Steps, [0, .. ranks, 1], [.. Interval.Unit.Grid(ranks.Length + 1), 1]);
        return new CurvePanel(term, "rank", "share of test rows", [new Curve("", CurveStyle.Line, [0, 1], [0, 1]), steps]);
    }

    private sealed record Row(string Term, double Coverage, double MeanWidth, double MeanRank, double Ks, double PValue)
    {
        public static Row Of(string term, Verdict[] verdicts)
        {
            var distance = KolmogorovSmirnov.FromUniform(SortedRanks(verdicts));
            return new Row(
                term,
                verdicts.Average(verdict => verdict.Interval.Contains(verdict.Truth) ? 1.0 : 0),
                verdicts.Average(verdict => verdict.Interval.Width),
                verdicts.Average(verdict => verdict.Rank),
                distance,
                KolmogorovSmirnov.Tail(Math.Sqrt(verdicts.Length) * distance));
        }
    }
}
