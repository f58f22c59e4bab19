using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using NatHist.Core.Numerics;
using NatHist.Core.Vectors;
using NatHist.Methods.History.Models;

namespace NatHist.Methods.History.Law;

/// <summary>An onset law on a lattice. A cell's chance is the sum of two parts, one at each of its Gauss points.</summary>
internal sealed class OnsetCells<T>(AgeLattice lattice, OnsetFamily family)
    where T : struct, ILanes<T>
{
    private const int Block = LaneBuffer.MostLanes;

    // The density is kept above e to this power, so that no product of it is subnormal, and slow.
    private const float LeastLogDensity = -40;

    // The lower tail is left out below this log density.
    private const double FaintLogDensity = -21;

    // Cells at an end of the law's range that take their chance from the distribution function, where the density is steep.
    private const int EndCells = 4;

    private readonly GaussPoints _points = new(lattice, family);

    // The cells before this one hold zeros.
    private int _first;

    public LaneBuffer Earlier { get; } = new(lattice.Length);

    public LaneBuffer Later { get; } = new(lattice.Length);

    /// <summary>By node, the chance of an onset before it.</summary>
    public LaneBuffer Begun { get; } = new(lattice.Length);

    /// <summary>The first cell that has any chance to speak of.</summary>
    public static int YoungestCell(AgeLattice lattice, OnsetLaw law) => lattice.CellOf(law.Family switch
    {
        OnsetFamily.Normal => law.Mean - (6 * law.Sd),
        OnsetFamily.Beta => 0,
        _ => Math.Max(law.Mean - (6 * law.Sd), 0),
    });

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(OnsetLaw law)
    {
        var youngest = YoungestCell(lattice, law);
        var density = LogDensity.Of(law);
        var first = youngest - (youngest % Block);
        var lowerTail = lattice.CellOf(law.Mean - (3 * law.Sd));
        while (first + Block < lowerTail && density.At(_points, first + Block) < FaintLogDensity)
        {
            first += Block;
        }

        FillParts(density, first);
        if (family != OnsetFamily.Normal && law.Mean < 2 * law.Sd)
        {
            FillExactly(law, youngest);
        }

        if (family == OnsetFamily.Beta && OnsetLaw.BetaSpan - law.Mean < 3 * law.Sd)
        {
            FillExactly(law, (int)lattice.PositionOf(OnsetLaw.BetaSpan) + 1 - EndCells);
        }

        var before = family == OnsetFamily.Normal ? StandardNormal.Cdf((lattice.AgeAt(first) - law.Mean) / law.Sd) : 0;
        var begun = new DecayingSum((float)before, kept: 1);
        if (first > _first || family == OnsetFamily.Normal)
        {
            Begun.Slice(0, first + 1).Fill((float)before);
        }

        _first = first;
        ref var earlier = ref Earlier.Start;
        ref var later = ref Later.Start;
        ref var target = ref Begun.Start;
        for (nuint cell = (nuint)first, end = (nuint)lattice.End; cell < end; cell += DecayingSum.Count)
        {
            begun.Add(Vector128.LoadUnsafe(ref earlier, cell) + Vector128.LoadUnsafe(ref later, cell)).StoreUnsafe(ref target, cell + 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillParts(LogDensity density, int first)
    {
        // The three terms nearly cancel for a narrow law, so they are added in double precision.
        var end = lattice.End;
        Vector<double> constant = new(density.Constant), byFirst = new(density.First), bySecond = new(density.Second);
        ref var earlier = ref Earlier.Start;
        ref var later = ref Later.Start;
        ref var firsts = ref _points.First[0];
        ref var seconds = ref _points.Second[0];
        for (var cell = first; cell < end; cell += Vector<float>.Count)
        {
            var lower = (nuint)cell;
            var upper = (nuint)(cell + Vector<double>.Count);
            Vector.Narrow(
                constant + (Vector.LoadUnsafe(ref firsts, lower) * byFirst) + (Vector.LoadUnsafe(ref seconds, lower) * bySecond),
                constant + (Vector.LoadUnsafe(ref firsts, upper) * byFirst) + (Vector.LoadUnsafe(ref seconds, upper) * bySecond))
                .StoreUnsafe(ref earlier, lower);
        }

        for (var cell = first; cell < end; cell += T.Count)
        {
            LaneMath.Exp(T.Max(T.Load(ref earlier.At(cell)), LeastLogDensity)).Store(ref earlier.At(cell));
        }

        // The two parts are their geometric mean times e^(∓rise). Wherever the density matters the rise is small, and a series serves.
        ref var weights = ref _points.Weights[0];
        ref var firstRises = ref _points.FirstRises[0];
        ref var secondRises = ref _points.SecondRises[0];
        T perFirst = (float)density.First, perSecond = (float)density.Second;
        for (var cell = first; cell < end; cell += T.Count)
        {
            var mean = T.Load(ref earlier.At(cell)) * T.Load(ref weights.At(cell));
            var rise = (T.Load(ref firstRises.At(cell)) * perFirst) + (T.Load(ref secondRises.At(cell)) * perSecond);
            var square = T.Min(rise * rise, 4f);
            var cosh = (((square * (1f / 24)) + 0.5f) * square) + 1f;
            var sinh = ((square * (1f / 6)) + 1f) * T.Min(T.Max(rise, -2f), 2f);
            (mean * (cosh - sinh)).Store(ref earlier.At(cell));
            (mean * (cosh + sinh)).Store(ref later.At(cell));
        }

        if (first > _first)
        {
            Earlier.Slice(_first, first - _first).Clear();
            Later.Slice(_first, first - _first).Clear();
        }
    }

    private void FillExactly(OnsetLaw law, int first)
    {
        double BegunBy(int node) => lattice.AgeAt(node) is > 0 and var age ? StandardNormal.Cdf(law.NormalScoreAt(age)) : 0;
        for (var cell = first; cell < Math.Min(first + EndCells, lattice.End); cell++)
        {
            Earlier.Start.At(cell) = Later.Start.At(cell) = (float)((BegunBy(cell + 1) - BegunBy(cell)) / 2);
        }
    }
}
