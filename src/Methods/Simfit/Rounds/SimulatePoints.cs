using NatHist.Core.Compute;
using NatHist.Core.Randomness;
using NatHist.Methods.Abc.Sampling;
using NatHist.Methods.Simfit.Estimation;

namespace NatHist.Methods.Simfit.Rounds;

/// <summary>The same parameters for every simulation.</summary>
[GenerateSerializer, Immutable]
internal sealed record FixedPoint(double[] Values) : IProposal
{
    public bool TryDraw(int draw, RandomStream random, Span<double> parameters) => Values.AsSpan().TryCopyTo(parameters);
}

/// <summary>The runs of a round, numbered point after point. A batch gives one block for each point that it reaches.</summary>
/// <param name="Sources">One for each point.</param>
[GenerateSerializer, Immutable]
internal sealed record SimulatePoints(RowSource[] Sources, int Runs, int[] InUse, bool KeepsRows) : IDrawWork<PointBlock[]>
{
    public int BatchSize => Sources[0].BatchSize;

    public PointBlock[] Run(IndexRange draws, CancellationToken cancellation)
    {
        var blocks = new List<PointBlock>();
        for (var next = draws.Start; next < draws.End;)
        {
            var (point, first) = Math.DivRem(next, Runs);
            var runs = new IndexRange(first, Math.Min(Runs - first, draws.End - next));
            blocks.Add(Simulate(point, runs, cancellation));
            next += runs.Count;
        }

        return [.. blocks];
    }

    private PointBlock Simulate(int point, IndexRange runs, CancellationToken cancellation)
    {
        var source = Sources[point];
        var rows = source.Run(runs, cancellation);
        var tally = new PointTally([], InUse.Length);
        var products = PointTally.NoProducts(InUse.Length);
        var values = new double[InUse.Length];
        var width = source.Width;
        for (var start = source.Simulator.ParameterCount; start < rows.Length; start += width)
        {
            for (var i = 0; i < values.Length; i++)
            {
                values[i] = rows[start + InUse[i]];
            }

            if (RowSource.IsUsable(values))
            {
                tally.Absorb(1, values, products);
            }
        }

        return new PointBlock(point, runs.Count - tally.Count, tally.Count, tally.Means, products, KeepsRows ? rows : []);
    }
}
