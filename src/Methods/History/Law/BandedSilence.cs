using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using NatHist.Core.Numerics;
using NatHist.Core.Vectors;
using NatHist.Methods.History.Models;

namespace NatHist.Methods.History.Law;

/// <summary>Silent disease under a sojourn that is exponential, with one rate for each band of onset ages.</summary>
/// <remarks>
/// Such a sojourn has no memory. If a band's silent disease S(t) falls by the factor d in a step, then S(t + 1) is d·S(t) plus
/// what began within the step, and the band adds d^ℓ·S(t − ℓ) to W(t, ℓ).
/// </remarks>
internal sealed class BandedSilence<T>(AgeLattice lattice) : SilentDisease<T>(lattice)
    where T : struct, ILanes<T>
{
    private Band[] _bands = [];
    private int _slowest;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Fill(OnsetCells<T> onset)
    {
        foreach (var band in _bands)
        {
            band.Accumulate(onset);
        }

        ref var table = ref Table.Start;
        for (int column = 0, width = Lattice.Width; column < width; column += T.Count)
        {
            T silent = 0f;
            foreach (var band in _bands)
            {
                silent += T.Load(ref band.Silent.Start.At(Lattice.FirstNode + column));
            }

            silent.Store(ref table.At(column));
        }

        // The slowest band reaches every row, so it overwrites the last group's entries and the others add to it.
        _bands[_slowest].Overwrite(ref table);
        for (var band = 0; band < _bands.Length; band++)
        {
            if (band != _slowest)
            {
                _bands[band].AddTo(ref table);
            }
        }
    }

    protected override void Take(SojournLaw sojourn, OnsetLaw law, OnsetCells<T> onset, int youngestCell)
    {
        var cuts = sojourn.Cuts;
        if (_bands.Length != cuts.Length + 1)
        {
            double[] edges = [double.NegativeInfinity, .. cuts.ToArray().Select(Lattice.PositionOf), double.PositiveInfinity];
            _bands = Band.Between(edges, Lattice);
        }

        _slowest = 0;
        Array.Fill(Depths, 1);
        for (var index = 0; index < _bands.Length; index++)
        {
            var band = _bands[index];
            band.Take(sojourn.Rates[index] * Lattice.Step, youngestCell);
            _slowest = band.Depth > _bands[_slowest].Depth ? index : _slowest;
            for (var block = 0; block < Depths.Length; block++)
            {
                Depths[block] = Math.Max(Depths[block], band.DepthBefore((block + 1) * Block));
            }
        }
    }

    /// <summary>The onsets between two positions on the lattice, which may divide a cell.</summary>
    private sealed class Band(AgeLattice lattice, double start, double end)
    {
        // Disease is followed until it has fallen to e to minus this power.
        private const double LastHazard = 13;

        // The later rows only correct for earlier exams, so they can end sooner.
        private const double LastHazardOfRows = 10;

        // By cell, what its two parts are multiplied by to give the disease that is still silent at its end.
        private readonly LaneBuffer _earlier = new(lattice.Length);
        private readonly LaneBuffer _later = new(lattice.Length);

        // The cells over which the band holds any silent disease.
        private int _from;
        private int _to;
        private float _kept;

        /// <summary>By node, S.</summary>
        public LaneBuffer Silent { get; } = new(lattice.Length);

        /// <summary>The rows of the table to which the band adds.</summary>
        public int Depth { get; private set; }

        public static Band[] Between(double[] edges, AgeLattice lattice)
        {
            var within = Array.ConvertAll(edges, edge => Math.Clamp(Math.Round(edge, 6), lattice.FirstCell, lattice.End));
            return [.. within.Zip(within.Skip(1), (lower, upper) => new Band(lattice, lower, upper))];
        }

        /// <summary>The rows to which it adds at the nodes before this column.</summary>
        public int DepthBefore(int column) => Math.Min(Depth, lattice.FirstNode + column - _from);

        /// <param name="hazard">In one step.</param>
        public void Take(double hazard, int youngestCell)
        {
            Silent.Slice(_from + 1, _to - _from).Clear();
            var reach = (int)Math.Min(LastHazard / hazard, lattice.End) + 2;
            var first = Math.Max((int)start, Math.Max(youngestCell, lattice.FirstNode - reach));
            var last = Math.Max((int)Math.Ceiling(end), first);
            _from = first - (first % DecayingSum.Count);
            _to = Math.Min(last + reach, lattice.End) + DecayingSum.Count - 1;
            _to -= _to % DecayingSum.Count;
            _kept = hazard > LastHazard ? 0 : (float)Math.Exp(-hazard);
            Depth = (int)Math.Min((LastHazardOfRows / hazard) + 1, lattice.Lags + 1);

            _earlier.Slice(_from, _to - _from).Clear();
            _later.Slice(_from, _to - _from).Clear();
            if (first < end)
            {
                var whole = Stretch(hazard, nearest: 0, farthest: 1);
                _earlier.Slice(first, last - first).Fill(whole.Earlier);
                _later.Slice(first, last - first).Fill(whole.Later);
                WeighIfDivided(first, hazard);
                WeighIfDivided(last - 1, hazard);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Accumulate(OnsetCells<T> onset)
        {
            ref var earlier = ref onset.Earlier.Start;
            ref var later = ref onset.Later.Start;
            ref var byEarlier = ref _earlier.Start;
            ref var byLater = ref _later.Start;
            ref var target = ref Silent.Start.At(1);
            var silent = new DecayingSum(start: 0, _kept);
            for (nuint cell = (nuint)_from, to = (nuint)_to; cell < to; cell += DecayingSum.Count)
            {
                var begun = (Vector128.LoadUnsafe(ref earlier, cell) * Vector128.LoadUnsafe(ref byEarlier, cell))
                    + (Vector128.LoadUnsafe(ref later, cell) * Vector128.LoadUnsafe(ref byLater, cell));
                silent.Add(begun).StoreUnsafe(ref target, cell);
            }
        }

        // A node's entries lie on a diagonal. Where that passes the end of a row, it lands on entries that do not count.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Overwrite(ref float table)
        {
            T kept = _kept;
            var stride = lattice.Width + 1;
            for (var column = lattice.FirstInvitedColumn; column < lattice.InvitedNodes; column += T.Count)
            {
                var silent = T.Load(ref Silent.Start.At(lattice.FirstNode + column));
                for (int place = column + stride, stop = column + (Depth * stride); place < stop; place += stride)
                {
                    silent *= kept;
                    silent.Store(ref table.At(place));
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void AddTo(ref float table)
        {
            T kept = _kept;
            var stride = lattice.Width + 1;
            for (var column = lattice.FirstInvitedColumn; column < lattice.InvitedNodes; column += T.Count)
            {
                var node = lattice.FirstNode + column;
                if (node + T.Count <= _from || node > _to)
                {
                    continue;
                }

                var silent = T.Load(ref Silent.Start.At(node));
                for (int place = column + stride, stop = column + (Depth * stride); place < stop; place += stride)
                {
                    silent *= kept;
                    (T.Load(ref table.At(place)) + silent).Store(ref table.At(place));
                }
            }
        }

        // The density is a line within a cell, so its integral against e^(−hazard·x) is that weight's mass at that weight's mean.
        private static CellPoint Stretch(double hazard, double nearest, double farthest)
        {
            var width = farthest - nearest;
            var across = hazard * width;
            var isSlight = across < 1e-4;
            var leaves = -Exponentials.MinusOne(-across);
            var mass = isSlight ? 1 - (across / 2) : leaves / across;
            var mean = isSlight ? 0.5 - (across / 12) : (1 / across) - ((1 - leaves) / leaves);
            return CellPoint.At(nearest + (width * mean), width * mass * Math.Exp(-Math.Min(hazard * nearest, 2 * LastHazard)));
        }

        private void WeighIfDivided(int cell, double hazard)
        {
            if (start > cell || end < cell + 1)
            {
                var part = Stretch(hazard, nearest: Math.Max(cell + 1 - end, 0), farthest: Math.Min(cell + 1 - start, 1));
                _earlier.Start.At(cell) = part.Earlier;
                _later.Start.At(cell) = part.Later;
            }
        }
    }
}
