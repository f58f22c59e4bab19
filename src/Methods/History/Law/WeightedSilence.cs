using System.Runtime.CompilerServices;
using NatHist.Core.Compute;
using NatHist.Core.Vectors;
using NatHist.Methods.History.Models;

namespace NatHist.Methods.History.Law;

/// <summary>Silent disease under any sojourn: a sum over the cells before each node, weighted by the chance to stay silent.</summary>
/// <remarks>The sojourn is integrated within each cell, so it may be far shorter than a step.</remarks>
internal sealed class WeightedSilence<T>(AgeLattice lattice, SojournFamily family) : SilentDisease<T>(lattice)
    where T : struct, ILanes<T>
{
    // By block of nodes: disease that began more steps back than this is silent no more.
    private readonly int[] _rows = new int[lattice.Width / Block];
    private readonly LaneBuffer _chances = new(lattice.Width);

    private readonly SojournSurvival<T> _survival = family is SojournFamily.Bivariate or SojournFamily.LogBivariate
        ? new NormalSurvival<T>(lattice, family == SojournFamily.LogBivariate)
        : new HazardSurvival<T>(lattice, family == SojournFamily.LogExponential);

    // For each node, the weights of the two parts of a cell's onsets. Row j − 1 holds the cells that start j steps back.
    private LaneBuffer _earlier = new(lattice.Width);
    private LaneBuffer _later = new(lattice.Width);
    private int _mostRows;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Fill(OnsetCells<T> onset)
    {
        var width = Lattice.Width;
        var lags = Lattice.Lags;
        var depth = Math.Min(_mostRows, lags + 1);
        for (var column = 0; column < width; column += T.Count)
        {
            ref var earlier = ref onset.Earlier.Start.At(Lattice.FirstNode + column - 1);
            ref var later = ref onset.Later.Start.At(Lattice.FirstNode + column - 1);
            ref var earlierWeights = ref _earlier.Start.At(column);
            ref var laterWeights = ref _later.Start.At(column);
            ref var table = ref Table.Start.At(column);
            var rows = _rows[column / Block];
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

    protected override void Take(SojournLaw sojourn, OnsetLaw law, OnsetCells<T> onset, int youngestCell)
    {
        _survival.Begin(sojourn, law, onset);
        var isBrief = MeasureReaches(youngestCell);
        _earlier = _earlier.WithRoomFor(_mostRows * Lattice.Width);
        _later = _later.WithRoomFor(_mostRows * Lattice.Width);
        FillRow(1, CellRule.Graded(isBrief ? double.PositiveInfinity : _survival.PanelsAt(1)));
        for (var lag = 2; lag <= _mostRows; lag++)
        {
            FillRow(lag, CellRule.Even(_survival.PanelsAt(lag)));
        }
    }

    // Sets the rows, and tells whether the sojourn at some age of the study is over within a step.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool MeasureReaches(int youngestCell)
    {
        T perStep = (float)(1 / Lattice.Step);
        ref var reaches = ref _survival.Reaches.Start;
        var brief = 0;
        _mostRows = 1;
        for (var block = 0; block < _rows.Length; block++)
        {
            var first = Lattice.FirstNode + (block * Block);
            var last = Math.Min(first + Block, Lattice.FirstNode + Lattice.Nodes) - 1;
            T longest = 1f;
            for (var start = youngestCell - (youngestCell % Block); start < last; start += T.Count)
            {
                var cell = T.Indices + start;
                var steps = (T.Load(ref reaches.At(start)) * perStep) + 1.5f;
                var matters = (cell < last) & (cell + steps >= first);
                longest = T.Max(longest, T.Select(matters, T.Min(steps, last - cell), 0f));
                brief += T.CountSet(matters & (steps < 2.5f));
            }

            longest.Store(ref _chances.Start);
            var rows = 1;
            foreach (var steps in _chances.Slice(0, T.Count))
            {
                rows = Math.Max(rows, (int)steps);
            }

            _rows[block] = rows;
            _mostRows = Math.Max(_mostRows, rows);
            Depths[block] = Math.Min(rows, Lattice.Lags + 1);
        }

        return brief > 0;
    }

    // The columns from the first block that needs this row to the last.
    private IndexRange ColumnsOf(int lag)
    {
        int first = 0, last = _rows.Length - 1;
        while (_rows[first] < lag)
        {
            first++;
        }

        while (_rows[last] < lag)
        {
            last--;
        }

        return new IndexRange(first * Block, (last + 1 - first) * Block);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillRow(int lag, CellPoint[] rule)
    {
        var columns = ColumnsOf(lag);
        var start = ((lag - 1) * Lattice.Width) + columns.Start;
        ref var earlier = ref _earlier.Start.At(start);
        ref var later = ref _later.Start.At(start);
        if (rule.Length == 2)
        {
            _survival.Fill(lag, CellPoint.EarlierBack, columns, ref earlier);
            _survival.Fill(lag, CellPoint.LaterBack, columns, ref later);
            return;
        }

        _earlier.Slice(start, columns.Count).Clear();
        _later.Slice(start, columns.Count).Clear();
        ref var chances = ref _chances.Start;
        foreach (var point in rule)
        {
            _survival.Fill(lag, point.Back, columns, ref chances);
            for (var i = 0; i < columns.Count; i += T.Count)
            {
                var chance = T.Load(ref chances.At(i));
                (T.Load(ref earlier.At(i)) + (chance * point.Earlier)).Store(ref earlier.At(i));
                (T.Load(ref later.At(i)) + (chance * point.Later)).Store(ref later.At(i));
            }
        }
    }
}
