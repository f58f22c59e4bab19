using NatHist.Core;
using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Options;
using NatHist.Core.Randomness;
using NatHist.Core.Text;
using NatHist.Methods.Abc;
using NatHist.Methods.Abc.Sampling;
using NatHist.Methods.Abc.Simulators;
using NatHist.Methods.Simfit.Designs;
using NatHist.Methods.Simfit.Estimation;

namespace NatHist.Methods.Simfit.Rounds;

/// <summary>One round of simulations, and the estimator that it gives.</summary>
/// <param name="Columns">If its rows were kept: the parameters, and then all the simulator's summaries.</param>
internal sealed record Round(Inversion Inversion, int Failed, double[][] Columns);

/// <summary>A simulator with all that stays the same from round to round.</summary>
/// <param name="First">The design of the first round.</param>
/// <param name="Ranges">Of the free parameters.</param>
/// <param name="InUse">The positions of the summaries in use among <paramref name="Summaries"/>.</param>
[GenerateSerializer, Immutable]
internal sealed record Experiment(
    ISimulator Simulator, Design First, AllowedRange[] Ranges, string[] Summaries, int[] InUse, int Runs, EstimatorKind Kind, long Seed)
{
    // About 1 GB, as the last round's rows are held.
    private const long MostValuesInRound = 125_000_000;

    public int SimulationsInRound => First.PointCount * Runs;

    /// <param name="flag">The option that gave the centre of the design.</param>
    public static Experiment Of(ChosenSimulator chosen, Design design, string flag, int[] inUse, RoundOptions options)
    {
        var layout = LayoutOf(chosen, design, flag, options.Fix);
        design = design with { Terms = Array.ConvertAll(layout.Free, position => chosen.Parameters[position].Name) };
        SimulationTable.RequireEnoughSummaries(design.Terms, Array.ConvertAll(inUse, summary => chosen.Summaries[summary]));
        var mostRuns = MostValuesInRound / design.PointCount / (design.Terms.Length + chosen.Summaries.Length);
        if (options.Runs > mostRuns)
        {
            throw new InputException($"--runs {options.Runs} is more than a round has room for. Give at most {mostRuns:N0}.");
        }

        var ranges = Array.ConvertAll(layout.Free, position => chosen.Parameters[position].Range);
        var bounded = ParameterLists.Locate(options.Bounds.Select(pair => pair.Name), design.Terms, "--bounds");
        foreach (var (j, bounds) in bounded.Zip(ParameterLists.Parse(options.Bounds, ParseBounds, "--bounds")))
        {
            ranges[j] = ranges[j].And(bounds);
        }

        var simulator = chosen.Bind(layout, design.PointCount * options.Runs);
        var experiment = new Experiment(simulator, design, ranges, chosen.Summaries, inUse, options.Runs, options.Estimator, options.Seed);
        experiment.RequireRoom(flag);
        return experiment;
    }

    /// <param name="more">The end of the sentence that gives the range.</param>
    public void RequireInRange(double[] values, string flag, string more = "")
    {
        foreach (var j in Enumerable.Range(0, values.Length).Where(j => !Ranges[j].Contains(values[j])))
        {
            throw new InputException(
                $"{flag} {First.Terms[j]}={NumberText.Exact(values[j])} is out of range. It must be {Ranges[j].Words}{more}.");
        }
    }

    /// <summary>A parameter stays in range at this distance to either side of a centre.</summary>
    public bool HasRoom(int parameter, double centre, double spacing) =>
        Ranges[parameter].Contains(centre - spacing) && Ranges[parameter].Contains(centre + spacing);

    /// <param name="name">Sets its random numbers apart from all others under the seed.</param>
    public RowSource SourceAt(double[] point, string name) => new(Simulator, new FixedPoint(point), StreamKey.For(Seed, $"simfit {name}"));

    /// <param name="name">With the seed, the point and a run's number, it alone decides that run's random numbers.</param>
    public async Task<Round> Simulate(ICompute compute, Design design, string name, bool keepsRows)
    {
        var points = design.Points();
        RowSource[] sources = [.. points.Select((point, i) => SourceAt(point, $"{name} point {i}"))];
        var work = new SimulatePoints(sources, Runs, InUse, keepsRows);
        var moments = new SimulationMoments(design.Terms, Array.ConvertAll(InUse, summary => Summaries[summary]));
        double[][] columns = [.. Enumerable.Range(0, keepsRows ? sources[0].Width : 0).Select(_ => new double[SimulationsInRound])];
        var done = 0;
        await foreach (var blocks in compute.Draw(new IndexRange(0, SimulationsInRound), work))
        {
            foreach (var block in blocks)
            {
                moments.Add(points[block.Point], block);
                RowSource.Unpack(block.Rows, columns, firstRow: done);
                done += block.Count + block.Failed;
            }
        }

        moments.RequireMostRunsUsable("Keep the design away from there with --bounds, or leave out the summary that fails.");
        return new Round(new Inversion(new LinearResponse(moments), Kind), moments.Points.Sum(point => point.Failed), columns);
    }

    private static ParameterLayout LayoutOf(ChosenSimulator chosen, Design design, string flag, NamedNumber[] fix)
    {
        var names = chosen.ParameterNames;
        var free = ParameterLists.Locate(design.Terms, names, flag);
        var held = Array.ConvertAll(
            chosen.Parameters, parameter => parameter.DefaultPrior is { IsConstant: true } usual ? usual.First : double.NaN);
        foreach (var (position, pair) in ParameterLists.Locate(fix.Select(pair => pair.Name), names, "--fix").Zip(fix))
        {
            var range = chosen.Parameters[position].Range;
            held[position] = pair.Value switch
            {
                _ when free.Contains(position) => throw new InputException($"{flag} and --fix both give {pair.Name}. Keep one of them."),
                _ when !range.Contains(pair.Value) => throw new InputException($"--fix {pair} is out of range. It must be {range.Words}."),
                _ => pair.Value,
            };
        }

        var missing = names.Where((_, position) => double.IsNaN(held[position]) && !free.Contains(position)).ToList();
        return missing.Count == 0
            ? new ParameterLayout(held, free)
            : throw new InputException($"No value is given for {Names.List(missing)}. Give one in {flag} to estimate it, or in --fix.");
    }

    private static AllowedRange ParseBounds(string text)
    {
        static double End(string end, double open) =>
            end.Length == 0 ? open : NumberText.TryParseExtended(end, out var value) ? value : double.NaN;

        var bounds = text.Split(':', StringSplitOptions.TrimEntries) is [var low, var high]
            ? new Interval(End(low, double.NegativeInfinity), End(high, double.PositiveInfinity))
            : Interval.Empty;
        return bounds.Width > 0
            ? new AllowedRange(bounds, $"within --bounds {text}")
            : throw new InputException($"'{Names.Shorten(text)}' is not a range. Write low:high with low below high, such as 0:9.");
    }

    private void RequireRoom(string flag)
    {
        RequireInRange(First.Centre, flag, ", with room for --spacing on both sides");
        var (terms, centre, spacing, _, _) = First;
        foreach (var j in Enumerable.Range(0, terms.Length).Where(j => !HasRoom(j, centre[j], spacing[j])))
        {
            var beyond = Ranges[j].Contains(centre[j] - spacing[j]) ? centre[j] + spacing[j] : centre[j] - spacing[j];
            throw new InputException(
                $"The design would simulate {terms[j]} = {NumberText.Rounded(beyond)}, and it must be {Ranges[j].Words}. " +
                $"Give it a smaller --spacing, or move {flag}.");
        }
    }
}
