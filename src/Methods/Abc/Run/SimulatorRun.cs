using NatHist.Core;
using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Core.Text;
using NatHist.Methods.Abc.Fit;
using NatHist.Methods.Abc.Posteriors;
using NatHist.Methods.Abc.Sampling;
using NatHist.Methods.Abc.Simulators;
using NatHist.Methods.Abc.Tables;

namespace NatHist.Methods.Abc.Run;

/// <summary>Simulates a reference table and, if there are data, fits them.</summary>
/// <param name="Source">Gives every summary, whether in use or not.</param>
/// <param name="Columns">The names of its columns: the free parameters, and then the summaries.</param>
/// <param name="Fit">Null if there are no data.</param>
internal sealed record SimulatorRun(RowSource Source, string[] Columns, int Simulations, SimulatedFit? Fit, string Priors)
{
    private const string Stage = "Simulating";
    private const int MostPlotted = 24;

    public static SimulatorRun Of(AbcRunOptions options, ChosenSimulator chosen, IndependentPrior prior, ObservedSummary[]? observed)
    {
        var simulator = chosen.Bind(prior.Layout, options.Sampler == SamplerKind.Smc ? options.Particles * 10 : options.Budget);
        var source = RowSource.FromPrior(simulator, prior, options.Seed);
        var laws = string.Join(", ", prior.All.Select(named => $"{named.Name} = {named.Prior}"));
        var priors = $"Simulations were made by {chosen.Description}. The priors were {laws}.";
        var run = new SimulatorRun(source, [.. prior.FreeNames, .. chosen.Summaries], options.Budget, null, priors);
        if (observed is null || options.NeedsWholeTable)
        {
            source.RequireRoomFor(options.Budget);
        }

        if (observed is null)
        {
            return run;
        }

        if (prior.Marginals.Length == 0)
        {
            throw new InputException("--prior makes every parameter a constant, so there is nothing to infer. Give one a prior.");
        }

        var inUse = chosen.Locate(observed, $"{options.Observed}");
        var comparison = options.Measure is null ? Comparison.Summaries : Comparison.Distance;
        var problem = new AbcProblem(Parameters(prior, options.Transform), observed, comparison);
        TableFit.Check(options, problem);
        return run with { Fit = new SimulatedFit(new SelectedSummaries(simulator, inUse), prior, problem, options, options.Budget, Stage) };
    }

    public async Task<AnalysisResult> Run(ICompute compute)
    {
        var warnings = new List<string>();
        var result = Fit switch
        {
            null => Describe(await Simulate(compute), warnings),
            { Options.Sampler: not SamplerKind.Rejection } => await Sift(compute, Fit, warnings),
            { Options.NeedsWholeTable: false } when (long)Simulations * Source.Width > RejectionSampler.MostValuesHeld =>
                await Sift(compute, Fit, warnings),
            _ => await FitWhole(compute, Fit, warnings),
        };
        return result with { Method = $"{Priors} {result.Method}", Warnings = [.. warnings] };
    }

    private static AbcParameter[] Parameters(IndependentPrior prior, string[] transforms)
    {
        var parameters = ParameterLists.WithTransforms(prior.FreeNames, transforms);
        foreach (var (parameter, law) in parameters.Zip(prior.Marginals))
        {
            parameter.Transform.RequireCovers(law.Support, $"--transform: {parameter.Name} has the prior {law}");
        }

        return [.. parameters.Zip(prior.Supports, (parameter, support) => parameter with { IsUnbounded = support == Interval.All })];
    }

    private static async Task<AnalysisResult> Sift(ICompute compute, SimulatedFit fit, List<string> warnings)
    {
        if (fit.Options.Sampler == SamplerKind.Rejection)
        {
            warnings.Add("There is no reference.csv: so many simulations are sifted as they come, and only the nearest are kept.");
        }

        var joint = await fit.Sample(compute, warnings);
        AbcOutput.WarnOfFailures(joint.Fit.Failed, joint.Fit.Simulations, warnings);
        return await joint.ToResult(compute, fit.Problem, fit.PriorCurves, fit.Options.Level);
    }

    private Task<double[][]> Simulate(ICompute compute)
    {
        compute.BeginStage(Stage, Simulations);
        return Source.Columns(compute, Simulations);
    }

    private async Task<AnalysisResult> FitWhole(ICompute compute, SimulatedFit fit, List<string> warnings)
    {
        var values = await Simulate(compute);
        var inUse = Array.ConvertAll(((SelectedSummaries)fit.Simulator).Columns, column => values[column]);
        var table = ReferenceTable.TakingOver(inUse, fit.Problem.Parameters.Length);
        AbcOutput.WarnOfFailures(table.Failed, Simulations, warnings);
        var result = await new TableFit(table, fit.Problem, fit.Options).Run(compute, fit.PriorCurves, warnings);
        return result with { BulkFiles = [.. result.BulkFiles, ReferenceFile(values)] };
    }

    private BulkFile ReferenceFile(double[][] values) =>
        new("reference", Table.Of("reference", [.. Columns.Zip(values, (name, column) => new NumberColumn(name, column))]));

    private AnalysisResult Describe(double[][] values, List<string> warnings)
    {
        var failed = Simulations - ReferenceTable.UsableRows(values).Length;
        var defined = Array.ConvertAll(values, column => Array.FindAll(column, double.IsFinite));
        if (defined[Source.Simulator.ParameterCount..].All(column => column.Length == 0))
        {
            throw SummaryScaling.EverySimulationFailed();
        }

        AbcOutput.WarnOfFailures(failed, Simulations, warnings);
        var spreads = Array.ConvertAll(
            defined, column => column.Length == 0 ? Spread.Undefined : Spread.Of(new WeightedSample(column), 0.95));
        var rows = Columns.Zip(spreads, (name, spread) => new ColumnRow(name, spread.Median, spread.Lower, spread.Upper));
        ResultTable[] tables =
        [
            FitRow.OfAll(Simulations, failed).ToTable(),
            ResultTable.From("simulated", "The median and the central 95% of each column of the reference table.", rows),
        ];
        var answer = $"The reference table has {Simulations:N0} simulations, with the columns {Names.List(Columns)}. " +
            "It is reference.csv in the folder of --out, for 'abc fit', 'abc cv' and the others.";
        var panels = Columns.Zip(spreads, (name, spread) => new IntervalPanel(name, "", [spread.ToMark("")])).Take(MostPlotted);
        return new AnalysisResult(answer, "Each simulation drew its parameters from them. With no data, nothing was fitted.", tables)
        {
            Figures = [new Figure("What the priors give", "The box holds half of the simulations, and the line 95%.", [.. panels])],
            BulkFiles = [ReferenceFile(values)],
            References = [AbcReferences.Rejection],
        };
    }

    private sealed record ColumnRow(string Column, double Median, double Lower, double Upper);
}
