using NatHist.Core.Numerics;
using NatHist.Core.Options;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.Sparsity.Inference;
using NatHist.Methods.Sparsity.Laws;

namespace NatHist.Methods.Sparsity.Fit;

/// <summary>The tables, words and figures of a fit.</summary>
/// <param name="sample">With one row for each size.</param>
internal sealed class FitFindings(SizeSample sample, FitSparsity work, ExactFindings exact, double? grid)
{
    private const int MostSizesPlotted = 2_000;

    private readonly SampleSum _fit = new(work.Law.Model(), work.N, work.Excess);

    private IntervalRow[] Intervals => field ??= [.. work.Methods.Zip(exact.Intervals, RowOf)];

    private double MeanSize => (double)sample.Sum / sample.N;

    public AnalysisResult ToResult()
    {
        const string Caption = "mle, umvue and t2 estimate the sparsity. sample_mean overstates the mean size of a group.";
        ResultTable[] tables =
        [
            ResultTable.From("estimates", Caption, Estimates()),
            ResultTable.From("intervals", $"{NumberText.Percent(work.Level)} limits for the sparsity, by each method.", Intervals),
            .. work.Null is { } mu ? [ResultTable.From("tests", $"Whether the sparsity is {mu}.", Tests(mu))] : Array.Empty<ResultTable>(),
            ResultTable.From("fit", "The sample, and the u of the randomised interval.", new FitRow(sample.N, sample.Sum, work.Uniform)),
        ];
        var method = $"{work.Law.Words} The estimate is the uniformly minimum variance unbiased one, by the " +
            $"{OptionText.Format(work.Algorithm)} algorithm. Its exact limits invert two one-sided tests on the sum of the sizes" +
            (grid is { } step ? $", on a grid of step {NumberText.Exact(step)}." : ".");
        return new AnalysisResult(Answer(), method, tables)
        {
            Warnings = [.. sample.Warnings, .. Warnings()],
            References = [SparsityReferences.Thesis],
            Figures = [IntervalFigure(), .. SizeFigure()],
        };
    }

    private static bool IsWald(SparsityInterval method) => method is SparsityInterval.Wald or SparsityInterval.WaldLambda;

    private IntervalRow RowOf(SparsityInterval method, Interval limits)
    {
        if (grid is { } step && !IsWald(method))
        {
            // In decimals, so that 144 steps of 0.002 are 0.288. A limit that is a multiple but for rounding stays where it is.
            double Multiple(double steps) => (double)((decimal)steps * (decimal)step);

            limits = new Interval(Multiple(Math.Ceiling((limits.Lower / step) - 1e-9)), Multiple(Math.Floor((limits.Upper / step) + 1e-9)));
            limits = limits.Width < 0 ? new Interval(double.NaN, double.NaN) : limits;
        }

        return new IntervalRow(OptionText.Format(method), limits.Lower, limits.Upper);
    }

    private Interval LimitsBy(SparsityInterval method)
    {
        var row = Intervals[Array.IndexOf(work.Methods, method)];
        return new Interval(row.Lower, row.Upper);
    }

    private EstimateRow[] Estimates()
    {
        var (term, value, range) = work.Law.Family == SizeFamily.Poisson
            ? ("lambda", _fit.Lambda, Interval.Positive)
            : ("p", work.Law.Shape / (work.Law.Shape + _fit.Lambda), Interval.Unit);
        var inverses = sample.Rows?.Sizes.Zip(sample.Rows.Counts, (size, count) => count * work.Law.Inverse(size - work.Law.Minimum));
        static EstimateRow Row(string term, double estimate, double error) => EstimateRow.Alone(term, estimate) with { StdError = error };

        return
        [
            Row(term, value, _fit.Errors.Theta).Within(SampleSum.WaldLimits(value, _fit.Errors.Theta, work.Level, range)),
            Row("mle", _fit.Mle, _fit.Errors.Mle).Within(LimitsBy(SparsityInterval.Wald)),
            Row("umvue", exact.Umvue, exact.UmvueError).Within(LimitsBy(SparsityInterval.Exact)),
            Row("t2", (inverses?.Sum() ?? double.NaN) / sample.N, _fit.Errors.T2),
            EstimateRow.Alone("sample_mean", MeanSize),
        ];
    }

