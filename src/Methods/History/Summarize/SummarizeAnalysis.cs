using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Core.Results;
using NatHist.Methods.History.Data;

namespace NatHist.Methods.History.Summarize;

internal sealed record SummarizeOptions : AnalysisOptions
{
    [Option("Columns of the covariates. Their values form the groups: numbers, yes/no or text.", "COLUMNS", NamesColumns = true)]
    public string[] Covariates { get; init; } = [];
}

internal sealed class SummarizeAnalysis : Analysis<SummarizeOptions>
{
    public override string Name => "history summarize";

    public override string Purpose => "Count the diagnoses of a screening cohort, and their median ages, by group.";

    public override string DataHelp => Study.DataHelp;

    public override string Example => "cohort.csv --covariates parous,family_history";

    public override IReadOnlyList<string> Columns => Study.Columns;

    public override IReadOnlyList<string> Outputs => ["summaries"];

    protected override PreparedAnalysis Prepare(SummarizeOptions options, AnalysisInput input)
    {
        var study = Study.Read(input.Data, options.Covariates);
        return PreparedAnalysis.Instant(() => Summarise(study, options.Level));
    }

    private static AnalysisResult Summarise(Study study, double level)
    {
        SummaryRow[] rows = [.. study.Groups.Zip(study.Outcomes, SummaryRow.Of)];
        const string Method =
            "Diagnoses were counted in each covariate group. The diagnosed share is of all women in the group, and the " +
            "symptomatic share is of those diagnosed.";
        var table = ResultTable.From("summaries", "Women, diagnoses and median ages at diagnosis in each group.", rows);
        return new AnalysisResult(SummaryOutput.Describe(rows), Method, [table])
        {
            References = [ModelledStudy.Reference],
            Figures = SummaryOutput.ObservedFigures(study, level),
        };
    }
}
