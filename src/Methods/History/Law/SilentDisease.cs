using NatHist.Core.Vectors;
using NatHist.Methods.History.Models;

namespace NatHist.Methods.History.Law;

/// <summary>
/// W(t, ℓ): the chance that progressive disease began at least ℓ steps before node t and is still silent there, with no screening.
/// All that a study observes follows from this table, which serves every group with the same onset law.
/// </summary>
internal abstract class SilentDisease<T>(AgeLattice lattice)
    where T : struct, ILanes<T>
{
    /// <summary>Nodes that share one depth. They are as many at every vector width.</summary>
    protected const int Block = LaneBuffer.MostLanes;

    private int _deepest;

    /// <summary>Row ℓ, from 0 to the longest follow-up, runs over the nodes of the study.</summary>
    /// <remarks>After row 0, an entry counts only if someone can be invited at t − ℓ. The others hold any finite number.</remarks>
    public LaneBuffer Table { get; } = new((lattice.Lags + 2) * lattice.Width);

    protected AgeLattice Lattice { get; } = lattice;

    /// <summary>By block of nodes, the first row from which all are 0.</summary>
    protected int[] Depths { get; } = new int[lattice.Width / Block];

    public static SilentDisease<T> For(AgeLattice lattice, SojournFamily family) =>
        family is SojournFamily.Constant or SojournFamily.Piecewise
            ? new BandedSilence<T>(lattice)
            : new WeightedSilence<T>(lattice, family);

    public int DepthAt(int column) => Depths[column / Block];

    /// <summary>Takes a sojourn, which then serves any onset unless it needs the onset's normal score.</summary>
    /// <param name="youngestCell">No onset comes before it.</param>
    public void Begin(SojournLaw sojourn, OnsetLaw law, OnsetCells<T> onset, int youngestCell)
    {
        Take(sojourn, law, onset, youngestCell);
        var deepest = Depths.Max();
        if (deepest < _deepest)
        {
            Table.Slice(deepest * Lattice.Width, (_deepest - deepest) * Lattice.Width).Clear();
        }

        _deepest = deepest;
    }

    public abstract void Fill(OnsetCells<T> onset);

    /// <summary>Sets <see cref="Depths"/>, and does the work that does not depend on the onset's density.</summary>
    protected abstract void Take(SojournLaw sojourn, OnsetLaw law, OnsetCells<T> onset, int youngestCell);
}