    private TestRow[] Tests(double mu)
    {
        var z = work.Excess == 0 ? double.NaN : (_fit.Mle - mu) / _fit.Errors.Mle;
        return [new("exact", double.NaN, double.NaN, exact.PValue), new("wald", z, double.NaN, 2 * StandardNormal.Cdf(-Math.Abs(z)))];
    }

    private string Answer()
    {
        // Enough digits to tell the limits apart.
        var digits = exact.UmvueError > 0 ? Math.Clamp(NumberText.DecimalsFor(exact.UmvueError / exact.Umvue, 2), 3, 8) : 3;
        string Words(double value) => NumberText.Rounded(value, digits);

        var (lower, upper) = LimitsBy(SparsityInterval.Exact);
        var limits = double.IsNaN(lower) ? "" : $" ({NumberText.Percent(work.Level)} exact limits {Words(lower)} to {Words(upper)})";
        var meaning = work.Law.Power == 1 ? "groups for each person" : $"one over the mean of size to the power {work.Law.Power}";
        var test = work.Null is { } mu ? $" The exact test of {mu} gives p = {NumberText.Rounded(exact.PValue, 2)}." : "";
        var groupSize = NumberText.Rounded(work.Law.Minimum + _fit.Lambda);
        return $"The sparsity, or {meaning}, is {Words(exact.Umvue)}{limits}. Groups have {groupSize} " +
            $"members on average, while those sampled have {NumberText.Rounded(MeanSize)}.{test}";
    }

    private IEnumerable<string> Warnings()
    {
        if (work.Excess == 0)
        {
            yield return $"Every size is {work.Law.Minimum}, so the estimates are on the boundary. Their standard errors of 0 and the " +
                "Wald limits mean nothing: report the exact limits.";
        }

        if (Intervals.Where(row => double.IsNaN(row.Lower)).Select(row => row.Method).ToList() is [_, ..] empty)
        {
            yield return $"No multiple of --grid lies within the limits by {Names.List(empty)}. Take a smaller step, or none.";
        }
    }

    private Figure IntervalFigure()
    {
        var marks = work.Methods.Zip(Intervals, (method, row) =>
            new IntervalMark(row.Method, row.Lower, IsWald(method) ? _fit.Mle : exact.Umvue, row.Upper));
        return new Figure(
            "Limits for the sparsity",
            "The dot is the maximum likelihood estimate for Wald's limits, and the unbiased one for the others. " +
            "Only the exact and randomised limits are sure to reach their level.",
            [new IntervalPanel($"{NumberText.Percent(work.Level)} limits", "sparsity", [.. marks]) { Reference = work.Null }]);
    }

    private Figure[] SizeFigure()
    {
        if (sample.Rows is not { } rows || rows.Sizes[^1] - work.Law.Minimum > MostSizesPlotted)
        {
            return [];
        }

        var sampled = work.Law.Model().OneSizeAt(_fit.Lambda).Law;
        var groups = sampled.Times(excess => work.Law.Inverse(excess) / _fit.Mle);
        int[] excesses = [.. Enumerable.Range(0, (int)rows.Sizes[^1] - work.Law.Minimum + 2)];
        var sizes = Array.ConvertAll(excesses, excess => (double)excess + work.Law.Minimum);
        var shares = Array.ConvertAll(rows.Counts, count => (double)count / sample.N);
        Curve[] curves =
        [
            new("as sampled", CurveStyle.Points, Array.ConvertAll(rows.Sizes, size => (double)size), shares),
            new("as sampled", CurveStyle.Line, sizes, Array.ConvertAll(excesses, excess => sampled[excess])),
            new("among all groups", CurveStyle.Dashed, sizes, Array.ConvertAll(excesses, excess => groups[excess])),
        ];
        const string HowToRead = "The dots are the sample, which should follow the solid line if the law fits. " +
            "The dashed line is the fitted law of all groups, free of the bias towards large ones.";
        return [new Figure("Sizes", HowToRead, [new CurvePanel("Observed and fitted", "size", "share", curves)])];
    }

    private sealed record IntervalRow(string Method, double Lower, double Upper);

    private sealed record TestRow(string Test, double Statistic, double Df, double PValue);

    private sealed record FitRow(long N, long Sum, double Uniform);
}
