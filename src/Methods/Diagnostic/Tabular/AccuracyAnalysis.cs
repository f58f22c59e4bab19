using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Resampling;
using NatHist.Core.Results;
using NatHist.Core.Text;

namespace NatHist.Methods.Diagnostic.Tabular;

internal sealed class AccuracyAnalysis : Analysis<AccuracyOptions>
{
    public override string Name => "diagnostic accuracy";

    public override string Purpose => "Measure a yes/no test against the true state.";

    public override string DataHelp => "The test's result and the true state: one row for each subject, or for each cell with --count.";

    public override string Example => "table.csv --test rapid --disease culture --count n --prevalence 0.02";

    public override IReadOnlyList<string> Columns => [];

    public override IReadOnlyList<string> Outputs => ["counts", "estimates", "fit", "bootstrap"];

    public override bool ReadsCounts => true;

    protected override PreparedAnalysis Prepare(AccuracyOptions options, AnalysisInput input)
    {
        var table = new CrossTable(input.Data, options, [options.Test!, options.Disease!]);
        var states = table.Columns[1].Values;
        return states.Contains(0) && states.Contains(1)
            ? new PreparedAnalysis(compute => Run(compute, table, options))
            : throw Roles.EmptyGroup(table.Rows, options.Disease!, lacksDiseased: states[0] == 0);
    }

    private static async Task<AnalysisResult> Run(ICompute compute, CrossTable table, AccuracyOptions options)
    {
        var cells = await table.Count(compute);
        var counts = TwoByTwo.Of(cells);
        var statistic = new Accuracy(options.Prevalence, options.Level);
        var plan = Math.Min(counts.Diseased, counts.Healthy) > 1 ? table.Plan : null;
        var terms = Shares.Named(statistic.Terms(cells), table.Columns[0].Name);
        var found = await BootstrapFindings.Of(plan, compute, terms, statistic, new CountedSample(cells, Strata: [1, 0, 1, 0]));
        var countsRow = new CountsRow(counts.TruePositive, counts.FalsePositive, counts.FalseNegative, counts.TrueNegative);
        ResultTable[] tables =
        [
            TermEstimate.TableOf("The test's accuracy, its predictive values (ppv, npv) and its likelihood ratios (lr).", found.Estimates),
            ResultTable.From("counts", "The subjects by result and true state.", countsRow),
            table.FitTable,
        ];
        var method = "Shares have binomial errors and Wilson limits, and likelihood ratios have limits on the log scale." +
            (options.Prevalence is null ? "" : " Predictive values at the given prevalence follow from Bayes' rule and the delta method.");
        var figure = CrossTable.FigureOf(
            "Accuracy",
            "Predictive values and accuracy hold only at the prevalence for which they were computed.",
            found.Estimates.Where(row => row.Range == Interval.Unit));
        var result = new AnalysisResult(AnswerOf(found.Estimates, options), method, tables)
        {
            Warnings = [.. table.Warnings, .. WarningsOf(counts, terms)],
            References = [Sources.Thesis],
            Figures = [figure],
        };
        return found.AddTo(result, "subjects within the disease groups (which holds the prevalence fixed)");
    }

    private static string AnswerOf(TermEstimate[] terms, AccuracyOptions options)
    {
        var suffix = options.Prevalence is null ? "" : "_at_prevalence";
        var prevalence = options.Prevalence is { } given ? NumberText.Exact(given) : NumberText.Rounded(terms.Find("prevalence").Estimate);
        string Words(string term) => terms.Find(term).InWords(options.Level);

        return $"{terms[0].Variable} has sensitivity {Words("sensitivity")} and specificity {Words("specificity")}. At " +
            $"{(options.Prevalence is null ? "the sample's" : "a")} prevalence of {prevalence}, the chance that a positive result is " +
            $"right is {Words("ppv" + suffix)}, and for a negative one it is {Words("npv" + suffix)}.";
    }

