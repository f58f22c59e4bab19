using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Core.Tables;
using NatHist.Methods.Abc;
using NatHist.Methods.Abc.Distances;
using NatHist.Methods.Abc.Simulators;
using NatHist.Methods.Abc.Tables;
using NatHist.Methods.Simfit.Designs;
using NatHist.Methods.Simfit.Fit;

namespace NatHist.Methods.Simfit.Rounds;

internal sealed record SimfitRunOptions : RoundOptions
{
    [Option(DesignOptions.StartHelp, "NAME=X,...", Required = true)]
    public NamedNumber[] Start { get; init; } = [];

    [Option(SimulatorOptions.ObservedHelp, "FILE")]
    public TableFile? Observed { get; init; }

    [Option(SampleReader.ColumnsHelp, "COLUMNS", NamesColumns = true)]
    public string[] Columns { get; init; } = [];

    [Option($"{SimfitFitOptions.VarianceFactorHelp} It goes with --observed, and is 1 if not given.", "X", Above = 0)]
    public double? VarianceFactor { get; init; }
}

internal sealed class RunAnalysis : Analysis<SimfitRunOptions>
{
    private const string UsualColumn = "x";

    public override string Name => "simfit run";

    public override string Purpose => "Fit a simulator to data, by rounds of simulations that close in on the estimate.";

    public override DataNeed DataNeed => DataNeed.Optional;

    public override string DataHelp =>
        $"A sample for a built-in simulator, in time order: its only column, or that named {UsualColumn}. Or give --observed.";

    public override string Example => "times.csv --simulator weibull --start rho=10,gamma=1 --spacing rho=0.4,gamma=0.05";

    public override IReadOnlyList<string> Columns => [];

    public override IReadOnlyList<string> Outputs => [.. FitFindings.TableNames, "rounds", "simulations"];

    public override IReadOnlyList<string>? ColumnsInUse(AnalysisOptions options) =>
        ((SimfitRunOptions)options).Columns.Length > 0 ? base.ColumnsInUse(options) : null;

    protected override PreparedAnalysis Prepare(SimfitRunOptions options, AnalysisInput input)
    {
        var data = input.DataIfAny;
        options.Simulation.Check(data, options.Observed, constantsFlag: "--fix");
        var design = Design.Of(options.Start, options.Design);
        var rule = options.Rule();
        var builtIn = SizedModel.Of(options.Simulation, data);
        var observed = data is not null
            ? Summarise(data, builtIn!, options)
            : ObservedFile.Read(input, options.Observed, options.Simulation.Summaries, options)
                ?? throw new InputException("The data are missing. Give a sample as DATA, or --observed FILE.");
        var factor = data is null ? options.VarianceFactor ?? 1 : (double)builtIn!.Size / data.RowCount;
        return ChosenSimulator.Prepare(options.Simulation, input, builtIn, simulator =>
        {
            var experiment = Experiment.Of(simulator, design, "--start", simulator.Locate(observed, $"{options.Observed}"), options);
            var values = Array.ConvertAll(observed, summary => summary.Value);
            return async compute =>
            {
                var search = await new Search(experiment, rule, compute) { KeepsRows = true }.Run(values);
                return new RunFindings(experiment, search, simulator.Description, options).ToResult(values, factor);
            };
        });
    }

    private static ObservedSummary[] Summarise(Table data, SizedModel builtIn, SimfitRunOptions options)
    {
        if (options.VarianceFactor is not null)
        {
            throw new InputException($"--variance-factor follows from --size and the rows of {data.Source}. Leave it out.");
        }

        if (builtIn.Size != data.RowCount && !builtIn.Model.IsSizeFree)
        {
            throw new InputException(
                $"--size {builtIn.Size} differs from the {data.RowCount:N0} rows of {data.Source}, and the summaries of " +
                $"{builtIn.Name} depend on the size. Leave it out.");
        }

        var named = options.Columns.Length == 0 && builtIn.Model.Width == 1 && data.Has(UsualColumn) ? [UsualColumn] : options.Columns;
        var sample = builtIn.Read(data, SampleReader.ColumnsOf(data, named, options));
        return builtIn.Summarise(data, sample, options.Simulation.Summaries);
    }
}
