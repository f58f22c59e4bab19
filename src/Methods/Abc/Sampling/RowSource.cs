using NatHist.Core;
using NatHist.Core.Compute;
using NatHist.Core.Randomness;

namespace NatHist.Methods.Abc.Sampling;

/// <summary>An endless reference table. As work, it gives the values of a block of rows, failed ones included.</summary>
[GenerateSerializer, Immutable]
internal sealed record RowSource(ISimulator Simulator, IProposal Proposal, StreamKey Key) : IDrawWork<double[]>
{
    // About 1 GB.
    private const long MostValuesInTable = 125_000_000;

    public int BatchSize => Simulator.BatchSize;

    public int Width => Simulator.ParameterCount + Simulator.SummaryCount;

    public static RowSource FromPrior(ISimulator simulator, IProposal prior, long seed) =>
        new(simulator, prior, StreamKey.For(seed, "abc prior"));

    public static bool IsUsable(ReadOnlySpan<double> row)
    {
        foreach (var value in row)
        {
            if (!double.IsFinite(value))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Deals rows into columns, with NaN for a value that is not finite.</summary>
    public static void Unpack(double[] rows, double[][] columns, int firstRow)
    {
        for (var column = 0; column < columns.Length; column++)
        {
            for (int position = column, row = firstRow; position < rows.Length; position += columns.Length, row++)
            {
                columns[column][row] = double.IsFinite(rows[position]) ? rows[position] : double.NaN;
            }
        }
    }

    public double[] Run(IndexRange draws, CancellationToken cancellation)
    {
        var values = new double[draws.Count * Width];
        Simulator.Simulate(new SimulationBlock(this, draws, values, cancellation));
        return values;
    }

    public void RequireRoomFor(int simulations)
    {
        if ((long)simulations * Width > MostValuesInTable)
        {
            throw new InputException(
                $"These options hold all {simulations:N0} simulations in memory, and there is room for " +
                $"{MostValuesInTable / Width:N0}. Use fewer --simulations, or accept the nearest at one --rate.");
        }
    }

    /// <summary>The first rows, column by column, with NaN for a value that is not finite.</summary>
    public async Task<double[][]> Columns(ICompute compute, int simulations)
    {
        RequireRoomFor(simulations);
        double[][] columns = [.. Enumerable.Range(0, Width).Select(_ => new double[simulations])];
        var done = 0;
        await foreach (var block in compute.Draw(new IndexRange(0, simulations), this))
        {
            Unpack(block, columns, done);
            done += block.Length / columns.Length;
        }

        return columns;
    }
}
