using System.Runtime.CompilerServices;
using NatHist.Core.Compute;
using NatHist.Core.Vectors;
using NatHist.Methods.History.Models;

namespace NatHist.Methods.History.Law;

/// <summary>The chance that progressive disease is still silent, for a row of onsets that each lie equally far before a node.</summary>
internal abstract class SojournSurvival<T>
    where T : struct, ILanes<T>
{
    /// <summary>Disease is followed until the chance that it is still silent has fallen to e to minus this power.</summary>
    protected const float LastHazard = 13;

    /// <summary>A chance is kept above e to this power, so that no product of it is subnormal, and slow.</summary>
    protected const float LeastLogChance = -25;

    protected SojournSurvival(AgeLattice lattice, bool isOnLogScale)
    {
        Lattice = lattice;
        IsOnLogScale = isOnLogScale;
        Reaches = new LaneBuffer(lattice.Length);
        EndAges = [.. Enumerable.Range(1, lattice.Length).Select(node => (float)lattice.AgeAt(node))];
    }

    /// <summary>By cell of onset, the years after which next to no disease is still silent.</summary>
    public LaneBuffer Reaches { get; }

    protected AgeLattice Lattice { get; }

    protected bool IsOnLogScale { get; }

    /// <summary>By cell, the age at its end.</summary>
    protected float[] EndAges { get; }

    /// <summary>Takes the parameters, and fills <see cref="Reaches"/>.</summary>
    public abstract void Begin(SojournLaw sojourn, OnsetLaw law, OnsetCells<T> onset);

    /// <summary>The panels that a cell needs if it starts this many steps before the node.</summary>
    public abstract double PanelsAt(int lag);

    /// <summary>Writes the chance at these nodes, for an onset <paramref name="back"/> steps before the end of its cell.</summary>
    public abstract void Fill(int lag, double back, IndexRange columns, ref float chances);

    /// <summary>ln(age at the node / age at onset). An onset before birth has no sojourn on this scale, so its ratio is vast.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static T LogRatio(T onsetAge, T years)
    {
        // The last term restores what rounding took from a ratio near 1.
        var excess = years / T.Max(onsetAge, 1e-20f);
        var ratio = excess + 1f;
        return T.Select(onsetAge > 0f, LaneMath.Log(ratio) + ((excess - (ratio - 1f)) / ratio), 1e6f);
    }

    /// <summary>Turns reaches on the log scale into years.</summary>
    protected void ReachesToYears()
    {
        for (var cell = 0; IsOnLogScale && cell < Lattice.End; cell += T.Count)
        {
            var growth = LaneMath.Exp(T.Min(T.Load(ref Reaches.Start.At(cell)), 10f)) - 1f;
            (T.Max(T.Load(ref EndAges[cell]), 0f) * growth).Store(ref Reaches.Start.At(cell));
        }
    }
}

