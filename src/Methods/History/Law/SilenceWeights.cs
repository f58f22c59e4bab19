using System.Runtime.CompilerServices;
using NatHist.Core.Compute;
using NatHist.Core.Vectors;
using NatHist.Methods.History.Models;

namespace NatHist.Methods.History.Law;

/// <summary>
/// For each node and each cell before it, what the two parts of the cell's onsets are multiplied by to give the disease that is
/// still silent at the node. Row j − 1 holds the cells that start j steps back.
/// </summary>
/// <remarks>The sojourn is integrated within each cell, so it may be far shorter than a step.</remarks>
internal sealed class SilenceWeights<T>(AgeLattice lattice, SojournFamily family)
    where T : struct, ILanes<T>
{
    // Nodes that share one count of rows. They are as many at every vector width.
    private const int Block = LaneBuffer.MostLanes;

    private readonly int[] _rows = new int[lattice.Width / Block];
    private readonly LaneBuffer _chances = new(lattice.Width);

    private readonly SojournSurvival<T> _survival = family is SojournFamily.Bivariate or SojournFamily.LogBivariate
        ? new NormalSurvival<T>(lattice, family == SojournFamily.LogBivariate)
        : new HazardSurvival<T>(lattice, family == SojournFamily.LogExponential);

    public LaneBuffer Earlier { get; private set; } = new(lattice.Width);

    public LaneBuffer Later { get; private set; } = new(lattice.Width);

    /// <summary>Disease that began more steps back than this is silent no more.</summary>
    public int Rows { get; private set; }

    /// <summary>The rows that hold values in a column.</summary>
    public int RowsAt(int column) => _rows[column / Block];

    /// <param name="youngestCell">No onset comes before it.</param>
    public void Fill(SojournLaw sojourn, OnsetLaw law, OnsetCells<T> onset, int youngestCell)
    {
        _survival.Begin(sojourn, law, onset);
        var isBrief = MeasureReaches(youngestCell);
        Earlier = Earlier.WithRoomFor(Rows * lattice.Width);
        Later = Later.WithRoomFor(Rows * lattice.Width);
        FillRow(1, CellRule.Graded(isBrief ? double.PositiveInfinity : _survival.PanelsAt(1)));
        for (var lag = 2; lag <= Rows; lag++)
        {
            FillRow(lag, CellRule.Even(_survival.PanelsAt(lag)));
        }

        foreach (var cut in sojourn.Cuts)
        {
            if (Math.Round(lattice.PositionOf(cut), 6) % 1 != 0)
            {
                MendDividedCell(sojourn, (int)lattice.PositionOf(cut));
            }
        }
    }

    // Sets the rows, and tells whether the sojourn at some age of the study is over within a step.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool MeasureReaches(int youngestCell)
    {
        T perStep = (float)(1 / lattice.Step);
        ref var reaches = ref _survival.Reaches.Start;
        var brief = 0;
        Rows = 1;
        for (var block = 0; block < _rows.Length; block++)
        {
            var first = lattice.FirstNode + (block * Block);
            var last = Math.Min(first + Block, lattice.FirstNode + lattice.Nodes) - 1;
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
            Rows = Math.Max(Rows, rows);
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
        var start = ((lag - 1) * lattice.Width) + columns.Start;
        ref var earlier = ref Earlier.Start.At(start);
        ref var later = ref Later.Start.At(start);
        if (rule.Length == 2)
        {
            _survival.Fill(lag, columns, ref earlier, ref later);
            return;
        }

        Earlier.Slice(start, columns.Count).Clear();
        Later.Slice(start, columns.Count).Clear();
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

    // The rate jumps within this cell, so each band's stretch of it is integrated by itself.
    private void MendDividedCell(SojournLaw sojourn, int cell)
    {
        var firstLag = Math.Max(1, lattice.FirstNode - cell);
        var lastLag = Math.Min(Rows, lattice.End - 1 - cell);
        int PlaceOf(int lag) => ((lag - 1) * lattice.Width) + cell + lag - lattice.FirstNode;
        for (var lag = firstLag; lag <= lastLag; lag++)
        {
            Earlier.Start.At(PlaceOf(lag)) = Later.Start.At(PlaceOf(lag)) = 0;
        }

        for (var band = 0; band <= sojourn.Cuts.Length; band++)
        {
            var nearest = band == sojourn.Cuts.Length ? 0 : Math.Clamp(cell + 1 - lattice.PositionOf(sojourn.Cuts[band]), 0, 1);
            var farthest = band == 0 ? 1 : Math.Clamp(cell + 1 - lattice.PositionOf(sojourn.Cuts[band - 1]), 0, 1);
            if (farthest <= nearest)
            {
                continue;
            }

            var hazard = sojourn.Rates[band] * lattice.Step;
            double earlier = 0, later = 0;
            foreach (var unit in CellRule.Graded(panels: 4))
            {
                var point = CellPoint.At(double.Lerp(nearest, farthest, unit.Back), (farthest - nearest) * (unit.Earlier + unit.Later) / 2);
                var chance = Math.Exp(-hazard * point.Back);
                earlier += chance * point.Earlier;
                later += chance * point.Later;
            }

            var perStep = Math.Exp(-hazard);
            var silent = Math.Exp(-hazard * (firstLag - 1));
            for (var lag = firstLag; lag <= lastLag && silent > 1e-10; lag++, silent *= perStep)
            {
                Earlier.Start.At(PlaceOf(lag)) += (float)(silent * earlier);
                Later.Start.At(PlaceOf(lag)) += (float)(silent * later);
            }
        }
    }
}
