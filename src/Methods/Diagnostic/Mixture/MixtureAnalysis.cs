using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Resampling;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.Diagnostic.Hidden;
using NatHist.Methods.Diagnostic.Latent;

namespace NatHist.Methods.Diagnostic.Mixture;

internal sealed class MixtureAnalysis : Analysis<MixtureOptions>
{
    // Beyond this, the class probabilities would outweigh the data in the store.
    private const int MostPosteriorRows = 1_000_000;

    private const string Remedy = "Fit fewer classes, or bring more trials or densities that differ. " +
        "For binary results, diagnostic latent --fix and diagnostic bayes take what is known.";

    public override string Name => "diagnostic mixture";

    public override string Purpose => "Split markers or counts into hidden classes, with no gold standard.";

    public override string DataHelp => "One row for each subject, with a column for each marker. A marker may be missing.";

    public override string Example => "sera.csv --markers igg,igm --bootstrap 200 --interval normal";

    public override IReadOnlyList<string> Columns => [];

    public override IReadOnlyList<string> Outputs => ["estimates", "fit", "curve", "bootstrap", "posterior"];

    public override bool ReadsCounts => true;

    protected override PreparedAnalysis Prepare(MixtureOptions options, AnalysisInput input)
    {
        var plan = options.PlanBootstrap();
        var design = MixtureDesign.Read(input.Data, options);
        return new PreparedAnalysis(compute => Run(compute, design, options, plan));
    }

    private static async Task<AnalysisResult> Run(ICompute compute, MixtureDesign design, MixtureOptions options, BootstrapPlan? plan)
    {
        var found = await HiddenFindings.Of(compute, design.Models, design.Rows, options, plan, Remedy);
        var (model, point) = (found.Fit.Model, found.Fit.Point);
        var subjects = design.Subjects;
        var normal = model as NormalMixture;
        var curves = normal is null ? [] : new NormalTerms(normal, point).Curves(point);
        var answer = found.SharesInWords +
            (curves.Length > 0 ? "" : found.InWords(NormalMixture.MeanTerm, "The mean is")) +
            found.InWords(BinomialMixture.ProbabilityTerm, "The probability of a success is") +
            found.InWords(TestTerms.Area, "The area under the ROC curve is") +
            found.InWords(NormalTerms.AreaDifference, "The first area less the second is");
        var gaps = design.Rows.HasGaps ? " Missing markers were taken as missing at random." : "";
        var method = $"{Describe(model)} was fitted to {design.Rows.Subjects:N0} subjects.{gaps}";
        var own = new AnalysisResult(answer, method, HiddenFigures.CurveTable(curves))
        {
            References = normal is null ? [] : [HiddenSources.Hsieh],
            Figures = [.. Picture(found, subjects.Rows, design.Rows, options), .. HiddenFigures.RocCurves(curves)],
            BulkFiles = subjects.Rows.RowCount > MostPosteriorRows
                ? []
                : [subjects.Posterior(model, point, normal is null ? subjects.Rows : Marker.Standardise(subjects.Rows, normal.Markers))],
        };
        return found.AddTo(own, subjects);
    }

    private static string Describe(HiddenModel model) => model switch
    {
        NormalMixture normal =>
            $"A mixture of normal laws ({Names.List(normal.Markers.Select(marker => marker.Name))}) with unequal covariances",
        BinomialMixture => "A mixture of binomial laws",
        ZeroPoissonMixture => "A mixture of zeros and a Poisson law",
        _ => "A mixture of known densities",
    };

    private static Figure[] Picture(HiddenFindings found, Patterns raw, Patterns gathered, MixtureOptions options)
    {
        var fit = found.Fit;
        switch (fit.Model)
        {
            case NormalMixture normal:
                return [new NormalTerms(normal, fit.Point).OverHistograms(raw)];
            case ZeroPoissonMixture poisson:
                return [MixtureFigures.OverCounts(fit, poisson.Shares, gathered, poisson.Marker, ZeroPoissonMixture.Columns)];
            case BinomialMixture binomial:
                int[] trials =
                    [.. Enumerable.Range(0, gathered.RowCount).Select(row => BinomialMixture.TrialsOf(gathered, row)).Distinct()];
                double[][] Columns(int[] successes) => BinomialMixture.Columns(successes, Array.ConvertAll(successes, _ => trials[0]));

                return trials.Length == 1
                    ? [MixtureFigures.OverCounts(fit, binomial.Shares, gathered, options.Successes!, Columns)]
                    : [MixtureFigures.OverProportions(binomial, fit.Point, gathered, options.Successes!)];
            default:
                return HiddenFigures.Forest(found.Estimates, "Each line is a confidence interval.", ClassShares.ShareTerm);
        }
    }
}