/// <summary>The exponential and Weibull sojourns, whose cumulative hazard is a factor of the onset times a power of the time.</summary>
internal sealed class HazardSurvival<T>(AgeLattice lattice, bool isOnLogScale) : SojournSurvival<T>(lattice, isOnLogScale)
    where T : struct, ILanes<T>
{
    private const float LargestLogFactor = 40;

    // By cell, the factor for an onset at its end.
    private readonly LaneBuffer _factors = new(lattice.Length);
    private double _logSlope;
    private double _shape;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Begin(SojournLaw sojourn, OnsetLaw law, OnsetCells<T> onset)
    {
        _shape = sojourn.Family == SojournFamily.Weibull ? sojourn.Shape : 1;
        var sign = sojourn.Family == SojournFamily.Weibull ? -_shape : 1;
        _logSlope = sign * sojourn.LogSlope;
        T central = (float)(sign * sojourn.LogAtCentralAge);
        for (var cell = 0; cell < Lattice.End; cell += T.Count)
        {
            var logFactor = central + ((T.Load(ref EndAges[cell]) - (float)SojournLaw.CentralAge) * (float)_logSlope);
            LaneMath.Exp(T.Min(logFactor, LargestLogFactor)).Store(ref _factors.Start.At(cell));
            LaneMath.Exp(((T)MathF.Log(LastHazard) - logFactor) / (float)_shape).Store(ref Reaches.Start.At(cell));
        }

        ReachesToYears();
    }

    // Whatever the scale, survival that falls at a time d does so over about d/shape years.
    public override double PanelsAt(int lag) => 1.3 * Math.Max(_shape, 1) / Math.Max(lag - 1, 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Fill(int lag, double back, IndexRange columns, ref float chances)
    {
        var years = (lag - 1 + back) * Lattice.Step;
        var shift = Math.Exp(-_logSlope * back * Lattice.Step);
        var power = IsOnLogScale ? 1 : _shape == 1 ? years : Math.Pow(years, _shape);
        T scale = (float)-Math.Min(shift * power, 1e15);
        var firstCell = Lattice.FirstNode + columns.Start - lag;
        ref var factors = ref _factors.Start.At(firstCell);
        for (var i = 0; i < columns.Count; i += T.Count)
        {
            var logChance = T.Load(ref factors.At(i)) * scale;
            if (IsOnLogScale)
            {
                logChance *= LogRatio(T.Load(ref EndAges[firstCell + i]) - (float)(back * Lattice.Step), (float)years);
            }

            LaneMath.Exp(T.Max(logChance, LeastLogChance)).Store(ref chances.At(i));
        }
    }
}

/// <summary>The bivariate sojourns: a normal law cut off at 0, whose mean moves with the onset's normal score.</summary>
internal sealed class NormalSurvival<T>(AgeLattice lattice, bool isOnLogScale) : SojournSurvival<T>(lattice, isOnLogScale)
    where T : struct, ILanes<T>
{
    // Single precision tells no more of the upper tail.
    private const float FarthestScore = 5;

    // By node, where a sojourn of 0 stands in the normal law, in its standard deviations.
    private readonly LaneBuffer _zeros = new(lattice.Length);
    private double _sd;
    private double _panels;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Begin(SojournLaw sojourn, OnsetLaw law, OnsetCells<T> onset)
    {
        _sd = Math.Max(sojourn.ConditionalSd, 1e-7);
        var yearsPerUnit = IsOnLogScale ? SojournLaw.CentralAge : 1;
        var steepness = 1 + Math.Max(yearsPerUnit * sojourn.ScoreSlope / law.Sd, 0);
        _panels = Lattice.Step * steepness / (1.8 * _sd * yearsPerUnit);

        ref var zeros = ref _zeros.Start;
        onset.Begun.Slice(0, Lattice.End + 1).CopyTo(_zeros.Slice(0, Lattice.End + 1));
        LanePasses<T>.NormalQuantiles(ref zeros, Lattice.End + 1);
        for (var node = 0; node <= Lattice.End; node += T.Count)
        {
            var score = T.Min(T.Max(T.Load(ref zeros.At(node)), -FarthestScore), FarthestScore);
            var zero = ((score * (float)sojourn.ScoreSlope) + (float)sojourn.Mean) * (float)(-1 / _sd);
            var cut = T.Max(zero, 0f);
            zero.Store(ref zeros.At(node));
            ((T.Sqrt((cut * cut) + (2 * LastHazard)) - zero) * (float)_sd).Store(ref Reaches.Start.At(node));
        }

        ReachesToYears();
    }

    public override double PanelsAt(int lag) => lag <= 2 ? Math.Max(_panels, 2) : _panels;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Fill(int lag, double back, IndexRange columns, ref float chances)
    {
        T years = (float)((lag - 1 + back) * Lattice.Step);
        T perSd = (float)(1 / _sd);
        var firstCell = Lattice.FirstNode + columns.Start - lag;
        ref var zeros = ref _zeros.Start.At(firstCell);
        for (var i = 0; i < columns.Count; i += T.Count)
        {
            var atEnd = T.Load(ref zeros.At(i + 1));
            var zero = atEnd + ((T.Load(ref zeros.At(i)) - atEnd) * (float)back);
            var time = IsOnLogScale ? LogRatio(T.Load(ref EndAges[firstCell + i]) - (float)(back * Lattice.Step), years) : years;
            var cut = T.Max(zero, 0f);
            (ScaledTail(zero + (time * perSd), cut) / ScaledTail(zero, cut)).Store(ref chances.At(i));
        }
    }

    // The share of a standard normal above z, times e^(cut²/2), which keeps a law that is cut far out from underflowing.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T ScaledTail(T z, T cut)
    {
        var tail = LaneMath.ScaledNormalTail(T.Abs(z)) * LaneMath.Exp(T.Max((cut - z) * (cut + z) * 0.5f, LeastLogChance));
        return T.Select(z > 0f, tail, 1f - tail);
    }
}
