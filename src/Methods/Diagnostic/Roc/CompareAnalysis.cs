using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Core.Text;

namespace NatHist.Methods.Diagnostic.Roc;

internal sealed class CompareAnalysis : Analysis<CompareOptions>
{
    public override string Name => "diagnostic compare";

    public override string Purpose => "Compare the ROC areas of two markers, or of one marker in two groups.";

    public override string DataHelp => "One row for each subject, with the markers and the true state.";

    public override string Example => "patients.csv --markers troponin,myoglobin --disease infarct";

    public override IReadOnlyList<string> Columns => [];

    public override IReadOnlyList<string> Outputs => ["estimates", "tests", "cutoffs", "fit", "curve", "bootstrap", "thresholds"];

    protected override PreparedAnalysis Prepare(CompareOptions options, AnalysisInput input)
    {
        Check(options);
        var study = new MarkerStudy(input.Data, options, [.. options.Markers, .. new[] { options.Between }.OfType<string>()]);
        CurveKey KeyOf(int marker, string? population) =>
            new(study.Rows[options.Markers[marker]].Name, population, options.Direction[marker % options.Direction.Length]);

        var populations = options.Between is { } between ? TwoPopulations(study.Rows, between) : null;
        CurveKey[] keys = populations is null ? [KeyOf(0, null), KeyOf(1, null)] : [.. populations.Labels.Select(label => KeyOf(0, label))];
        MarkerRows[] rows =
            [.. keys.Select((key, index) => study.ReadMarker(key, populations is null ? null : row => populations.Codes[row] == index))];
        return new PreparedAnalysis(compute => Run(compute, study, keys, rows, options.Correlation ?? CorrelationKind.Pearson));
    }

    private static void Check(CompareOptions options)
    {
        if (options.Markers.Length != (options.Between is null ? 2 : 1))
        {
            throw new InputException(
                $"--markers names {options.Markers.Length}. Give two to compare them in the same subjects, or one with --between COLUMN.");
        }

        if (options.Direction.Length != 1 && options.Direction.Length != options.Markers.Length)
        {
            throw new InputException($"--direction has {options.Direction.Length} values. Give one, or one for each marker.");
        }

        if (options.Correlation is not null && (options.Variance != AreaVariance.Hanley || options.Between is not null))
        {
            throw new InputException("--correlation applies only to two markers with --variance hanley. Add that, or leave it out.");
        }
    }

    private static Levels TwoPopulations(Table rows, string column)
    {
        var levels = Levels.Of(rows, column);
        return levels.Labels.Length == 2 ? levels : throw new InputException(
            $"{rows.Source}, column {rows[column].Name}: --between needs exactly two groups, and it holds {Names.List(levels.Labels)}. " +
            "Use a column with two values, or run roc with --by.");
    }

    private static async Task<AnalysisResult> Run(
        ICompute compute, MarkerStudy study, CurveKey[] keys, MarkerRows[] rows, CorrelationKind correlation)
    {
        EmpiricalRoc[] curves = [await rows[0].Count(compute), await rows[1].Count(compute)];
        var sample = RankedSample.Of(study, rows, curves);
        var comparison = new Comparison(sample, keys, study.Method, correlation);
        var fits = comparison.Fit(curves, withErrors: true);
        var terms = comparison.Terms(fits, sample.Weights(sample.Units.Counts));
        var found = await BootstrapFindings.Of(study.Plan, compute, terms, comparison, sample.Units);

        var tested = (study.Subjects is null ? terms : found.Estimates).First(row => row.Term == Comparison.Difference);
        var test = NormalTest.Of("equal_auc", tested.Estimate / tested.StdError);
        var findings = Array.ConvertAll(fits, fit => new CurveFindings(study, fit));
        ResultTable OfBoth(Func<CurveFindings, ResultTable> table) =>
            ResultTable.Stack([.. findings.Select(one => Keyed(table(one), one))]);

        ResultTable[] tables =
        [
            TermEstimate.TableOf("The two areas under the ROC curve, and the first less the second.", found.Estimates),
            ResultTable.From("tests", "Whether the two areas differ.", test),
            OfBoth(one => one.CutoffTable()),
            study.FitTable(),
            OfBoth(one => one.CurveTable()),
        ];
        RowGroup[] points = [.. findings.Select(one => new RowGroup(one.Fit.Key.ShortName, one.Points.ToTable()))];
        var result = new AnalysisResult(AnswerOf(keys, found.Estimates, test, study.Method.Level), MethodOf(comparison), tables)
        {
            Warnings = [.. study.Warnings, .. findings.SelectMany(one => one.Warnings()), .. WarningsOf(tested, terms)],
            References = study.Method.References,
            Figures = [CurveFindings.RocFigure(findings), CurveFindings.ThresholdFigure(findings)],
            BulkFiles = [new BulkFile("thresholds", TableStack.Of(comparison.IsPaired ? "variable" : "population", points))],
        };
        return found.AddTo(result, study.Resampled + (comparison.IsPaired || study.Subjects is not null ? "" : " of each population"));
    }

    private static ResultTable Keyed(ResultTable table, CurveFindings curve) =>
        (curve.Fit.Key.Population is { } population ? table.Labelled("population", population) : table)
            .Labelled("variable", curve.Fit.Key.Marker);

    private static string AnswerOf(CurveKey[] keys, TermEstimate[] estimates, NormalTest test, double level)
    {
        var difference = estimates.First(row => row.Term == Comparison.Difference);
        var verdict = double.IsNaN(test.PValue) ? "cannot be tested"
            : test.PValue < 1 - level ? $"is more than chance would explain ({test.InWords()})"
            : $"could be chance ({test.InWords()})";
        return $"The area under the ROC curve is {NumberText.Fixed(estimates[0].Estimate, 3)} for {keys[0].Name} and " +
            $"{NumberText.Fixed(estimates[1].Estimate, 3)} for {keys[1].Name}. The difference, {difference.InWords(level)}, {verdict}.";
    }

    private static string MethodOf(Comparison comparison) => comparison.Method.InWords + comparison.Method.Variance switch
    {
        null => " The difference was tested against its bootstrap error.",
        _ when !comparison.IsPaired => " The groups are independent, so their variances add.",
        AreaVariance.Delong => " The variance of the difference comes from each subject's difference of placements.",
        _ => $" The areas' correlation comes from the markers' mean {comparison.Correlation} correlation within the disease groups.",
    };

    private static IEnumerable<string> WarningsOf(TermEstimate difference, TermEstimate[] terms)
    {
        if (difference.StdError == 0)
        {
            yield return "The difference has zero variance, as when both markers order the subjects alike, so it cannot be tested.";
        }
        else if (double.IsNaN(difference.StdError) && double.IsFinite(terms[0].StdError + terms[1].StdError))
        {
            yield return "A marker is constant within a disease group, so the areas have no correlation. Use --variance delong.";
        }
    }
}
