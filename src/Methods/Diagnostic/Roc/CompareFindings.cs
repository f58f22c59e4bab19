using NatHist.Core.Compute;
using NatHist.Core.Resampling;
using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Core.Text;

namespace NatHist.Methods.Diagnostic.Roc;

/// <summary>The result of comparing two curves.</summary>
internal static class CompareFindings
{
    /// <param name="statistic">What each resample of the <paramref name="units"/> evaluates.</param>
    public static async Task<AnalysisResult> Of(
        ICompute compute, MarkerStudy study, Comparison comparison, IBootstrapStatistic statistic, CountedSample units)
    {
        var weights = comparison.Sample.Weights(comparison.Sample.Units.Counts);
        var fits = comparison.Fit(comparison.Sample.Curves(weights)!, withErrors: true);
        var terms = comparison.Terms(fits, weights);
        var found = await BootstrapFindings.Of(study.Plan, compute, terms, statistic, units);

        var tested = (study.Subjects is null ? terms : found.Estimates).First(row => row.Term == Comparison.Difference);
        var test = NormalTest.Of("equal_auc", tested.Estimate / tested.StdError);
        var findings = Array.ConvertAll(fits, fit => new CurveFindings(study, fit));
        ResultTable OfBoth(Func<CurveFindings, ResultTable> table) =>
            ResultTable.Stack([.. findings.Select(one => Keyed(table(one), one.Fit.Key))]);

        ResultTable[] tables =
        [
            TermEstimate.TableOf("The two areas under the ROC curve, and the first less the second.", found.Estimates),
            ResultTable.From("tests", "Whether the two areas differ.", test),
            OfBoth(one => one.CutoffTable()),
            study.FitTable(),
            OfBoth(one => one.CurveTable()),
        ];
        var method = comparison.Method;
        RowGroup[] points = [.. findings.Select(one => new RowGroup(one.Fit.Key.ShortName, one.Points.ToTable()))];
        var result = new AnalysisResult(AnswerOf(method.Keys, found.Estimates, test, study.Method.Level), method.InWords, tables)
        {
            Warnings = [.. study.Warnings, .. findings.SelectMany(one => one.Warnings()), .. WarningsOf(tested, terms)],
            References = study.Method.References,
            Figures = [CurveFindings.RocFigure(findings), CurveFindings.ThresholdFigure(findings)],
            BulkFiles = [new BulkFile("thresholds", TableStack.Of(method.IsPaired ? "variable" : "population", points))],
        };
        return found.AddTo(result, study.Resampled + (method.IsPaired || study.Subjects is not null ? "" : " of each population"));
    }

    private static ResultTable Keyed(ResultTable table, CurveKey key) =>
        (key.Population is { } population ? table.Labelled("population", population) : table).Labelled("variable", key.Marker);

    private static string AnswerOf(CurveKey[] keys, TermEstimate[] estimates, NormalTest test, double level)
    {
        var difference = estimates.First(row => row.Term == Comparison.Difference);
        var verdict = double.IsNaN(test.PValue) ? "cannot be tested"
            : test.PValue < 1 - level ? $"is more than chance would explain ({test.InWords()})"
            : $"could be chance ({test.InWords()})";
        return $"The area under the ROC curve is {NumberText.Fixed(estimates[0].Estimate, 3)} for {keys[0].Name} and " +
            $"{NumberText.Fixed(estimates[1].Estimate, 3)} for {keys[1].Name}. The difference, {difference.InWords(level)}, {verdict}.";
    }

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
