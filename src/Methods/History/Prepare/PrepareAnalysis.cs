using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Core.Text;
using NatHist.Methods.History.Data;

namespace NatHist.Methods.History.Prepare;

internal sealed record PrepareOptions : AnalysisOptions
{
    [Option("Table of exams, in any order: id, date and kind (screening or other).", "FILE", Required = true)]
    public TableFile? Exams { get; init; }

    [Option("A screening exam within this many days before a diagnosis detected it.", "DAYS", AtLeast = 1, AtMost = 3653)]
    public int Window { get; init; } = 183;

    [Option(
        "Columns of the covariates. Without it, every other column is kept. Missing yes/no values are imputed.",
        "COLUMNS",
        NamesColumns = true)]
    public string[] Covariates { get; init; } = [];
}

internal sealed class PrepareAnalysis : Analysis<PrepareOptions>
{
    // A covariate with more values than this is continuous: it is kept, but forms no groups.
    private const int MostCategories = 20;

    public override string Name => "history prepare";

    public override string Purpose => "Turn a registry's dates of exams and diagnoses into a screening cohort.";

    public override string DataHelp =>
        "One row a woman: id, birth_date, entry_date, exit_date, diagnosis_date (empty for none), and covariates.";

    public override string Example => "women.csv --exams exams.csv --covariates parous,family_history --out prepared";

    public override IReadOnlyList<string> Columns => Registry.Columns;

    public override IReadOnlyList<string> Outputs => ["summaries", "counts", "cohort"];

    public override IReadOnlyList<string>? ColumnsInUse(AnalysisOptions options) =>
        options is PrepareOptions { Covariates: [] } ? null : base.ColumnsInUse(options);

    public override IReadOnlyList<string> ColumnsInUse(AnalysisOptions options, TableFile file) => Registry.ExamColumns;

    protected override PreparedAnalysis Prepare(PrepareOptions options, AnalysisInput input)
    {
        if (options.Count is not null)
        {
            throw new InputException("Each row is one woman with her own exams, so --count has no meaning here. Leave it out.");
        }

        Study.RequireOwnNames(options.Covariates);
        var women = input.Data;
        var records = Registry.Read(women, input.Read(options.Exams!), isSubset: options is not { Where: [], By: null });
        var rules = new DetectionRules(records, options.Window);
        var isKept = Enumerable.Range(0, records.Length).ToLookup(row => rules.EndingOf(records[row]).Day >= records[row].Entry);
        if (!isKept[true].Any())
        {
            throw new NoAnswerException($"Every woman of {women.Source} was detected before her entry. Check the dates.");
        }

        var kept = women.Take([.. isKept[true]]);
        var covariates = options.Covariates.Length > 0
            ? Array.ConvertAll(options.Covariates, name => ImputedColumn.Of(kept, name, options.Seed))
            : OtherColumns(kept, options).Select(column => ImputedColumn.IfYesOrNo(kept, column, options.Seed)).ToArray();
        var columns = covariates.Select(covariate => covariate.Column);
        var cohort = CohortOf(kept[Cohort.Id], [.. isKept[true].Select(row => records[row])], rules, columns);
        var study = Study.Read(
            new Table(kept.Source, cohort.Header, cohort.Columns, kept.SourceRows),
            [.. options.Covariates.Where(name => cohort[name].AsText().Codes.Distinct().Count() <= MostCategories)]);
        var counts = new CountsRow(
            study.Women,
            study.Outcomes.Sum(outcome => outcome.ScreenDetected),
            study.Outcomes.Sum(outcome => outcome.Symptomatic),
            isKept[false].Count(),
            covariates.Sum(covariate => covariate.Drawn),
            rules.MeanShift);
        return PreparedAnalysis.Instant(() => Describe(study, counts, options) with
        {
            Warnings = [.. Warnings(women[Cohort.Id], records, isKept[false], counts)],
            BulkFiles = [new BulkFile("cohort", cohort)],
        });
    }

    private static IEnumerable<Column> OtherColumns(Table women, PrepareOptions options)
    {
        // --by gives cohort.csv a column named group of its own.
        string[] taken = [.. Registry.Columns, .. Study.Columns, .. options.By is null ? Array.Empty<string>() : ["group"]];
        return women.Columns.Where(column => column.Name.Length > 0 && Names.IndexOf(taken, column.Name) < 0);
    }

    private static Table CohortOf(Column ids, RegistryRecord[] records, DetectionRules rules, IEnumerable<Column> covariates)
    {
        var endings = Array.ConvertAll(records, rules.EndingOf);
        var examStarts = new int[records.Length + 1];
        var examAges = new List<double>();
        foreach (var (woman, record) in records.Index())
        {
            examAges.AddRange(rules.NegativeExamDays(record, endings[woman]).Select(record.AgeOn));
            examStarts[woman + 1] = examAges.Count;
        }

        var cohort = new Cohort(
            Array.ConvertAll(records, record => record.AgeOn(record.Entry)),
            [.. records.Zip(endings, (record, ending) => record.AgeOn(ending.Day))],
            Array.ConvertAll(endings, ending => ending.Outcome));
        return cohort.ToTable(ids, examStarts, [.. examAges], covariates);
    }

    private static IEnumerable<string> Warnings(Column ids, RegistryRecord[] records, IEnumerable<int> dropped, CountsRow counts)
    {
        if (counts.Dropped > 0)
        {
            yield return $"Women dropped, as their detection falls before their entry: {counts.Dropped:N0} " +
                $"(id {Names.List(dropped.Select(ids.TextAt))}).";
        }

        var late = Enumerable.Range(0, records.Length).Where(row => records[row].Diagnosis > records[row].Exit).Select(ids.TextAt).ToList();
        if (late.Count > 0)
        {
            yield return $"Diagnoses after exit_date were counted: {late.Count:N0} (id {Names.List(late)}). If women without a diagnosis " +
                "were not followed as long, this overstates the risk: empty those diagnosis dates.";
        }

        if (counts.Symptomatic > 0 && double.IsNaN(counts.MeanShiftDays))
        {
            yield return $"No symptomatic case has an exam of kind other in the {DetectionRules.WorkUpDays} days before her diagnosis, " +
                "so each keeps the date of her diagnosis.";
        }
    }

    private static AnalysisResult Describe(Study study, CountsRow counts, PrepareOptions options)
    {
        SummaryRow[] rows = [.. study.Groups.Zip(study.Outcomes, SummaryRow.Of)];
        var method =
            $"A diagnosis within {options.Window} days of a screening exam was dated to the last such exam, as screen-detected. Any " +
            $"other was symptomatic, and dated to the last other exam within {DetectionRules.WorkUpDays} days or, without one, " +
            $"moved back by the mean of those shifts. Exams at least {options.Window} days before a detection were negative. " +
            "Ages are days/365.25." +
            (counts.Imputed > 0 ? $" {counts.Imputed:N0} missing yes/no values were drawn once from their column's observed share." : "");
        ResultTable[] tables =
        [
            ResultTable.From("summaries", "Women, diagnoses and median ages at detection in each group.", rows),
            ResultTable.From("counts", "Women kept and dropped, values imputed, and the mean days from symptoms to diagnosis.", counts),
        ];
        var answer = $"{SummaryOutput.Describe(rows)} They are cohort.csv in the folder of --out, for 'history mle'.";
        return new AnalysisResult(answer, method, tables)
        {
            References = [ModelledStudy.Reference],
            Figures = SummaryOutput.ObservedFigures(study, options.Level),
        };
    }

    private sealed record CountsRow(long Women, int ScreenDetected, int Symptomatic, int Dropped, int Imputed, double MeanShiftDays);
}
