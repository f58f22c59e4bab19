using System.Runtime.CompilerServices;
using NatHist.Methods.History.Data;

namespace NatHist.Methods.History.Law;

/// <summary>A design summed onto ever finer lattices. Each is made when first needed, and shared by all who use that design.</summary>
internal sealed class DesignSums
{
    // The onset's density is taken as linear within a cell, which needs this many cells to a standard deviation.
    private const double CellsPerOnsetSd = 5;

    private const double FinestStep = 1.0 / 16;

    // Keeps the tables of one worker within about 100 MB.
    private const long MostPairs = 2_000_000;

    // The errors of the widest step stay well within the sampling error of a group of up to this many women.
    private const int LargestOnWidestStep = 5_000_000;

    // Entry ages are lumpy if their distribution function is further than this from a line within some cell.
    private const double MostUnevenness = 0.01;

    private static readonly ConditionalWeakTable<StudyDesign, DesignSums> Made = [];

    private readonly Lazy<Entrants[]>[] _entrants;

    private DesignSums(StudyDesign design)
    {
        List<AgeLattice> lattices = [new(design, 0)];
        while (lattices[^1].Step > 1.5 * FinestStep && 4 * lattices[^1].Pairs <= MostPairs)
        {
            lattices.Add(new AgeLattice(design, lattices.Count));
        }

        var isLumpy = design.Groups.Any(group => IsLumpy(group, lattices[0]));
        var tooWide = isLumpy ? 3 : design.Groups.Max(group => group.Size) > LargestOnWidestStep ? 1 : 0;
        Lattices = [.. lattices.Skip(Math.Min(tooWide, lattices.Count - 1))];
        _entrants = Array.ConvertAll(Lattices, lattice => new Lazy<Entrants[]>(() => SumOnto(lattice, design)));
    }

    /// <summary>From the widest step that suits the design to the finest.</summary>
    public AgeLattice[] Lattices { get; }

    /// <summary>False if invitations are so frequent, over so many years, that even the widest lattice is too large.</summary>
    public bool FitsInMemory => Lattices[0].Pairs <= MostPairs;

    /// <summary>The narrowest onset whose density the finest lattice can still integrate.</summary>
    public double NarrowestOnsetSd => Lattices[^1].Step;

    public static DesignSums Of(StudyDesign design) => Made.GetValue(design, key => new DesignSums(key));

    /// <summary>Whether some lattice is fine enough for this onset to have the usual accuracy.</summary>
    public bool Resolves(double onsetSd) => onsetSd >= CellsPerOnsetSd * Lattices[^1].Step;

    /// <summary>The position in <see cref="Lattices"/> of the widest that resolves the model, or else of the finest.</summary>
    /// <param name="cuts">Of a piecewise sojourn, each of whose bands must span some cells.</param>
    public int LevelFor(double onsetSd, double[] cuts)
    {
        var narrowest = onsetSd;
        for (var band = 1; band < cuts.Length; band++)
        {
            narrowest = Math.Min(narrowest, cuts[band] - cuts[band - 1]);
        }

        var level = 0;
        while (level < Lattices.Length - 1 && narrowest < CellsPerOnsetSd * Lattices[level].Step)
        {
            level++;
        }

        return level;
    }

    /// <summary>One for each group.</summary>
    public Entrants[] EntrantsAt(int level) => _entrants[level].Value;

    private static Entrants[] SumOnto(AgeLattice lattice, StudyDesign design)
    {
        var groups = design.Groups;
        var entrants = new Entrants[groups.Length];
        for (var index = 0; index < groups.Length; index++)
        {
            var group = groups[index];
            var twin = Array.FindIndex(groups, other => other.EntryAge == group.EntryAge && other.FollowUp == group.FollowUp);
            entrants[index] = twin < index ? entrants[twin] : new Entrants(lattice, group, design.Screening);
        }

        return entrants;
    }

    // Women who enter, or are invited, all at once put teeth into the ages at symptoms, which only a fine step can follow.
    private static bool IsLumpy(GroupDesign group, AgeLattice lattice)
    {
        const double MostEarly = 0.25;
        var entry = group.EntryAge;
        double Unevenness(double age)
        {
            var node = Math.Floor(lattice.PositionOf(age) + 0.5);
            var start = lattice.AgeAt((int)node) - (lattice.Step / 2);
            var line = double.Lerp(entry.ShareUpTo(start), entry.ShareUpTo(start + lattice.Step), (age - start) / lattice.Step);
            return Math.Max(entry.ShareUpTo(age) - line, line - entry.ShareUpTo(Math.BitDecrement(age)));
        }

        return entry.ShareUpTo(lattice.AgeAt(lattice.FirstInvitation)) > MostEarly || entry.Values.Max(Unevenness) > MostUnevenness;
    }
}
