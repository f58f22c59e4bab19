using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Tables;
using NatHist.Methods.Abc.Distances;
using NatHist.Methods.Abc.Simulators;
using NatHist.Methods.Abc.Tables;

namespace NatHist.Methods.Abc.Run;

internal sealed class RunAnalysis : Analysis<AbcRunOptions>
{
    public override string Name => "abc run";

    public override string Purpose => "Simulate from a built-in model or your own program, and infer its parameters.";

    public override DataNeed DataNeed => DataNeed.Optional;

    public override string DataHelp =>
        "A sample of raw data for a built-in simulator, one row for each subject. Or give --observed; with neither, only the " +
        "reference table is made.";

    public override string Example => "--program outbreak.py --interpreter python3 --observed observed.csv --prior r0=uniform:0.5:4";

    public override IReadOnlyList<string> Columns => [];

    public override IReadOnlyList<string> Outputs =>
        ["estimates", "fit", "generations", "scales", "importance", "curve", "errors", "rates", "simulated", "posterior", "reference"];

    public override IReadOnlyList<string>? ColumnsInUse(AnalysisOptions options) =>
        ((AbcRunOptions)options).Rows.Columns.Length > 0 ? base.ColumnsInUse(options) : null;

    protected override PreparedAnalysis Prepare(AbcRunOptions options, AnalysisInput input)
    {
        var data = input.DataIfAny;
        options.Simulation.Check(data, options.Observed, constantsFlag: "--prior");
        if (Refusal(options, data) is { } refusal)
        {
            throw new InputException(refusal);
        }

        SimulatedFit.Check(options, options.Measure is null ? Comparison.Summaries : Comparison.Distance, options.Budget);
        var priors = ParameterLists.Parse(options.Prior, Prior.Parse, "--prior");
        NamedPrior[] given = [.. options.Prior.Zip(priors, (pair, prior) => new NamedPrior(pair.Name, prior))];
        var builtIn = SizedModel.Of(options.Simulation, data);
        var observed = ObservedFile.Read(input, options.Observed, options.Simulation.Summaries, options);
        MeasuredTarget? target = null;
        if (builtIn is not null && data is not null)
        {
            var sample = builtIn.Read(data, SampleReader.ColumnsOf(data, options.Rows.Columns, options), options.Rows.Grid);
            target = options.Measure is { } measure ? TargetOf(data, sample, measure, options.Rows) : null;
            observed = target is null
                ? builtIn.Summarise(data, sample, options.Simulation.Summaries)
                : [new ObservedSummary(BuiltInSimulator.Distance, 0)];
        }

        return ChosenSimulator.Prepare(options.Simulation, input, builtIn, simulator =>
        {
            var prior = IndependentPrior.Of(simulator.Parameters, given);
            return SimulatorRun.Of(options, target is null ? simulator : Measuring(builtIn!, target), prior, observed).Run;
        });
    }

    private static string? Refusal(AbcRunOptions options, Table? data) => options switch
    {
        { Simulation.Program: not null, Measure: not null } =>
            "A program gives summaries, not samples, so it takes no --measure. Leave it out.",
        { Simulation.Size: { } size } when data is not null && size != data.RowCount =>
            $"--size {size} differs from the {data.RowCount:N0} rows of {data.Source}, which simulated samples match. Leave it out.",
        { Measure: not null } when data is null => "--measure compares samples, so it needs DATA: the observed sample.",
        { Measure: not null, Simulation.Summaries: not [] } => "--measure takes the place of --summaries. Leave one of them out.",
        { Measure: null, Rows: { Grid: not null } or { Dissimilarity: not DissimilarityKind.Euclidean } } =>
            "--grid and --dissimilarity are for --measure. Add that, or leave them out.",
        { Sampler: not SamplerKind.Rejection, Observed: null } when data is null =>
            "This --sampler moves towards the data, and there are none. Give DATA or --observed FILE.",
        _ => null,
    };

    private static MeasuredTarget TargetOf(Table data, Sample sample, Measure measure, DissimilarityOptions rows)
    {
        SampleReader.RequireTwoRows(data);
        var comparison = new SampleComparison([measure], Dissimilarity.Of(rows));
        comparison.Check(sample.Width, 2L * sample.Count);
        return new MeasuredTarget(sample, comparison, rows.Grid);
    }

    private static ChosenSimulator Measuring(SizedModel builtIn, MeasuredTarget target) => ChosenSimulator.Of(builtIn) with
    {
        Summaries = [.. builtIn.Model.SummaryNames, BuiltInSimulator.Distance],
        Bind = (layout, _) => new BuiltInSimulator(builtIn.Model, builtIn.Size, layout, target),
    };
}
