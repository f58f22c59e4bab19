using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Methods.Sero.Data;

namespace NatHist.Methods.Sero.Prevalence;

internal sealed record PrevalenceOptions : SurveyOptions
{
    [Option(IntervalMethods.MethodHelp, "LIST")]
    public string[] Method { get; init; } = ["wilson"];

    [Option(IntervalMethods.PriorHelp, "A,B", Above = 0)]
    public double[] Prior { get; init; } = [];

    [Option("Column of the number of people of each age, for a standardised prevalence.", "COLUMN", NamesColumns = true)]
    public string? Population { get; init; }
}

internal sealed class PrevalenceAnalysis : Analysis<PrevalenceOptions>
{
    public override string Name => "sero prevalence";

    public override string Purpose => "Estimate the share seropositive at each age and overall, with intervals.";

    public override string DataHelp => "One row for each age (age, seropositive, tested), or one for each subject with --status.";

    public override string Example => "sera.csv --method wilson,clopper-pearson --sensitivity 0.95 --specificity 0.99";

    public override IReadOnlyList<string> Columns => [];

    public override IReadOnlyList<string> Outputs => ["prevalence", "estimates", "empirical"];

    protected override PreparedAnalysis Prepare(PrevalenceOptions options, AnalysisInput input)
    {
        var assay = options.ReadAssay();
        var intervals = IntervalMethods.Read(options.Method, options.Prior, options.Level);
        var counts = SerumCounts.OfSera(input.Data, options, options.Population is null ? [] : [options.Population]);
        var written = AgeColumn.Read(counts.Rows, options);
        var sera = new SurveyInput(counts, written.PooledAt(options.Breaks), covariates: []);
        var population = options.Population is { } column ? Population.Read(sera, written, column) : null;
        return new PreparedAnalysis(
            async compute => new PrevalenceFindings(await sera.Tabulate(compute), assay, intervals, population).ToResult(counts.Warnings));
    }
}
