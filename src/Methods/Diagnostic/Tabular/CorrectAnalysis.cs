using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Options;
using NatHist.Core.Resampling;
using NatHist.Core.Results;
using NatHist.Core.Text;

namespace NatHist.Methods.Diagnostic.Tabular;

internal sealed class CorrectAnalysis : Analysis<CorrectOptions>
{
    private static readonly string[] KnownNames = ["sensitivity", "specificity"];

    public override string Name => "diagnostic correct";

    public override string Purpose => "Correct a prevalence, or a test's accuracy, for a test of known accuracy.";

    public override string DataHelp => "The results of the test and any reference: a row for each subject, or for each cell with --count.";

    public override string Example => "patients.csv --test rapid --reference culture --known sensitivity=0.9,specificity=0.99";

    public override IReadOnlyList<string> Columns => [];

    public override IReadOnlyList<string> Outputs => ["estimates", "bounds", "fit", "bootstrap"];

    public override bool ReadsCounts => true;

    protected override PreparedAnalysis Prepare(CorrectOptions options, AnalysisInput input)
    {
        var known = ReadKnown(options.Known);
        var table = new CrossTable(input.Data, options, [options.Test!, .. new[] { options.Reference }.OfType<string>()]);
        return new PreparedAnalysis(compute =>
            options.Reference is null ? OfPrevalence(compute, table, known, options.Level) : OfTest(compute, table, known, options.Level));
    }

    private static Assay ReadKnown(NamedNumber[] given)
    {
        if (NamedValues.Read("--known", given, KnownNames) is not [{ } sensitivity, { } specificity])
        {
            throw new InputException("--known needs both values. Write --known sensitivity=0.9,specificity=0.95.");
        }

        if (given.FirstOrDefault(item => !Interval.Unit.Contains(item.Value)) is { } wrong)
        {
            throw new InputException($"--known: {wrong} is not a probability. Give a number from 0 to 1, such as 0.95.");
        }

        return sensitivity + specificity > 1 ? new Assay(sensitivity, specificity) : throw new InputException(
            $"--known: sensitivity {sensitivity} and specificity {specificity} describe a test no better than chance, which tells " +
            "nothing. They must add up to more than 1.");
    }

    private static string Describe(string test, Assay known) =>
        $"{test} has sensitivity {NumberText.Exact(known.Sensitivity)} and specificity {NumberText.Exact(known.Specificity)}";

    private static async Task<AnalysisResult> OfPrevalence(ICompute compute, CrossTable table, Assay known, double level)
    {
        var counts = await table.Count(compute);
        var test = table.Columns[0].Name;
        var statistic = new PrevalenceCorrection(known, level);
        var terms = Shares.Named(statistic.Terms(counts), test);
        var found = await BootstrapFindings.Of(table.Plan, compute, terms, statistic, new CountedSample(counts));
        var apparent = terms[1].Estimate;
        var uncut = known.Corrected(apparent);
        string[] cut = ReferenceCorrection.Possible.Contains(uncut) ? [] :
        [
            $"The corrected prevalence, {NumberText.Rounded(uncut)}, was cut to the boundary. " + (uncut < 0
                ? "False positives alone would be more than were seen, so the true specificity may be higher."
                : "Even if all were diseased, fewer would be positive than were seen, so the true sensitivity may be higher."),
        ];
        var answer = $"A share of {NumberText.Rounded(apparent)} tested positive. If {Describe(test, known)}, the true prevalence is " +
            $"{found.Estimates[0].InWords(level)}.";
        var method = "The share of positives and its Wilson limits were corrected by (q + specificity − 1)/(sensitivity + " +
            "specificity − 1), and cut to [0, 1]. The test's accuracy was taken as exact.";
        ResultTable[] tables = [TermEstimate.TableOf("The true and the apparent prevalence.", found.Estimates), table.FitTable];
        var result = new AnalysisResult(answer, method, tables)
        {
            Warnings = [.. table.Warnings, .. cut],
            References = [Sources.Thesis],
            Figures = [CrossTable.FigureOf("Prevalence", "The gap between the two is due to the test's errors.", found.Estimates)],
        };
        return found.AddTo(result, "subjects");
    }

