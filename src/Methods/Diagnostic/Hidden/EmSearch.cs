using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Optimisation;
using NatHist.Core.Randomness;
using NatHist.Core.Resampling;

namespace NatHist.Methods.Diagnostic.Hidden;

/// <summary>How hard to look for the highest maximum. Start i depends on the seed and i alone.</summary>
[GenerateSerializer, Immutable]
internal sealed record SearchPlan(int Starts, int Iterations, long Seed)
{
    public double[] StartOf(HiddenModel model, Patterns rows, int index) =>
        model.Start(rows, StreamKey.For(Seed, "EM starts").StreamAt(index));
}

/// <summary>
/// EM on the workers. Rows that fill several shards stay on their silos, and each pass carries every live start to them.
/// A smaller table goes to the workers whole, with a batch of starts.
/// </summary>
internal sealed class EmSearch(ICompute compute, Patterns rows, IShards<Patterns>? shards)
{
    private static readonly Series ByIteration = new("log-likelihood", "iteration");
    private static readonly Series ByStart = new("best log-likelihood", "start");

    public Patterns Rows => rows;

    public static async Task<EmSearch> On(ICompute compute, Patterns rows) =>
        new(compute, rows, rows.RowCount > rows.ShardSize ? await compute.Shard(rows) : null);

    /// <summary>The sums of an E step at each point.</summary>
    public Task<double[][]> Expect(HiddenModel model, double[][] points)
    {
        var work = new ExpectAt(model, points);
        return shards?.Reduce(work) ?? Task.FromResult(work.Map(rows, CancellationToken.None));
    }

    /// <summary>One climb that reports no progress, for a model with a single maximum.</summary>
    public async Task<Maximum> ClimbOnce(HiddenModel model, SearchPlan plan) =>
        (await new Em(model, plan.Iterations).Run([plan.StartOf(model, rows, 0)], points => Steps(model, points)))[0];

    /// <summary>Where each start ended.</summary>
    public async Task<Maximum[]> Climb(HiddenModel model, SearchPlan plan)
    {
        var stage = $"EM with {model.Classes} {(model.Classes == 1 ? "class" : "classes")}, from {plan.Starts:N0} starts";
        if (shards is not null)
        {
            compute.BeginStage(stage);
            var em = new Em(model, plan.Iterations) { OnPass = (pass, height) => compute.Report(ByIteration, pass, height) };
            return await em.Run(
                Enumerable.Range(0, plan.Starts).Select(index => plan.StartOf(model, rows, index)),
                points => Steps(model, points));
        }

        compute.BeginStage(stage, plan.Starts);
        var ends = new List<Maximum>();
        var best = double.NegativeInfinity;
        await foreach (var batch in compute.Draw(new IndexRange(0, plan.Starts), new ClimbFromStarts(model, rows, plan)))
        {
            foreach (var end in batch)
            {
                ends.Add(end);
                best = Math.Max(best, end.Value);
                compute.Report(ByStart, ends.Count, best);
            }
        }

        return [.. ends];
    }

    private async Task<EmStep[]> Steps(HiddenModel model, double[][] points) =>
        [.. points.Zip(await Expect(model, points), model.StepFrom)];
}

/// <summary>One E step at each of several points.</summary>
[GenerateSerializer, Immutable]
internal sealed record ExpectAt(HiddenModel Model, double[][] Points) : IShardWork<Patterns, double[][]>
{
    public double[][] Map(Patterns shard, CancellationToken cancellation) => Array.ConvertAll(Points, point =>
    {
        cancellation.ThrowIfCancellationRequested();
        return Model.Expect(shard, point);
    });

    public double[][] Merge(double[][] earlier, double[][] later) => [.. earlier.Zip(later, Sum)];

    private static double[] Sum(double[] first, double[] second)
    {
        double[] sum = [.. first];
        VectorAlgebra.AddMultiple(sum, 1, second);
        return sum;
    }
}

[GenerateSerializer, Immutable]
internal sealed record ClimbFromStarts(HiddenModel Model, Patterns Rows, SearchPlan Plan) : IDrawWork<Maximum[]>
{
    private const int TypicalIterations = 200;

    public int BatchSize => BootstrapPlan.BatchSizeFor(Model.CostOf(TypicalIterations, Rows));

    public Maximum[] Run(IndexRange draws, CancellationToken cancellation) =>
    [
        .. Enumerable.Range(draws.Start, draws.Count)
            .Select(index => Model.Climb(Rows, Plan.StartOf(Model, Rows, index), Plan.Iterations, onPass: null, cancellation)),
    ];
}
