using System.Runtime.CompilerServices;
using NatHist.Core.Vectors;

namespace NatHist.Methods.History.Law;

/// <summary>
/// W(t, ℓ): the chance that progressive disease began at least ℓ steps before node t and is still silent there, with no screening.
/// All that a study observes follows from this table, which serves every group with the same onset law.
/// </summary>
internal sealed class SilentDisease<T>(AgeLattice lattice)
    where T : struct, ILanes<T>
{
    /// <summary>Row ℓ, from 0 to the longest follow-up, runs over the nodes of the study.</summary>
    public LaneBuffer Table { get; } = new((lattice.Lags + 1) * lattice.Width);

    /// <summary>The rows from this one on are 0.</summary>
    public int Depth { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(OnsetCells<T> onset, SilenceWeights<T> weights)
    {
        var width = lattice.Width;
        var lags = lattice.Lags;
        var depth = Math.Min(weights.Rows, lags + 1);
        if (depth < Depth)
        {
            Table.Slice(depth * width, (Depth - depth) * width).Clear();
        }

        Depth = depth;
        for (var column = 0; column < width; column += T.Count)
        {
            ref var earlier = ref onset.Earlier.Start.At(lattice.FirstNode + column - 1);
            ref var later = ref onset.Later.Start.At(lattice.FirstNode + column - 1);
            ref var earlierWeights = ref weights.Earlier.Start.At(column);
            ref var laterWeights = ref weights.Later.Start.At(column);
            ref var table = ref Table.Start.At(column);
            var rows = weights.RowsAt(column);
            T silent = 0f;
            for (var lag = depth - 1; lag >= rows; lag--)
            {
                silent.Store(ref table.At(lag * width));
            }

            for (var lag = rows - 1; lag >= 0; lag--)
            {
                var row = lag * width;
                silent += (T.Load(ref Unsafe.Subtract(ref earlier, lag)) * T.Load(ref earlierWeights.At(row)))
                    + (T.Load(ref Unsafe.Subtract(ref later, lag)) * T.Load(ref laterWeights.At(row)));
                if (lag <= lags)
                {
                    silent.Store(ref table.At(row));
                }
            }
        }
    }
}
