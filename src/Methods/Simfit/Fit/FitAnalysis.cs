using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Methods.Abc.Tables;
using NatHist.Methods.Simfit.Estimation;

namespace NatHist.Methods.Simfit.Fit;

internal sealed record SimfitFitOptions : AnalysisOptions, ITableOptions
{
    public const string EstimatorHelp = "Solve for all parameters together (joint), or for each as if the others were known (separate).";
    public const string VarianceFactorHelp = "The size of a simulated sample over that of the data.";

    [Option(ITableOptions.ObservedHelp, "FILE", Required = true)]
    public TableFile? Observed { get; init; }

    [Option(ITableOptions.ParametersHelp, "COLUMNS", Required = true, NamesColumns = true)]
    public string[] Parameters { get; init; } = [];

    [Option(ITableOptions.SummariesHelp, "COLUMNS", NamesColumns = true)]
    public string[] Summaries { get; init; } = [];

    [Option(EstimatorHelp, "NAME")]
    public EstimatorKind Estimator { get; init; } = EstimatorKind.Joint;

    [Option(VarianceFactorHelp, "X", Above = 0)]
    public double VarianceFactor { get; init; } = 1;
}

internal sealed class FitAnalysis : Analysis<SimfitFitOptions>
{
    public override string Name => "simfit fit";

    public override string Purpose => "Estimate parameters and test the fit, from simulations near a guess.";

    public override string DataHelp => "One row for each simulation, with its parameters and its summaries.";

    public override string Example => "simulations.csv --observed observed.csv --parameters infection,recovery";

    public override IReadOnlyList<string> Columns => [];

    public override IReadOnlyList<string> Outputs => FitFindings.TableNames;

    // Without --summaries, the file of observed summaries decides, and it has not been read yet.
    public override IReadOnlyList<string>? ColumnsInUse(AnalysisOptions options) =>
        ((SimfitFitOptions)options).Summaries.Length > 0 ? base.ColumnsInUse(options) : null;

    protected override PreparedAnalysis Prepare(SimfitFitOptions options, AnalysisInput input)
    {
        var data = input.Data;
        var observed = new ReferenceReader(input, options, options.Parameters).Observed;
        var parameters = Array.ConvertAll(options.Parameters, name => data[name].Name);
        var summaries = Array.ConvertAll(observed, summary => data[summary.Name].Name);
        SimulationTable.RequireEnoughSummaries(parameters, summaries);
        var table = new SimulationTable(
            Array.ConvertAll(parameters, data.NumbersOrNonFinite), Array.ConvertAll(summaries, data.NumbersOrNonFinite));
        return PreparedAnalysis.Instant(() =>
        {
            var inversion = new Inversion(new LinearResponse(MomentsOf(table, parameters, summaries)), options.Estimator);
            var values = Array.ConvertAll(observed, summary => summary.Value);
            return Describe(new FitFindings(inversion, table, values, options.VarianceFactor, options.Level));
        });
    }

    private static SimulationMoments MomentsOf(SimulationTable table, string[] parameters, string[] summaries)
    {
        var moments = new SimulationMoments(parameters, summaries);
        foreach (var row in Enumerable.Range(0, table.Count).Where(table.HasPoint))
        {
            moments.Add(table.ParametersAt(row), table.SummariesAt(row));
        }

        // In a table of scattered points, each with a single run, a failed row says nothing of its point.
        if (moments.Points.All(point => point.Count + point.Failed >= 2))
        {
            moments.RequireMostRunsUsable("Leave out that point, or the summary that fails.");
        }

        return moments.Points.Any(point => point.Count > 0)
            ? moments
            : throw new UnfittableException("Every simulation failed: each lacks a value in use. Check --parameters and --summaries.");
    }

    private static AnalysisResult Describe(FitFindings findings)
    {
        var response = findings.Inversion.Response;
        return findings.ToResult($"There were {response.Rows:N0} usable simulations at {response.Points.Length:N0} points.");
    }
}
