using NatHist.Methods.History.Data;

namespace NatHist.Methods.History.Law;

/// <summary>One group's design summed onto a lattice: all that its law needs which does not depend on the disease.</summary>
/// <remarks>
/// A woman counts at the node nearest her entry. Early entrants, who enter by the first age of screening, all have the same
/// invitations. Each of the others, the late entrants, is invited at entry and at whole intervals after it.
/// </remarks>
internal sealed class Entrants
{
    // Parts the two sides of an age that many women share.
    private const double Hair = 1e-9;

    // Equally likely values that stand for a law within one cell.
    private const int PointsPerCell = 32;

    // Invitations count as bunched above this share of early entrants, or this share of the group entering in a year.
    private const double MostEarly = 0.05;
    private const double MostInYear = 0.25;

    private readonly AgeLattice _lattice;
    private readonly QuantileFunction _entryAge;
    private readonly Screening _screening;
    private readonly QuantileFunction?[] _invitationAges;

    public Entrants(AgeLattice lattice, GroupDesign group, Screening screening)
    {
        _lattice = lattice;
        _entryAge = group.EntryAge;
        _screening = screening;
        _invitationAges = new QuantileFunction?[lattice.Length];
        EarlyShare = _entryAge.ShareUpTo(screening.FirstAge);

        double Followed(double years) => 1 - group.FollowUp.ShareUpTo(years);
        var rounds = Enumerable.Range(0, (lattice.Lags / lattice.StepsPerInterval) + 1).ToList();
        FollowedToRound = [.. rounds.Select(round => (float)Followed((round * screening.Interval) - Screening.Grace))];
        FollowedInCell = [.. Enumerable.Range(0, lattice.Lags).Select(lag => (float)Mean(x => Followed((lag + x) * lattice.Step)))];

        Early = ByNode(node => EarlyUpTo(EndOf(node)) - EarlyUpTo(EndOf(node - 1)));
        Late = ByNode(node => LateUpTo(EndOf(node)) - LateUpTo(EndOf(node - 1)));
        EarlyInvited = ByNode(node => IsEarlyInvitation(node) ? 1 : 0);
        LateInvited = ByNode(ShareInvited);
        IsBunched = EarlyShare > MostEarly || Late.Max() > MostInYear * lattice.Step;

        var earlyNodes = (Math.Clamp(lattice.FirstInvitation - lattice.FirstNode + 1, 0, lattice.Nodes) + 3) / 4 * 4;
        float EarlyFollowedTo(int invitation, int node)
        {
            var before = EarlyUpTo(EndOf(node - 1));
            var age = lattice.AgeAt(invitation) - Screening.Grace;
            return Early[node] == 0 ? 0 : Early[node] * (float)Mean(x => Followed(age - _entryAge.At(Within(before + (x * Early[node])))));
        }

        EarlyFollowedToRound =
        [
            .. from round in rounds
               let invitation = lattice.FirstInvitation + (round * lattice.StepsPerInterval)
               where EarlyShare > 0 && invitation < lattice.FirstNode + lattice.Nodes && IsEarlyInvitation(invitation)
               select Enumerable.Range(lattice.FirstNode, earlyNodes).Select(node => EarlyFollowedTo(invitation, node)).ToArray(),
        ];
    }

    public double EarlyShare { get; }

    /// <summary>Whether many women are invited at the same ages, or nearly so.</summary>
    public bool IsBunched { get; }

    /// <summary>By node, the share of the group who enter there early.</summary>
    public float[] Early { get; }

    /// <summary>By node, the share of the group who enter there late.</summary>
    public float[] Late { get; }

    /// <summary>By node, 1 where early entrants are invited.</summary>
    public float[] EarlyInvited { get; }

    /// <summary>By node, the share of the late entrants due there who are not yet past the last age.</summary>
    public float[] LateInvited { get; }

    /// <summary>The chance that follow-up lasts for 0, 1, 2 and more intervals.</summary>
    public float[] FollowedToRound { get; }

    /// <summary>The mean chance that follow-up lasts, over the first, second and later cells after entry.</summary>
    public float[] FollowedInCell { get; }

    /// <summary>For each invitation, the early entrants still followed, by node from the youngest entry, in fours.</summary>
    public float[][] EarlyFollowedToRound { get; }

    /// <summary>The law of the exact ages of the late entrants' invitations that count at a node.</summary>
    public QuantileFunction InvitationAges(int node) => _invitationAges[node] ??= FindInvitationAges(node);

    private static double Mean(Func<double, double> onUnitInterval) =>
        Enumerable.Range(0, PointsPerCell).Average(point => onUnitInterval((point + 0.5) / PointsPerCell));

    private static double Within(double probability) => Math.Clamp(probability, Hair, 1 - Hair);

    private float[] ByNode(Func<int, double> value) =>
        [.. Enumerable.Range(0, _lattice.Length).Select(node => node >= _lattice.FirstNode ? (float)value(node) : 0)];

    private double EndOf(int node) => _lattice.AgeAt(node) + (_lattice.Step / 2);

    private double EarlyUpTo(double age) => Math.Min(_entryAge.ShareUpTo(age + Hair), EarlyShare);

    private double LateUpTo(double age) => Math.Max(_entryAge.ShareUpTo(age + Hair) - EarlyShare, 0);

    private bool IsEarlyInvitation(int node) =>
        node >= _lattice.FirstInvitation && (node - _lattice.FirstInvitation) % _lattice.StepsPerInterval == 0
        && _lattice.AgeAt(node) <= _screening.LastAge + Screening.Grace;

    // The invitations that a woman can expect as a late entrant by this age, were there no last age.
    private double DueUpTo(double age)
    {
        var due = 0.0;
        for (var round = 0; round < FollowedToRound.Length; round++)
        {
            due += FollowedToRound[round] * LateUpTo(age - (round * _screening.Interval));
        }

        return due;
    }

    private double ShareInvited(int node)
    {
        var last = _screening.LastAge + Screening.Grace;
        if (last >= EndOf(node) || last <= EndOf(node - 1))
        {
            return last >= EndOf(node) ? 1 : 0;
        }

        var before = DueUpTo(EndOf(node - 1));
        var due = DueUpTo(EndOf(node)) - before;
        return due > 0 ? (DueUpTo(last) - before) / due : 0;
    }

    private QuantileFunction FindInvitationAges(int node)
    {
        var start = EndOf(node - 1);
        var end = Math.Max(start, Math.Min(EndOf(node), _screening.LastAge + Screening.Grace));
        var knots = from round in Enumerable.Range(0, FollowedToRound.Length)
                    from entry in _entryAge.Values.Append(_screening.FirstAge)
                    select entry + (round * _screening.Interval);
        double[] ages = [.. knots.Where(age => age > start && age < end).Append(end).Distinct().Order()];
        var before = DueUpTo(start);
        var due = DueUpTo(end) - before;
        if (!(due > 0))
        {
            return new QuantileFunction([0, 1], [start, end]);
        }

        // Each knot is entered twice, for just below it and for itself, since entry ages may be tied.
        List<double> shares = [0];
        foreach (var age in ages.SelectMany(age => new[] { age - (2 * Hair), age }))
        {
            shares.Add(Math.Clamp((DueUpTo(age) - before) / due, shares[^1], 1));
        }

        return new QuantileFunction([.. shares], [start, .. ages.SelectMany(age => new[] { age, age })]);
    }
}
