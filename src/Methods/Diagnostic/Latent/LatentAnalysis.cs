using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Resampling;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.Diagnostic.Hidden;

namespace NatHist.Methods.Diagnostic.Latent;

internal sealed class LatentAnalysis : Analysis<LatentOptions>
{
    private const string Remedy =
        "Hold known terms with --fix, add tests or a --population, fit a simpler model, or give priors to diagnostic bayes.";

    public override string Name => "diagnostic latent";

    public override string Purpose => "Estimate prevalence and the accuracy of several tests with no gold standard.";

    public override string DataHelp => "One row for each subject, with a column for each test. A result may be missing.";

    public override string Example => "results.csv --tests culture,pcr,antigen --population clinic";

    public override IReadOnlyList<string> Columns => [];

    public override IReadOnlyList<string> Outputs => ["estimates", "fit", "profiles", "residuals", "curve", "bootstrap", "posterior"];

    public override bool ReadsCounts => true;

    protected override PreparedAnalysis Prepare(LatentOptions options, AnalysisInput input)
    {
        var plan = options.PlanBootstrap();
        var design = LatentDesign.Read(input.Data, options);
        return new PreparedAnalysis(compute => Run(compute, design, options, plan));
    }

    private static async Task<AnalysisResult> Run(ICompute compute, LatentDesign design, LatentOptions options, BootstrapPlan? plan)
    {
        var rows = await CountPatterns.In(design.Subjects.Rows, compute);
        var found = await HiddenFindings.Of(compute, design.Models, rows, options, plan, Remedy);
        var point = found.Fit.Model.Reported(found.Fit.Point);
        var model = found.Fit.Model as LatentClassModel ?? ((RandomEffectModel)found.Fit.Model).Marginal;
        var curves = TestTerms.Curves(model, point);
        var residuals = Residuals.Of(found.Fit, model.Tests, rows);
        var answer = found.SharesInWords + found.InWords(DiscreteTest.Sensitivity, "Sensitivity is") +
            found.InWords(DiscreteTest.Specificity, "Specificity is") + found.InWords(TestTerms.Area, "The area under the ROC curve is");
        ResultTable[] tables =
        [
            TestTerms.Profiles(model, point),
            ResultTable.From("residuals", "The correlation of each two tests, against the model's.", residuals) with { IsDetail = true },
            .. HiddenFigures.CurveTable(curves),
        ];
        var method = MethodOf(model, options, rows);
        var own = new AnalysisResult(model.Classes > 1 ? answer : $"{answer}One class takes the tests to be unrelated.", method, tables)
        {
            References = [.. ReferencesOf(model, options)],
            Figures =
            [
                .. HiddenFigures.Forest(
                    found.Estimates,
                    "Each line is a confidence interval. A term that is held or on a boundary has none.",
                    ClassShares.PrevalenceTerm,
                    DiscreteTest.Sensitivity,
                    DiscreteTest.Specificity,
                    TestTerms.Area),
                TestTerms.ProfileFigure(model, point),
                .. HiddenFigures.RocCurves(curves),
                .. Residuals.Plot(residuals),
            ],
            BulkFiles = [design.Subjects.Posterior(found.Fit.Model, found.Fit.Point, design.Subjects.Rows)],
        };
        return found.AddTo(own, design.Subjects);
    }

    private static string MethodOf(LatentClassModel model, LatentOptions options, Patterns rows)
    {
        var exception = options.RandomEffect is null ? "" : ", given a normal random effect (60-point Gauss-Hermite quadrature)";
        if (model.Pairs.Length > 0)
        {
            var pairs = model.Pairs.Select(pair => $"{model.Tests[pair.First].Name} with {model.Tests[pair.Second].Name}");
            exception = $", except for {Names.List(pairs)}";
        }

        var repeats =
            model.Tests.Where(test => test.Names.Length > 1).Select(test => $" {Names.List(test.Names)} were repeats of one test.");
        var populations = options.Population is null ? "" : " Each population had its own class shares, and the same tests.";
        var gaps = rows.HasGaps ? " Missing results were taken as missing at random." : "";
        return $"A latent class model was fitted to {rows.Columns.Length} results of {rows.Subjects:N0} subjects. Results were " +
            $"independent within a class{exception}.{string.Concat(repeats)}{populations}{gaps}";
    }

    private static IEnumerable<string> ReferencesOf(LatentClassModel model, LatentOptions options)
    {
        yield return options.Population is null ? HiddenSources.DawidSkene : HiddenSources.HuiWalter;
        yield return HiddenSources.Qu;
        if (model.Tests.Any(test => !test.IsBinary))
        {
            yield return HiddenSources.Zhou;
        }
    }
}
