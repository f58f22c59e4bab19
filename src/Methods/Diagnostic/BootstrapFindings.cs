using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Options;
using NatHist.Core.Resampling;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.Diagnostic.Hidden;

namespace NatHist.Methods.Diagnostic;

/// <summary>The estimates after any bootstrap, and what the bootstrap adds to a result.</summary>
internal sealed class BootstrapFindings
{
    private const int MostPanels = 12;
    private const int Bins = 30;

    private readonly Term[] _terms = [];
    private readonly BootstrapPlan? _plan;
    private readonly BootstrapResult? _result;

    /// <summary>No bootstrap: the estimates stay as they are.</summary>
    public BootstrapFindings(TermEstimate[] estimates) => Estimates = estimates;

    private BootstrapFindings(TermEstimate[] estimates, BootstrapPlan plan, BootstrapResult result)
    {
        _plan = plan;
        _result = result;
        Term[] all = [.. estimates.Zip(result.Terms, (row, replicates) => new Term(row, replicates))];
        _terms = Array.FindAll(all, term => term.IsEstimated);
        Estimates = Array.ConvertAll(all, term => term.IsEstimated ? term.By(plan.Methods.First(), plan.Level) : term.Row);
    }

    /// <summary>With the errors and limits of the first method.</summary>
    public TermEstimate[] Estimates { get; }

    /// <param name="plan">Null for no bootstrap.</param>
    /// <param name="estimates">With their analytic errors, in the order of the statistic's terms.</param>
    public static async Task<BootstrapFindings> Of(
        BootstrapPlan? plan, ICompute compute, TermEstimate[] estimates, IBootstrapStatistic statistic, CountedSample sample) =>
        plan is null
            ? new BootstrapFindings(estimates)
            : new BootstrapFindings(estimates, plan, await plan.Run(compute, statistic, sample, TermEstimate.ValuesOf(estimates)));

    /// <summary>Adds the table, the figure, the warnings and a sentence of method.</summary>
    /// <param name="resampled">What was drawn, such as "subjects within the disease groups".</param>
    public AnalysisResult AddTo(AnalysisResult result, string resampled)
    {
        if (_plan is not { } plan || _result is not { } outcome)
        {
            return result;
        }

        var failed = outcome.Failed > 0 ? $", of which {outcome.Failed:N0} failed" : "";
        var inner = plan.Inner > 0 ? $" Each was resampled {plan.Inner:N0} times to measure the percentile interval's coverage." : "";
        return result with
        {
            Method = $"{result.Method} The errors and limits of the estimates are instead from {plan.Replicates:N0} bootstrap resamples " +
                $"of {resampled}{failed}, by the {OptionText.Format(plan.Methods.First())} method.{inner}",
            Tables = [.. result.Tables, TableOf(plan)],
            Warnings = [.. result.Warnings, .. outcome.Warnings, .. WarnOfGaps(plan, outcome)],
            References = [.. result.References, "Efron B, Tibshirani RJ (1993). An Introduction to the Bootstrap. Chapman & Hall."],
            Figures = [.. result.Figures, .. Histograms()],
        };
    }

    private static CurvePanel Histogram(Term term)
    {
        var values = Array.FindAll(term.Replicates.Values.ToArray(), double.IsFinite);
        var bars = HiddenFigures.Histogram("replicates", values, counts: null, new Interval(values[0], values[^1]), Bins);
        var estimate = new Curve("", CurveStyle.Dashed, [term.Row.Estimate, term.Row.Estimate], [0, bars.Y.Max()]);
        return new CurvePanel(term.Row.Label, "value", null, [bars, estimate]);
    }

    private static bool IsOutside(Term term) => term.Replicates.ShareBelow is 0 or 1;

