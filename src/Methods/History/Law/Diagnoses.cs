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

    /// <returns>False if almost no woman of some entry age could enter, and the law is then inexact.</returns>
    public bool Fill(Entrants entrants, in GroupDisease disease, double adherence, GroupLaw law)
    {
        var indolent = (float)disease.Indolent;
        var finds = (float)(adherence * disease.Sensitivity);
        var canEnter = Admit(entrants, (float)disease.Susceptible, 1 - indolent, finds);

        law.BySymptoms.Cells.Slice(0, lattice.Width).Clear();
        var firstLate = Math.Max(lattice.FirstInvitation - lattice.FirstNode, 0) / LaneBuffer.MostLanes * LaneBuffer.MostLanes;
        AddSymptoms(entrants, isEarly: false, firstLate, lattice.Nodes, 1 - indolent, ref law.BySymptoms.Cells.Start);
        if (entrants.EarlyShare > 0)
        {
            var cells = Math.Min(lattice.FirstInvitation + lattice.Lags - lattice.FirstNode, lattice.Nodes);
            AddSymptoms(entrants, isEarly: true, 0, cells, 1 - indolent, ref law.BySymptoms.Cells.Start);
        }

        ScreenLateEntrants(entrants, firstLate, indolent, ref law.ByScreen.Late.Start);
        ScreenEarlyEntrants(entrants, indolent, finds, law.ByScreen.Early);
        law.ByScreen.Accumulate();
        law.BySymptoms.Accumulate();
        return canEnter;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Admit(Entrants entrants, float susceptible, float progressive, float finds)
    {
        var shutOut = 0;
        for (var column = 0; column < lattice.Width; column += T.Count)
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
            (T.Load(ref entrants.EarlyInvited[node]) * finds).Store(ref _earlyFinds.Start.At(node));
            (T.Load(ref entrants.LateInvited[node]) * finds).Store(ref _lateFinds.Start.At(node));
        }

        return shutOut == 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSymptoms(Entrants entrants, bool isEarly, int from, int to, float progressive, ref float target)
    {
        var width = lattice.Width;
        var lags = lattice.Lags;
        var interval = lattice.StepsPerInterval;
        ref var followed = ref entrants.FollowedInCell[0];
        for (var column = from; column < to; column += T.Count)
        {
            // Looking further back than the first invitation finds none.
            var cell = lattice.FirstNode + column;
            var depth = Math.Clamp(cell + T.Count - lattice.FirstInvitation, 0, silent.Depth);
            ref var entered = ref (isEarly ? _early : _late).Start.At(cell);
            ref var finds = ref (isEarly ? _earlyFinds : _lateFinds).Start.At(cell);
            ref var table = ref silent.Table.Start.At(column);
            T atRisk = 0f;
            T forestalled = 0f;

            // Late entrants whose entries lie whole intervals apart share their invitations. Early ones all do.
            for (var longest = lags - 1; longest >= Math.Max(lags - interval, 0); longest--)
            {
                T invited = 0f;
                T found = 0f;
                var lag = longest;
                for (; lag >= depth; lag -= interval)
                {
                    invited += T.Load(ref Unsafe.Subtract(ref entered, lag)) * followed.At(lag);
                }

                for (; lag >= 0; lag -= interval)
                {
                    invited += T.Load(ref Unsafe.Subtract(ref entered, lag)) * followed.At(lag);
                    var surfacing = T.Load(ref table.At(lag * width)) - T.Load(ref table.At(((lag + 1) * width) + 1));
                    found += T.Load(ref Unsafe.Subtract(ref finds, lag)) * ((isEarly ? surfacing : surfacing * invited) - found);
                }

                atRisk += invited;
                forestalled += found;
            }

            var begins = T.Load(ref onset.Earlier.Start.At(cell)) + T.Load(ref onset.Later.Start.At(cell));
            var unscreened = begins + (T.Load(ref table) - T.Load(ref table.At(1)));
            var symptoms = isEarly ? atRisk * (unscreened - forestalled) : (atRisk * unscreened) - forestalled;
            (T.Load(ref target.At(column)) + (T.Max(symptoms, 0f) * progressive)).Store(ref target.At(column));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ScreenLateEntrants(Entrants entrants, int from, float indolent, ref float target)
    {
        var width = lattice.Width;
        var followed = entrants.FollowedToRound;
        ref var begun = ref onset.Begun.Start;
        ref var table = ref silent.Table.Start;
        ref var entered = ref _late.Start;
        ref var finds = ref _lateFinds.Start;
        for (var column = from; column < entrants.InvitedNodes; column += T.Count)
        {
            T invited = 0f;
            T found = 0f;
            T foundNow = 0f;
            for (var round = followed.Length - 1; round >= 0; round--)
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
