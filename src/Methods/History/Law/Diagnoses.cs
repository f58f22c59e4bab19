using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using NatHist.Core.Vectors;
using NatHist.Methods.History.Models;

namespace NatHist.Methods.History.Law;

/// <summary>Follows a group's entrants through their invitations, and gives the chance of each kind of diagnosis at each age.</summary>
/// <remarks>
/// If invitation k at age e(k) finds disease with chance q(k), disease that began at u escapes them all with chance
/// 1 − Σ 1(u ≤ e(k))·q(k)·Π(1 − q(later)). So screening takes from any chance a sum of that chance for onsets before each
/// invitation, which <see cref="SilentDisease{T}"/> holds, and Horner's rule adds it up from the earliest invitation on.
/// </remarks>
internal sealed class Diagnoses<T>(AgeLattice lattice, OnsetCells<T> onset, SilentDisease<T> silent)
    where T : struct, ILanes<T>
{
    // Dividing by a smaller chance to enter would magnify rounding errors too much.
    private const float LeastChanceToEnter = 1e-3f;

    // By node: p/c(a), where c(a) is the chance to be free of symptoms at entry; the entrants times that; and q.
    private readonly LaneBuffer _susceptible = new(lattice.Length);
    private readonly LaneBuffer _early = new(lattice.Length);
    private readonly LaneBuffer _late = new(lattice.Length);
    private readonly LaneBuffer _earlyFinds = new(lattice.Length);
    private readonly LaneBuffer _lateFinds = new(lattice.Length);

    // What the last two were filled for.
    private Entrants? _invited;
    private float _finds;

    /// <returns>False if almost no woman of some entry age could enter, and the law is then inexact.</returns>
    public bool Fill(Entrants entrants, in GroupDisease disease, double adherence, GroupLaw law)
    {
        var indolent = (float)disease.Indolent;
        var finds = (float)(adherence * disease.Sensitivity);
        var canEnter = Admit(entrants, (float)disease.Susceptible, 1 - indolent);
        if (entrants != _invited || finds != _finds)
        {
            Invite(entrants, finds);
        }

        law.BySymptoms.Cells.Slice(0, lattice.FirstInvitedColumn).Clear();
        FillLateSymptoms(entrants, 1 - indolent, ref law.BySymptoms.Cells.Start);
        if (entrants.EarlyShare > 0)
        {
            AddEarlySymptoms(entrants, 1 - indolent, ref law.BySymptoms.Cells.Start);
        }

        ScreenLateEntrants(entrants, indolent, ref law.ByScreen.Late.Start);
        ScreenEarlyEntrants(entrants, indolent, finds, law.ByScreen.Early);
        law.ByScreen.Accumulate();
        law.BySymptoms.Accumulate();
        return canEnter;
    }

    // Of the disease that began at least this many steps before a cell, what would give symptoms within it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Surfacing(ref float table, int lag, int width)
    {
        ref var entry = ref table.At(lag * width);
        return T.Load(ref entry) - T.Load(ref entry.At(width + 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Admit(Entrants entrants, float susceptible, float progressive)
    {
        var shutOut = 0;
        for (var column = 0; column < lattice.EntryNodes; column += T.Count)
        {
            var node = lattice.FirstNode + column;
            var early = T.Load(ref entrants.Early[node]);
            var late = T.Load(ref entrants.Late[node]);
            var surfaced = T.Load(ref onset.Begun.Start.At(node)) - T.Load(ref silent.Table.Start.At(column));
            var enters = 1f - (surfaced * (susceptible * progressive));
            shutOut += T.CountSet((enters < LeastChanceToEnter) & (early + late > 0f));

            var share = susceptible / T.Max(enters, LeastChanceToEnter);
            share.Store(ref _susceptible.Start.At(node));
            (early * share).Store(ref _early.Start.At(node));
            (late * share).Store(ref _late.Start.At(node));
        }

        return shutOut == 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Invite(Entrants entrants, float finds)
    {
        _invited = entrants;
        _finds = finds;
        for (var node = lattice.FirstNode; node < lattice.End; node += T.Count)
        {
            (T.Load(ref entrants.EarlyInvited[node]) * finds).Store(ref _earlyFinds.Start.At(node));
            (T.Load(ref entrants.LateInvited[node]) * finds).Store(ref _lateFinds.Start.At(node));
        }
    }

    // The chance that progressive disease gives symptoms in these cells, with no screening.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T Unscreened(int column)
    {
        var cell = lattice.FirstNode + column;
        ref var table = ref silent.Table.Start.At(column);
        var begins = T.Load(ref onset.Earlier.Start.At(cell)) + T.Load(ref onset.Later.Start.At(cell));
        return begins + (T.Load(ref table) - T.Load(ref table.At(1)));
    }

    // The lags that these loops skip would add exact zeros, so the sums do not depend on the width of a vector.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillLateSymptoms(Entrants entrants, float progressive, ref float target)
    {
        var width = lattice.Width;
        var interval = lattice.StepsPerInterval;
        var lastActive = Math.Max(lattice.EntryNodes, lattice.InvitedNodes) - 1;
        ref var followed = ref entrants.FollowedInCell[0];
        for (var column = lattice.FirstInvitedColumn; column < lattice.Nodes; column += T.Count)
        {
            var cell = lattice.FirstNode + column;
            var beforeAnyEntry = Math.Max(lattice.Lags - (cell + T.Count - lattice.FirstInvitation), 0);
            var farthest = lattice.Lags - 1 - (beforeAnyEntry == 0 ? 0 : beforeAnyEntry / interval * interval);
            var nearest = Math.Max(column - lastActive, 0);
            var depth = Math.Max(silent.DepthAt(column), nearest);
            ref var entered = ref _late.Start.At(cell);
            ref var finds = ref _lateFinds.Start.At(cell);
            ref var table = ref silent.Table.Start.At(column);
            T atRisk = 0f;
            T forestalled = 0f;

            // Entrants whose entries lie whole intervals apart share their invitations.
            for (var longest = farthest; longest > farthest - interval; longest--)
            {
                T invited = 0f;
                T found = 0f;
                var lag = longest;
                for (; lag >= depth; lag -= interval)
                {
                    invited += T.Load(ref Unsafe.Subtract(ref entered, lag)) * followed.At(lag);
                }

                for (; lag >= nearest; lag -= interval)
                {
                    invited += T.Load(ref Unsafe.Subtract(ref entered, lag)) * followed.At(lag);
                    found += T.Load(ref Unsafe.Subtract(ref finds, lag)) * ((Surfacing(ref table, lag, width) * invited) - found);
                }

                atRisk += invited;
                forestalled += found;
            }

            (T.Max((atRisk * Unscreened(column)) - forestalled, 0f) * progressive).Store(ref target.At(column));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddEarlySymptoms(Entrants entrants, float progressive, ref float target)
    {
        var width = lattice.Width;
        var firstInvited = lattice.FirstInvitation - lattice.FirstNode;
        ref var followed = ref entrants.FollowedInCell[0];
        for (var column = 0; column < Math.Min(firstInvited + lattice.Lags, lattice.Nodes); column += T.Count)
        {
            ref var entered = ref _early.Start.At(lattice.FirstNode + column);
            T atRisk = 0f;
            var nearest = Math.Max(column - firstInvited, 0);
            for (var lag = Math.Min(lattice.Lags, column + T.Count) - 1; lag >= nearest; lag--)
            {
                atRisk += T.Load(ref Unsafe.Subtract(ref entered, lag)) * followed.At(lag);
            }

            // All share their invitations, so at each cell only one lag in an interval finds anything.
            ref var finds = ref _earlyFinds.Start.At(lattice.FirstNode + column);
            ref var table = ref silent.Table.Start.At(column);
            var depth = Math.Min(Math.Min(silent.DepthAt(column), lattice.Lags), column + T.Count - firstInvited);
            T forestalled = 0f;
            T escapesLater = 1f;
            for (var lag = 0; lag < depth; lag++)
            {
                var chance = T.Load(ref Unsafe.Subtract(ref finds, lag));
                forestalled += escapesLater * chance * Surfacing(ref table, lag, width);
                escapesLater *= 1f - chance;
            }

            var symptoms = T.Max(atRisk * (Unscreened(column) - forestalled), 0f) * progressive;
            (T.Load(ref target.At(column)) + symptoms).Store(ref target.At(column));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ScreenLateEntrants(Entrants entrants, float indolent, ref float target)
    {
        var width = lattice.Width;
        var followed = entrants.FollowedToRound;
        ref var begun = ref onset.Begun.Start;
        ref var table = ref silent.Table.Start;
        ref var entered = ref _late.Start;
        ref var finds = ref _lateFinds.Start;
        for (var column = lattice.FirstInvitedColumn; column < lattice.InvitedNodes; column += T.Count)
        {
            T invited = 0f;
            T found = 0f;
            T foundNow = 0f;
            var sinceFirst = lattice.FirstNode + column + T.Count - 1 - lattice.FirstInvitation;
            for (var round = Math.Min(followed.Length - 1, sinceFirst / lattice.StepsPerInterval); round >= 0; round--)
            {
                var lag = round * lattice.StepsPerInterval;
                var node = lattice.FirstNode + column - lag;
                var detectable = (T.Load(ref begun.At(node)) * indolent) + (T.Load(ref table.At((lag * width) + column)) * (1 - indolent));
                invited += T.Load(ref entered.At(node)) * followed[round];
                foundNow = T.Load(ref finds.At(node)) * ((detectable * invited) - found);
                found += foundNow;
            }

            T.Max(foundNow, 0f).Store(ref target.At(column));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ScreenEarlyEntrants(Entrants entrants, float indolent, float finds, float[] target)
    {
        var interval = lattice.StepsPerInterval;
        var rounds = entrants.EarlyFollowedToRound;
        var width = lattice.Width;
        ref var begun = ref onset.Begun.Start;
        ref var table = ref silent.Table.Start;
        ref var susceptible = ref _susceptible.Start.At(lattice.FirstNode);
        for (var round = 0; round < rounds.Length; round++)
        {
            var invited = Vector128<float>.Zero;
            var followed = rounds[round];
            for (var entry = 0; entry < followed.Length; entry += Vector128<float>.Count)
            {
                invited += Vector128.LoadUnsafe(ref followed[entry]) * Vector128.LoadUnsafe(ref susceptible.At(entry));
            }

            var node = lattice.FirstInvitation + (round * interval);
            var column = node - lattice.FirstNode;
            float found = 0, foundNow = 0;
            for (var lag = round * interval; lag >= 0; lag -= interval)
            {
                foundNow = finds * ((indolent * begun.At(node - lag)) + ((1 - indolent) * table.At((lag * width) + column)) - found);
                found += foundNow;
            }

            target[column] = foundNow > 0 ? (invited[0] + invited[1] + invited[2] + invited[3]) * foundNow : 0;
        }
    }
}