    private static IEnumerable<string> WarningsOf(TwoByTwo counts, TermEstimate[] terms)
    {
        if (terms.Where(row => !double.IsFinite(row.Estimate)).Select(row => row.Term).ToList() is [_, ..] undefined)
        {
            yield return $"A count of zero in the denominator leaves no estimate of {Names.List(undefined)}.";
        }

        var unbounded = terms.Where(row => double.IsFinite(row.Estimate) && double.IsNaN(row.Limits.Width)).Select(row => row.Term);
        if (Math.Min(counts.Diseased, counts.Healthy) == 1)
        {
            yield return $"Only one subject is {(counts.Diseased == 1 ? "diseased" : "healthy")}, so terms that rest on it have no error.";
        }
        else if (unbounded.ToList() is [_, ..] names)
        {
            yield return $"A count of zero leaves no error or limits for {Names.List(names)}.";
        }

        if (counts.TruePositive * counts.TrueNegative < counts.FalsePositive * counts.FalseNegative)
        {
            yield return "The test is positive more often in the healthy than in the diseased. Check the direction of its codes.";
        }
    }

    private sealed record CountsRow(double TruePositive, double FalsePositive, double FalseNegative, double TrueNegative);
}

/// <param name="Prevalence">Another at which to give the predictive values.</param>
[GenerateSerializer, Immutable]
internal sealed record Accuracy(double? Prevalence, double Level) : ITableStatistic
{
    public TermEstimate[] Terms(double[] counts)
    {
        var table = TwoByTwo.Of(counts);
        var positive = Ratio("lr_positive", table.TruePositive, table.FalsePositive, table);
        var negative = Ratio("lr_negative", table.FalseNegative, table.TrueNegative, table);
        TermEstimate[] elsewhere = Prevalence is { } p
            ? [Predictive(positive, p, isPositive: true), Predictive(negative, p, isPositive: false)]
            : [];
        return
        [
            Shares.Binomial("sensitivity", table.TruePositive, table.Diseased, Level),
            Shares.Binomial("specificity", table.TrueNegative, table.Healthy, Level),
            Shares.Binomial("ppv", table.TruePositive, table.TruePositive + table.FalsePositive, Level),
            Shares.Binomial("npv", table.TrueNegative, table.TrueNegative + table.FalseNegative, Level),
            Shares.Binomial("accuracy", table.TruePositive + table.TrueNegative, table.Total, Level),

            // Resampling within the disease groups cannot move it.
            Shares.Binomial("prevalence", table.Diseased, table.Total, Level) with { IsHeld = true },
            positive,
            negative,
            .. elsewhere,
        ];
    }

    // The logarithm of (a/m)/(b/n) has variance 1/a − 1/m + 1/b − 1/n.
    private TermEstimate Ratio(string term, double diseased, double healthy, TwoByTwo table)
    {
        var ratio = new TermEstimate(term, diseased / table.Diseased / (healthy / table.Healthy), Interval.Positive);
        var logError = Math.Sqrt((1 / diseased) - (1 / table.Diseased) + ((1 / healthy) - (1 / table.Healthy)));
        if (logError is 0 or double.PositiveInfinity || Math.Min(table.Diseased, table.Healthy) < 2)
        {
            return ratio;
        }

        var factor = Math.Exp(StandardNormal.CriticalValue(Level) * logError);
        return ratio.Within(new Interval(ratio.Estimate / factor, ratio.Estimate * factor)) with { StdError = ratio.Estimate * logError };
    }

    // Bayes' rule: the odds of disease after a result are those before it, times its likelihood ratio.
    private TermEstimate Predictive(TermEstimate ratio, double prevalence, bool isPositive)
    {
        var term = isPositive ? "ppv_at_prevalence" : "npv_at_prevalence";
        var logOdds = Math.Log(ratio.Estimate * prevalence / (1 - prevalence));
        var value = Logistic.Of(isPositive ? logOdds : -logOdds);
        return new TermEstimate(term, value, Interval.Unit).WithError(value * (1 - value) * ratio.StdError / ratio.Estimate, Level);
    }
}
