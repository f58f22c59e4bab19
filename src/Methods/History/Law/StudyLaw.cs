using NatHist.Core.Vectors;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Models;

namespace NatHist.Methods.History.Law;

/// <summary>The law of what a study observes in each group. An instance serves one thread, and once warm it allocates nothing.</summary>
internal abstract class StudyLaw
{
    /// <summary>The laws of the groups at the latest parameters.</summary>
    public GroupLaw[] Groups { get; protected set; } = [];

    /// <summary>The law for the widest vectors of this processor. Every width gives the same bits.</summary>
    public static StudyLaw For(StudyDesign design, DiseaseModel model) =>
        WideLanes.IsSupported ? new StudyLaw<WideLanes>(design, model) : new StudyLaw<PortableLanes>(design, model);

    /// <summary>Fills <see cref="Groups"/>. An onset that is narrower than the finest step is widened to it.</summary>
    /// <param name="goesOn">Told of each group as its law is ready. If it answers false, the other groups are left undone.</param>
    /// <returns>False if the law is inexact here: the onset is too narrow or far before birth, or almost nobody can enter.</returns>
    public abstract bool Compute(ReadOnlySpan<double> parameters, Predicate<int>? goesOn = null);
}

internal sealed class StudyLaw<T>(StudyDesign design, DiseaseModel model) : StudyLaw
    where T : struct, ILanes<T>
{
    private readonly DesignSums _sums = DesignSums.Of(design);
    private readonly Level?[] _levels = new Level?[DesignSums.Of(design).Lattices.Length];
    private readonly double[] _onsetMeans = new double[design.Groups.Length];

    public override bool Compute(ReadOnlySpan<double> parameters, Predicate<int>? goesOn = null)
    {
        var sd = Math.Max(parameters[model.SdIndex], _sums.NarrowestOnsetSd);
        var index = _sums.LevelFor(sd, model.Cuts);
        var level = _levels[index] ??= new Level(_sums.Lattices[index], _sums.EntrantsAt(index), model.Name);
        Groups = level.Laws;

        var groups = design.Groups;
        var youngest = new OnsetLaw(model.Name.Onset, double.PositiveInfinity, sd);
        for (var group = 0; group < groups.Length; group++)
        {
            _onsetMeans[group] = model.OnsetIn(groups[group], parameters).Mean;
            youngest = youngest with { Mean = Math.Min(youngest.Mean, _onsetMeans[group]) };
        }

        var isExact = _sums.Resolves(sd) && (youngest.Family != OnsetFamily.Normal || youngest.Mean - (3 * sd) > AgeLattice.YoungestOnset);
        var sojourn = model.SojournAt(parameters);
        for (var first = 0; first < groups.Length; first++)
        {
            var onset = youngest with { Mean = _onsetMeans[first] };
            if (_onsetMeans.AsSpan(0, first).Contains(onset.Mean))
            {
                continue;
            }

            level.Onset.Fill(onset);
            if (first == 0 || sojourn.NeedsNormalScore)
            {
                var youngestCell = OnsetCells<T>.YoungestCell(level.Lattice, sojourn.NeedsNormalScore ? onset : youngest);
                level.Silent.Begin(sojourn, onset, level.Onset, youngestCell);
            }

            level.Silent.Fill(level.Onset);
            for (var group = first; group < groups.Length; group++)
            {
                if (_onsetMeans[group] != onset.Mean)
                {
                    continue;
                }

                var disease = model.In(groups[group], parameters);
                isExact &= level.Diagnoses.Fill(level.Entrants[group], disease, design.Screening.Adherence, Groups[group]);
                if (goesOn?.Invoke(group) == false)
                {
                    return isExact;
                }
            }
        }

        return isExact;
    }

    /// <summary>The working space on one lattice.</summary>
    private sealed class Level
    {
        public Level(AgeLattice lattice, Entrants[] entrants, ModelName model)
        {
            Lattice = lattice;
            Entrants = entrants;
            Onset = new OnsetCells<T>(lattice, model.Onset);
            Silent = SilentDisease<T>.For(lattice, model.Sojourn);
            Diagnoses = new Diagnoses<T>(lattice, Onset, Silent);
            Laws = Array.ConvertAll(entrants, group => new GroupLaw(lattice, group));
        }

        public AgeLattice Lattice { get; }

        public Entrants[] Entrants { get; }

        public OnsetCells<T> Onset { get; }

        public SilentDisease<T> Silent { get; }

        public Diagnoses<T> Diagnoses { get; }

        public GroupLaw[] Laws { get; }
    }
}
