using NatHist.Core;
using NatHist.Core.Analyses;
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

    public override bool ReadsCounts => true;

    protected override PreparedAnalysis Prepare(CompareOptions options, AnalysisInput input)
    {
        Check(options);

        // The marker or the groups may be among the covariates too.
        string[] compared = [.. options.Markers, .. new[] { options.Between }.OfType<string>()];
        var others = options.Covariates.Where(name => !compared.Any(column => Names.Same(column, name)));
        var study = new MarkerStudy(input.Data, options, [.. compared, .. others]);
        var populations = options.Between is { } between ? TwoPopulations(study.Rows, between) : null;
        CurveKey KeyOf(int marker, string? population) => marker < options.Markers.Length
            ? new(study.Rows[options.Markers[marker]].Name, population, options.Direction[marker % options.Direction.Length])
            : new(Variable: null, population, Direction.Higher);

        CurveKey[] keys = populations is null ? [KeyOf(0, null), KeyOf(1, null)] : [.. populations.Labels.Select(label => KeyOf(0, label))];
        var method = new ComparisonMethod(keys, study.Method, options.Correlation ?? CorrelationKind.Pearson);
        return options.Covariates.Length == 0
            ? PrepareMarkers(study, method, populations?.Codes)
            : PrepareRisk(study, method, populations?.Codes, options.Covariates);
    }

    private static void Check(CompareOptions options)
    {
        var hasRisk = options.Covariates.Length > 0;
        if (options.Markers.Length + (hasRisk ? 1 : 0) != (options.Between is null ? 2 : 1))
        {
            throw new InputException(
                $"--markers names {options.Markers.Length}. Give two to compare them in the same subjects, or one with --between COLUMN." +
                (hasRisk ? " The risk that --covariates fit counts as one, so give one fewer." : ""));
        }

        if (options.Direction.Length != 1 && options.Direction.Length != options.Markers.Length)
        {
            throw new InputException($"--direction has {options.Direction.Length} values. Give one, or one for each marker.");
        }

        if (options.Correlation is not null && (options.Variance != AreaVariance.Hanley || options.Between is not null))
        {
            throw new InputException("--correlation applies only to two markers with --variance hanley. Add that, or leave it out.");
        }

        if (hasRisk)
        {
            options.RequireSuitedToRisk(options.Markers.Length == 0 ? options.Direction.FirstOrDefault() : Direction.Higher);
        }
    }

    // A population is a name, so even numbers are ordered as text.
    private static Levels TwoPopulations(Table rows, string column)
    {
        var levels = Levels.Of(rows, column);
        if (levels.Labels is not [var first, var second])
        {
            throw new InputException(
                $"{rows.Source}, column {rows[column].Name}: --between needs exactly two groups, and it holds " +
                $"{Names.List(levels.Labels)}. Use a column with two values, or run roc with --by.");
        }

        return string.CompareOrdinal(first, second) < 0
            ? levels
            : new Levels([second, first], Numbers: null, Array.ConvertAll(levels.Codes, code => 1 - code));
    }

    private static PreparedAnalysis PrepareMarkers(MarkerStudy study, ComparisonMethod method, int[]? populations)
    {
        MarkerRows[] rows =
            [.. method.Keys.Select((key, index) => study.ReadMarker(key, populations is null ? null : row => populations[row] == index))];
        return new PreparedAnalysis(async compute =>
        {
            var sample = RankedSample.Of(study, rows, [await rows[0].Count(compute), await rows[1].Count(compute)]);
            var comparison = new Comparison(sample, method);
            return await CompareFindings.Of(compute, study, comparison, comparison, sample.Units);
        });
    }

    private static PreparedAnalysis PrepareRisk(MarkerStudy study, ComparisonMethod method, int[]? populations, string[] covariates)
    {
        var marker = populations is null ? RankedMarker.Of(study.ReadMarker(method.Keys[0]).Values) : null;
        if (populations is not null)
        {
            foreach (var (index, key) in method.Keys.Index())
            {
                study.RequireBothGroups(row => populations[row] == index, $" in {key.Population}");
            }
        }

        var rows = RiskRows.Read(study, covariates, marker?.Ranks, populations);
        int[] ByCell(int[] ofRows) => Array.ConvertAll(rows.RowOf, row => ofRows[row]);

        var markerOfCells = marker is null ? null : marker with { Ranks = ByCell(marker.Ranks) };
        var populationOfCells = populations is null ? null : ByCell(populations);
        return new PreparedAnalysis(async compute =>
        {
            var fit = await RiskFit.Of(compute, rows);
            var statistic = new RiskComparison(rows, markerOfCells, populationOfCells, method, fit.Point);
            var result = await CompareFindings.Of(compute, study, statistic.Given(fit), statistic, rows.Units);
            var intercepts = fit.FixedRisks is null ? "" : " It leaves out the subjects' own intercepts.";
            var refitted = study.Plan is null ? "" : " Each resample refitted the model.";
            return result with
            {
                Answer = $"{result.Answer} {RiskFit.Caution}",
                Method = $"The fitted risk is {fit.InWords}.{intercepts} {result.Method}{refitted}",
                Warnings = [.. result.Warnings, .. fit.Warnings(rows)],
            };
        });
    }
}
