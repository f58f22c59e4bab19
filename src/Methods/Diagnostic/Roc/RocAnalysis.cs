using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Results;

namespace NatHist.Methods.Diagnostic.Roc;

internal sealed class RocAnalysis : Analysis<RocOptions>
{
    public override string Name => "diagnostic roc";

    public override string Purpose => "Draw a marker's ROC curve, with its area and the best cut-offs.";

    public override string DataHelp => "One row for each subject, with the marker and the true state.";

    public override string Example => "patients.csv --marker troponin --disease infarct";

    public override IReadOnlyList<string> Columns => [];

    public override IReadOnlyList<string> Outputs => ["estimates", "tests", "cutoffs", "fit", "curve", "bootstrap", "thresholds"];

    public override bool ReadsCounts => true;

    protected override PreparedAnalysis Prepare(RocOptions options, AnalysisInput input)
    {
        if (options.Marker is null == (options.Covariates.Length == 0))
        {
            throw new InputException("Give either --marker COLUMN or, to combine several columns in a logistic model, --covariates.");
        }

        if (options.Marker is { } marker)
        {
            var study = new MarkerStudy(input.Data, options, [marker]);
            var key = new CurveKey(study.Rows[marker].Name, Population: null, options.Direction);
            var rows = study.ReadMarker(key);
            return new PreparedAnalysis(compute => OfMarker(compute, study, key, rows));
        }

        options.RequireSuitedToRisk(options.Direction);
        var modelled = new MarkerStudy(input.Data, options, options.Covariates);
        var risk = RiskRows.Read(modelled, options.Covariates);
        return new PreparedAnalysis(compute => OfRisk(compute, modelled, risk));
    }

    private static async Task<AnalysisResult> OfMarker(ICompute compute, MarkerStudy study, CurveKey key, MarkerRows rows)
    {
        var fit = study.Method.Fit(key, await rows.Count(compute), withErrors: true);
        var terms = study.Method.Terms(fit);
        var found = new BootstrapFindings(terms);
        if (study.Plan is not null)
        {
            var sample = RankedSample.Of(study, [rows], [fit.Roc]);
            found = await BootstrapFindings.Of(study.Plan, compute, terms, new MarkerStatistic(sample, key, study.Method), sample.Units);
        }

        NamedCell[] model = study.Method.Model == CurveModel.Ordinal ? [new("log_likelihood", fit.Smooth!.LogLikelihood)] : [];
        return found.AddTo(ResultOf(study, fit, found.Estimates, model), study.Resampled);
    }

    private static async Task<AnalysisResult> OfRisk(ICompute compute, MarkerStudy study, RiskRows rows)
    {
        var risk = await RiskFit.Of(compute, rows);
        var statistic = new RiskStatistic(rows, study.Method, risk.Point);
        var summary = statistic.Summarise(risk, rows.Counts, withErrors: true);
        var found = await BootstrapFindings.Of(study.Plan, compute, summary.Terms, statistic, rows.Units);
        var result = ResultOf(study, summary.Curve, found.Estimates, [new NamedCell("log_likelihood", risk.LogLikelihood)]);

        var fixedArea = found.Estimates.FirstOrDefault(row => row.Term == RiskStatistic.FixedArea);
        var caution = fixedArea is null
            ? RiskFit.Caution
            : "These figures use each subject's own intercept, fitted to the same outcomes. For new subjects, the area is " +
                $"{fixedArea.InWords(study.Method.Level)}.";
        result = result with
        {
            Answer = $"{result.Answer} {caution}",
            Method = $"The marker is {risk.InWords}. {result.Method}",
            Warnings = [.. result.Warnings, .. risk.Warnings(rows)],
        };
        return found.AddTo(result, $"{study.Resampled}, each refitted");
    }

    private static AnalysisResult ResultOf(MarkerStudy study, CurveFit fit, TermEstimate[] estimates, NamedCell[] model)
    {
        var findings = new CurveFindings(study, fit);
        var area = estimates.First(row => row.Term == fit.Area.Term);
        NormalTest[] tests = study.Subjects is null
            ? [NormalTest.Of("auc_half", (area.Estimate - 0.5) / fit.Area.StdError), NormalTest.Of("wilcoxon", fit.Roc.WilcoxonDeviate())]
            : [NormalTest.Of("auc_half", (area.Estimate - 0.5) / area.StdError)];
        ResultTable[] tables =
        [
            TermEstimate.TableOf("The area under the ROC curve, and the terms of any model.", estimates),
            ResultTable.From("tests", "Whether the area differs from the 0.5 of chance.", tests),
            findings.CutoffTable(),
            study.FitTable(model),
            findings.CurveTable(),
        ];
        var answer = $"The area under the ROC curve of {fit.Key.Name} is {area.InWords(study.Method.Level)}. {findings.CutoffInWords}";
        return new AnalysisResult(answer, study.Method.InWords, tables)
        {
            Warnings = [.. study.Warnings, .. findings.Warnings()],
            References = study.Method.References,
            Figures = [CurveFindings.RocFigure([findings]), CurveFindings.ThresholdFigure([findings])],
            BulkFiles = [new BulkFile("thresholds", findings.Points.ToTable())],
        };
    }
}
