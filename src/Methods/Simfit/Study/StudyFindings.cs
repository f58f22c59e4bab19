using NatHist.Core.Numerics;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.Abc;
using NatHist.Methods.Abc.Posteriors;
using NatHist.Methods.Simfit.Fit;

namespace NatHist.Methods.Simfit.Study;

/// <summary>How the estimates of many data sets stand to the truth that made them.</summary>
internal sealed class StudyFindings(string[] terms, double[] truth, DatasetFit[] all, double level)
{
    private const int GridPoints = 101;
    private const int MostSmoothed = 20_000;

    private readonly DatasetFit[] _fits = Array.FindAll(all, fit => fit.Failure is null);

    private int Failed => all.Length - _fits.Length;

    public AnalysisResult ToResult(string method, List<string> warnings)
    {
        if (Array.Find(all, fit => fit.Failure is not null) is { } first)
        {
            var count = $"{Failed:N0} of {all.Length:N0} data sets failed";
            warnings.Add(_fits.Length >= 2
                ? $"{count}, and are left out of the figures. The first: {first.Failure}"
                : throw new UnfittableException($"{count}, which leaves too few to study. The first: {first.Failure}"));
        }

        TermRow[] rows = [.. terms.Select(RowOf)];
        var tested = Array.FindAll(_fits, fit => fit.DegreesOfFreedom > 0);
        double Mean(Func<DatasetFit, double> value) => tested.Select(value).DefaultIfEmpty(double.NaN).Average();

        var rejected = Mean(fit => ChiSquare.UpperTail(fit.Adequacy, fit.DegreesOfFreedom) < 1 - level ? 1 : 0);
        ResultTable[] tables =
        [
            ResultTable.From(
                "study",
                $"The estimates' mean, their variance as claimed and as found, and the coverage of {NumberText.Percent(level)} intervals.",
                rows),
            ResultTable.From(
                "fit",
                $"The mean statistic of adequacy, and the share of data sets that it rejects at {NumberText.Percent(1 - level)}.",
                new FitRow(all.Length, Failed, Mean(fit => fit.Adequacy), rejected)),
        ];
        var coverages = Names.List(rows.Select(row => $"{100 * row.Coverage:0.0}% for {row.Term}"));
        var margin = Math.Sqrt(level * (1 - level) / _fits.Length);
        var answer = $"Over {_fits.Length:N0} data sets, {NumberText.Percent(level)} intervals held the truth in {coverages}. " +
            $"Each share has a Monte Carlo error of about {NumberText.Rounded(100 * margin, 1)} points." +
            (tested.Length > 0 ? $" The test of adequacy rejected the true model in {100 * rejected:0.0}%." : "");
        return new AnalysisResult(answer, method, tables)
        {
            Warnings = [.. warnings],
            References = [SimfitReferences.Thesis],
            Figures = [Spreads(rows), .. AgainstChiSquare(tested)],
        };
    }

    private static Figure[] AgainstChiSquare(DatasetFit[] tested) => tested.Length == 0
        ? []
        : [FitFigures.AgainstChiSquare("data sets", [.. tested.Select(fit => fit.Adequacy)], tested[0].DegreesOfFreedom, double.NaN)];

    private double[] EstimatesOf(int term) => Array.ConvertAll(_fits, fit => fit.Estimates[term]);

    private TermRow RowOf(string term, int j)
    {
        var z = StandardNormal.CriticalValue(level);
        var moments = Moments.Of(EstimatesOf(j));
        var covering = _fits.Count(fit => Math.Abs(fit.Estimates[j] - truth[j]) <= z * Math.Sqrt(fit.Variances[j]));
        return new TermRow(
            term,
            truth[j],
            moments.Mean,
            _fits.Average(fit => fit.Variances[j]),
            moments.SquaredDeviations / (moments.Count - 1),
            (double)covering / _fits.Length);
    }

    private Figure Spreads(TermRow[] rows) => new(
        "The estimates against what is claimed for them",
        "The filled curve is the spread of the estimates. The dashed one is the normal law about the truth that the standard errors " +
        "claim. A shift between them is bias, and a wider filled curve means standard errors that are too small.",
        [.. rows.Take(FitFigures.MostPanels).Select(PanelOf)]);

    private CurvePanel PanelOf(TermRow row, int j)
    {
        var estimates = new WeightedSample(Thinning.Of(EstimatesOf(j), MostSmoothed));
        var error = Math.Sqrt(row.TheoreticalVariance);
        var shown = estimates.EqualTails(Marginal.PlottedShare).Hull(new Interval(row.Truth - (3.5 * error), row.Truth + (3.5 * error)));
        var grid = shown.Grid(GridPoints);
        var claimed = Array.ConvertAll(grid, value => StandardNormal.Density((value - row.Truth) / error) / error);
        return new CurvePanel(
            row.Term,
            "estimate",
            YLabel: null,
            [
                new Curve("found", CurveStyle.Filled, grid, Array.ConvertAll(grid, new KernelDensity(estimates).At)),
                new Curve("claimed", CurveStyle.Dashed, grid, claimed),
            ]);
    }

    private sealed record TermRow(
        string Term, double Truth, double Mean, double TheoreticalVariance, double EmpiricalVariance, double Coverage);

    private sealed record FitRow(int Datasets, int Failed, double AdequacyMean, double AdequacyRejected);
}
