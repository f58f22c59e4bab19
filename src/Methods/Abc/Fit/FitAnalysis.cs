using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Methods.Abc.Posteriors;
using NatHist.Methods.Abc.Tables;

namespace NatHist.Methods.Abc.Fit;

internal sealed record FitOptions : TableFitOptions
{
    [Option(MethodHelp, "NAME")]
    public FitMethod Method { get; init; } = FitMethod.Loclinear;

    [Option(ITableOptions.DistanceHelp, "COLUMN", NamesColumns = true)]
    public string? Distance { get; init; }

    public override FitMethod Fitting => Method;
}

internal sealed class FitAnalysis : TableAnalysis<FitOptions>
{
    public override string Name => "abc fit";

    public override string Purpose => "Infer parameters from a table of simulations.";

    public override string Example => "reference.csv --observed observed.csv --parameters mu,sigma --transform sigma=log";

    public override IReadOnlyList<string> Outputs => ["estimates", "fit", "scales", "importance", "curve", "errors", "rates", "posterior"];

    protected override PreparedAnalysis Prepare(FitOptions options, AnalysisInput input)
    {
        if (options.Parameters.Length == 0)
        {
            throw new InputException("--parameters COLUMNS is needed: the columns of the parameters to infer.");
        }

        var reader = new ReferenceReader(input, options, options.Parameters, options.Distance).RequiringData();
        var (table, problem) = reader.WithParameters(options.Parameters, options.Transform);
        TableFit.Check(options, problem);
        return Prepared(
            table,
            (compute, warnings) =>
                new TableFit(table, problem, options).Run(compute, Array.ConvertAll(table.Parameters, PriorCurve.OfColumn), warnings));
    }
}
