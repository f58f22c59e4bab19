using NatHist.Core.Vectors;
using NatHist.Methods.History.Data;

namespace NatHist.Methods.History.Law;

/// <summary>
/// Equally spaced ages, the nodes, of which one is the first age of screening and a whole number make an interval. A woman who
/// enters at a node is then invited at nodes. Cell i runs from node i to node i + 1.
/// </summary>
/// <remarks>Numbering starts well before the youngest onset, so that looking back from any node stays within an array.</remarks>
internal sealed class AgeLattice
{
    /// <summary>A normal onset can fall before birth, and its disease can still be silent at entry.</summary>
    public const double YoungestOnset = -60;

    private const double WidestStep = 0.5;

    private readonly double _firstInvitationAge;

    /// <param name="halvings">How many times the widest step is halved.</param>
    public AgeLattice(StudyDesign design, int halvings)
    {
        var screening = design.Screening;
        _firstInvitationAge = screening.FirstAge;
        StepsPerInterval = (int)Math.Ceiling(screening.Interval / WidestStep) << halvings;
        Step = screening.Interval / StepsPerInterval;

        int StepsTo(double age) => (int)Math.Ceiling(((age - screening.FirstAge) / Step) - 0.5);
        var youngestEntry = StepsTo(design.Groups.Min(group => group.EntryAge.Values[0]) - Screening.Grace);
        var oldestEntry = StepsTo(design.Groups.Max(group => group.EntryAge.Values[^1]) + Screening.Grace);
        Lags = (int)Math.Ceiling((design.Groups.Max(group => group.FollowUp.Values[^1]) + Screening.Grace) / Step);
        Nodes = oldestEntry + Lags - youngestEntry + 1;
        Width = WholeVectors(Nodes);
        FirstNode = FirstCell + WholeVectors(youngestEntry - StepsTo(YoungestOnset));
        FirstInvitation = FirstNode - youngestEntry;
        FirstInvitedColumn = Math.Clamp(-youngestEntry, 0, Nodes) / LaneBuffer.MostLanes * LaneBuffer.MostLanes;
        InvitedNodes = (int)Math.Clamp(PositionOf(screening.LastAge + Screening.Grace) + 1.5 - FirstNode, 0, Nodes);
    }

    /// <summary>In years.</summary>
    public double Step { get; }

    public int StepsPerInterval { get; }

    /// <summary>Steps in the longest follow-up.</summary>
    public int Lags { get; }

    /// <summary>Nodes from the youngest entry to the oldest exit.</summary>
    public int Nodes { get; }

    /// <summary><see cref="Nodes"/>, rounded up to whole vectors.</summary>
    public int Width { get; }

    /// <summary>The cell of the youngest onset.</summary>
    public int FirstCell => Width;

    /// <summary>The node of the youngest entry.</summary>
    public int FirstNode { get; }

    /// <summary>The nodes from the youngest entry to the oldest.</summary>
    public int EntryNodes => Nodes - Lags;

    /// <summary>The node of the first age of screening. It may lie outside the study's ages.</summary>
    public int FirstInvitation { get; }

    /// <summary>Counted from the youngest entry, the start of the vector that holds the first invitation of anyone.</summary>
    public int FirstInvitedColumn { get; }

    /// <summary>The nodes from the youngest entry to the last age of screening.</summary>
    public int InvitedNodes { get; }

    /// <summary>One past the last cell that is computed.</summary>
    public int End => FirstNode + Width;

    /// <summary>The length of an array by node or by cell, with room for a last vector.</summary>
    public int Length => End + (2 * LaneBuffer.MostLanes);

    /// <summary>Pairs of an entry and a later age, to which the work for one group is in proportion.</summary>
    public long Pairs => (long)Width * Lags;

    public double AgeAt(int node) => _firstInvitationAge + ((node - FirstInvitation) * Step);

    /// <summary>The number of the node at this age, with a fraction between nodes.</summary>
    public double PositionOf(double age) => FirstInvitation + ((age - _firstInvitationAge) / Step);

    /// <summary>The cell that holds an age, or else the nearest cell that is computed.</summary>
    public int CellOf(double age) => (int)Math.Clamp(Math.Floor(PositionOf(age)), FirstCell, End - 1);

    private static int WholeVectors(int count) => (count + LaneBuffer.MostLanes - 1) / LaneBuffer.MostLanes * LaneBuffer.MostLanes;
}
