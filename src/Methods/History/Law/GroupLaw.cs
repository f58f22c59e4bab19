using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using NatHist.Core.Vectors;

namespace NatHist.Methods.History.Law;

/// <summary>The law of what a study sees of one woman of a group: whether she is diagnosed, how, and at what age.</summary>
internal sealed class GroupLaw(AgeLattice lattice, Entrants entrants)
{
    public ScreenAges ByScreen { get; } = new(lattice, entrants);

    public SymptomAges BySymptoms { get; } = new(lattice);
}

/// <summary>The chance of one kind of diagnosis, and the law of the age at which it comes.</summary>
/// <param name="firstEdge">The position on the lattice where the first stretch of ages starts. Each is one step long.</param>
/// <param name="stretches">How many can hold a diagnosis.</param>
internal abstract class DiagnosisAges(AgeLattice lattice, double firstEdge, int stretches)
{
    public double Chance => Before[stretches];

    /// <summary>Whether many of the ages are tied, or nearly so.</summary>
    public virtual bool IsBunched => false;

    /// <summary>The chance of a diagnosis before each stretch, and at last in all.</summary>
    protected double[] Before { get; } = new double[lattice.Width + 1];

    protected AgeLattice Lattice { get; } = lattice;

    /// <summary>The share of these diagnoses that come at this age or before it.</summary>
    public double ShareUpTo(double age)
    {
        var position = Lattice.PositionOf(age) - firstEdge;
        if (position < 0 || position >= stretches)
        {
            return position < 0 ? 0 : 1;
        }

        var stretch = (int)position;
        return Math.Min((Before[stretch] + ChanceWithin(stretch, age)) / Chance, 1);
    }

    /// <summary>The quantile at a share strictly between 0 and 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double AgeAt(double share)
    {
        var before = Before;
        var chance = share * Chance;
        var stretch = 0;
        for (var count = stretches; count > 1; count -= count / 2)
        {
            stretch += (before[stretch + (count / 2)] < chance ? 1 : 0) * (count / 2);
        }

        return AgeWithin(stretch, chance - before[stretch]);
    }

    protected abstract double ChanceWithin(int stretch, double age);

    protected abstract double AgeWithin(int stretch, double chance);
}

/// <summary>Ages at symptoms, whose density is linear within each cell.</summary>
internal sealed class SymptomAges(AgeLattice lattice) : DiagnosisAges(lattice, lattice.FirstNode, lattice.Nodes)
{
    /// <summary>The chance of symptoms in each cell, from the youngest entry on.</summary>
    public LaneBuffer Cells { get; } = new(lattice.Width);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Accumulate()
    {
        ref var sums = ref Before[1];
        ref var cells = ref Cells.Start;
        var total = new RunningSum(0);
        for (int cell = 0, count = Lattice.Nodes; cell < count; cell += RunningSum.Count)
        {
            total.Add(RunningSum.Load(ref cells.At(cell))).StoreUnsafe(ref sums, (nuint)cell);
        }
    }

    // With x the share of the cell that has passed, its share of the cell's chance is x + tilt·x·(x − 1).
    protected override double ChanceWithin(int stretch, double age)
    {
        var x = Lattice.PositionOf(age) - Lattice.FirstNode - stretch;
        return Cells.Start.At(stretch) * x * (1 + (TiltOf(stretch) * (x - 1)));
    }

    protected override double AgeWithin(int stretch, double chance)
    {
        var share = Math.Min(chance / Cells.Start.At(stretch), 1);
        var tilt = TiltOf(stretch);
        var x = 2 * share / (1 - tilt + Math.Sqrt(((1 - tilt) * (1 - tilt)) + (4 * tilt * share)));
        return Lattice.AgeAt(Lattice.FirstNode + stretch) + (x * Lattice.Step);
    }

    // The slope between the neighbours, but at most twice that to either, so that a jump in the density does not spill over.
    private double TiltOf(int cell)
    {
        double own = Cells.Start.At(cell);
        var rise = own - (cell > 0 ? Cells.Start.At(cell - 1) : 0);
        var next = (cell + 1 < Lattice.Nodes ? Cells.Start.At(cell + 1) : 0) - own;
        return rise * next > 0 ? Math.MinMagnitude((rise + next) / 4, Math.MinMagnitude(rise, next)) / own * 0.999 : 0;
    }
}

/// <summary>Ages at detection by screening. Around each node they lie where the invitations do, ties and gaps included.</summary>
internal sealed class ScreenAges(AgeLattice lattice, Entrants entrants)
    : DiagnosisAges(lattice, lattice.FirstNode - 0.5, lattice.InvitedNodes)
{
    /// <summary>From the youngest entry on, the chance to enter late and be detected within half a step of each node.</summary>
    public LaneBuffer Late { get; } = new(lattice.Width);

    /// <summary>The same for early entrants, who are detected at the very age of the node.</summary>
    public float[] Early { get; } = new float[lattice.Width];

    public override bool IsBunched => entrants.IsBunched;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Accumulate()
    {
        ref var sums = ref Before[1];
        ref var early = ref Early[0];
        ref var late = ref Late.Start;
        var total = new RunningSum(0);
        for (int node = Lattice.FirstInvitedColumn, count = Lattice.InvitedNodes; node < count; node += RunningSum.Count)
        {
            total.Add(RunningSum.Load(ref late.At(node)) + RunningSum.Load(ref early.At(node))).StoreUnsafe(ref sums, (nuint)node);
        }
    }

    protected override double ChanceWithin(int stretch, double age)
    {
        var node = Lattice.FirstNode + stretch;
        return (Late.Start.At(stretch) * entrants.InvitationAges(node).ShareUpTo(age)) + (age >= Lattice.AgeAt(node) ? Early[stretch] : 0);
    }

    protected override double AgeWithin(int stretch, double chance)
    {
        const double Hair = 1e-12;
        var node = Lattice.FirstNode + stretch;
        var ages = entrants.InvitationAges(node);
        double late = Late.Start.At(stretch);
        if (Early[stretch] > 0 && chance - (late * ages.ShareUpTo(Lattice.AgeAt(node))) is >= 0 and var beyond)
        {
            if (beyond <= Early[stretch] || late == 0)
            {
                return Lattice.AgeAt(node);
            }

            chance -= Early[stretch];
        }

        return ages.At(Math.Clamp(chance / late, Hair, 1 - Hair));
    }
}