    private ResultTable TableOf(BootstrapPlan plan)
    {
        var rows = from term in _terms
                   from method in plan.Methods
                   let limits = term.By(method, plan.Level).Limits
                   let coverage = method == IntervalMethod.Percentile ? term.Replicates.Coverage : double.NaN
                   select new Row(
                       term.Row.Keys,
                       OptionText.Format(method),
                       term.Replicates.StandardError,
                       term.Replicates.Bias,
                       limits.Lower,
                       limits.Upper,
                       coverage);
        return ResultTable.From("bootstrap", "The spread and bias of the replicates, and the limits by each method.", rows);
    }

    private IEnumerable<string> WarnOfGaps(BootstrapPlan plan, BootstrapResult outcome)
    {
        string[] LabelsWhere(Func<Term, bool> test) => [.. _terms.Where(test).Select(term => term.Row.Label)];

        var fitted = plan.Replicates - outcome.Failed;
        bool AreFew(int found) => fitted - found > BootstrapResult.TolerableFailures * fitted;

        if (LabelsWhere(term => AreFew(term.Replicates.Values.Length)) is [_, ..] sparse)
        {
            yield return $"Over 10% of the bootstrap replicates failed to give {Names.List(sparse)}, and were left out there.";
        }

        if (plan.Methods.First() == IntervalMethod.Student && LabelsWhere(term => double.IsNaN(term.Row.StdError)) is [_, ..] bare)
        {
            yield return $"The student interval needs an analytic error, and there is none for {Names.List(bare)}. Try --interval bca.";
        }

        bool LacksPivots(Term term) => term.Row.StdError > 0 && AreFew(term.Replicates.Pivots.Count(double.IsFinite));

        if (plan.Methods.Contains(IntervalMethod.Student) && LabelsWhere(LacksPivots) is [_, ..] doubtful)
        {
            yield return $"Over 10% of the bootstrap replicates gave {Names.List(doubtful)} no error, or one of zero, so those " +
                "student limits are unreliable. Try --interval bca.";
        }

        if (LabelsWhere(term => term.Replicates.Values.ContainsAny(double.NegativeInfinity, double.PositiveInfinity)) is [_, ..] endless)
        {
            yield return $"A zero made {Names.List(endless)} infinite in some bootstrap replicates, which leaves no error and " +
                "perhaps no limit.";
        }

        if (plan.Methods.Any(method => method is IntervalMethod.Bc or IntervalMethod.Bca) && LabelsWhere(IsOutside) is [_, ..] biased)
        {
            yield return $"All bootstrap replicates of {Names.List(biased)} lie on one side of the estimate, so there are no bc or bca " +
                "limits. Such bias makes the other intervals doubtful too.";
        }

        // The limits are the (B + 1)·α-th smallest and largest replicates, which must exist.
        var needed = Math.Ceiling((2 / (1 - plan.Level)) - 1 - 1e-6);
        if (plan.Replicates < needed && plan.Methods.Any(method => method != IntervalMethod.Normal))
        {
            yield return $"{plan.Replicates:N0} bootstrap replicates are too few for {NumberText.Percent(plan.Level)} limits, which " +
                $"are therefore too narrow. Give at least {needed:N0}, and many more for limits that you will publish.";
        }

        if (LabelsWhere(term => term.Replicates.StandardError == 0) is [_, ..] constant)
        {
            yield return $"Every bootstrap replicate gave the same {Names.List(constant)}, so those limits understate the uncertainty.";
        }
    }

    private Figure[] Histograms()
    {
        Panel[] panels = [.. _terms.Where(term => term.Replicates.StandardError > 0).Take(MostPanels).Select(Histogram)];
        return panels.Length == 0
            ? []
            : [new Figure("Bootstrap replicates", "The dashed line is the estimate. A skewed shape favours the bca interval.", panels)];
    }

    private sealed record Term(TermEstimate Row, BootstrapDistribution Replicates)
    {
        public bool IsEstimated => !Row.IsHeld && double.IsFinite(Row.Estimate);

        public TermEstimate By(IntervalMethod method, double level) =>
            Row.Within(Replicates.Limits(method, level)) with { StdError = Replicates.StandardError };
    }

    private sealed record Row(NamedCell[] Keys, string Method, double StdError, double Bias, double Lower, double Upper, double Coverage);
}