    private static async Task<AnalysisResult> OfTest(ICompute compute, CrossTable table, Assay known, double level)
    {
        var counts = await table.Count(compute);
        var (test, reference) = (table.Columns[0].Name, table.Columns[1].Name);
        var statistic = new ReferenceCorrection(known, level);
        var terms = Shares.Named(statistic.Terms(counts), test);
        var found = await BootstrapFindings.Of(table.Plan, compute, terms, statistic, new CountedSample(counts));
        var bounds = AccuracyBounds.Of(TwoByTwo.Of(counts), known);
        BoundsRow[] ranges =
        [
            new("sensitivity", bounds.Sensitivity.Lower, bounds.Sensitivity.Upper),
            new("specificity", bounds.Specificity.Lower, bounds.Specificity.Upper),
        ];
        ResultTable[] tables =
        [
            TermEstimate.TableOf("The corrected estimates, and the naive ones that take the reference for the truth.", found.Estimates),
            ResultTable.From("bounds", "The range of the accuracy if the tests tend to err together. It has no sampling error.", ranges),
            table.FitTable,
        ];
        string Words(string term) => found.Estimates.Find(term).InWords(level);

        var answer = $"If {Describe(reference, known)}, and the tests err independently, then {test} has sensitivity " +
            $"{Words("sensitivity")} and specificity {Words("specificity")}. The prevalence is {Words("prevalence")}.";
        var isExact = statistic.FitsExactly(counts);
        var method = "The tests were taken to be independent given the true state, and the reference's accuracy to be exact. " + (isExact
            ? "The estimates are in closed form, with errors by the multinomial delta method."
            : "The estimates maximise the latent class likelihood within [0, 1], with errors from the observed information.") +
            " The bounds allow positive dependence instead, for a test no more accurate than the reference.";
        var result = new AnalysisResult(answer, method, tables)
        {
            Warnings = [.. table.Warnings, .. WarningsOf(terms, isExact, bounds, isResampled: table.Plan is not null)],
            References = [Sources.Thesis, Sources.GartAndBuck, Sources.Staquet, Sources.Thibodeau],
            Figures = [FigureOf(found.Estimates, ranges)],
        };
        return found.AddTo(result, "subjects");
    }

    private static Figure FigureOf(TermEstimate[] terms, BoundsRow[] ranges)
    {
        IntervalPanel PanelOf(BoundsRow range) => new(
            range.Term,
            "share",
            [
                terms.Find(range.Term).ToMark() with { Label = "corrected" },
                terms.Find($"naive_{range.Term}").ToMark() with { Label = "naive" },
                new IntervalMark("bounds", range.Lower, double.NaN, range.Upper),
            ]);

        return new Figure(
            "Corrected and naive accuracy",
            "The correction assumes that the tests err independently. The bounds hold if they tend to err together.",
            [.. ranges.Select(PanelOf)]);
    }

    private static IEnumerable<string> WarningsOf(TermEstimate[] terms, bool isExact, AccuracyBounds bounds, bool isResampled)
    {
        var atEdge = Names.List(terms[..3].Where(row => !(row.StdError > 0)).Select(row => row.Term).DefaultIfEmpty("a term"));
        if (!isExact)
        {
            var loss = isResampled ? "where the bootstrap understates the uncertainty of" : "with no error for";
            yield return "The formulas give no answer within 0 to 1, so the likelihood was maximised instead. Its maximum is on a " +
                $"boundary, {loss} {atEdge}. The known accuracy may be wrong, or the tests may err together.";
        }
        else if (terms[..3].Any(row => row.StdError == 0))
        {
            yield return $"The estimate of {atEdge} is on the boundary, where its limits understate the uncertainty.";
        }

        if (!bounds.Exist)
        {
            yield return "The bounds have no solution: the table fits no test that errs with the reference and is no better than it.";
        }
    }

    private sealed record BoundsRow(string Term, double Lower, double Upper);
}
