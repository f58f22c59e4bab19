using System.Numerics;
using System.Runtime.CompilerServices;
using NatHist.Core.Numerics;
using NatHist.Methods.Effects.Models;

namespace NatHist.Methods.Effects.Cox;

/// <summary>Sums of r = e^η, of r·x and of r·x·xᵀ over a risk set.</summary>
[GenerateSerializer, Immutable]
internal sealed record RiskTotals(double Risk, double[] First, double[][] Second)
{
    public static RiskTotals None(int terms) => new(0, new double[terms], Columns.Zeros(terms, terms));

    public RiskTotals Plus(RiskTotals other) => new(Risk + other.Risk, Sum(First, other.First), [.. Second.Zip(other.Second, Sum)]);

    private static double[] Sum(double[] first, double[] second)
    {
        double[] sum = [.. first];
        VectorAlgebra.AddMultiple(sum, 1, second);
        return sum;
    }
}

/// <summary>The risk sets of one shard at one point, by event time.</summary>
/// <remarks>
/// With d events at a time, the l-th has the denominator Dₗ = S − fₗE, where S sums r over the risk set and E over the events.
/// fₗ is l/d by Efron's rule, and 0 by Breslow's.
/// </remarks>
internal sealed class RiskSums
{
    // Within this range of the linear predictor, squares of the denominators stay finite.
    private const double LargestLinear = 300;

    private readonly CoxRows _rows;

    // The changes that bring a tied event. E counts for those alone.
    private readonly List<int> _tied = [];

    /// <param name="later">S as the later shards leave it.</param>
    /// <param name="workspace">It holds the sums, which last as long as it does.</param>
    public RiskSums(CoxRows rows, double[] point, double later, Workspace workspace)
    {
        _rows = rows;
        Changes = workspace.Zeros(rows.Slots.Length);
        EventRisks = workspace.Zeros(rows.Slots.Length);
        AtRisk = workspace.Zeros(rows.RowCount);
        Failing = workspace.Zeros(rows.RowCount);
        EventCounts = workspace.Zeros(rows.RowCount);

        Columns.Combine(rows.Predictors, point, Changes);
        EventsLinear = VectorAlgebra.Dot(rows.Events, Changes);
        var largest = Exponentiate(Changes);
        VectorAlgebra.Multiply(Changes, rows.Events, EventRisks);
        VectorAlgebra.Multiply(Changes, rows.Weights, Changes);
        IsInRange = Accumulate(later) > Math.Exp(-LargestLinear) && largest < LargestLinear;
    }

    /// <summary>The sum of η over all events.</summary>
    public double EventsLinear { get; }

    /// <summary>What each change adds to S.</summary>
    public ArraySegment<double> Changes { get; }

    /// <summary>What each change adds to E.</summary>
    public ArraySegment<double> EventRisks { get; }

    /// <summary>S at each time.</summary>
    public ArraySegment<double> AtRisk { get; }

    /// <summary>E at each time with a tie, and otherwise 0.</summary>
    public ArraySegment<double> Failing { get; }

    /// <summary>d at each time.</summary>
    public ArraySegment<double> EventCounts { get; }

    /// <summary>False where the sums overflow, or vanish.</summary>
    public bool IsInRange { get; }

    /// <summary>Replaces each η by e^η, and returns the largest η.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Exponentiate(Span<double> linear)
    {
        var largest = VectorMath.All(double.NegativeInfinity);
        var at = 0;
        for (; at + Vector<double>.Count <= linear.Length; at += Vector<double>.Count)
        {
            var values = new Vector<double>(linear[at..]);
            largest = Vector.MaxNative(largest, values);
            VectorMath.Exp(values).CopyTo(linear[at..]);
        }

        for (; at < linear.Length; at++)
        {
            largest = Vector.MaxNative(largest, VectorMath.All(linear[at]));
            linear[at] = VectorMath.Exp(VectorMath.All(linear[at]))[0];
        }

        var lanes = new double[Vector<double>.Count];
        largest.CopyTo(lanes);
        return lanes.Max();
    }

    /// <summary>Writes S₁ and E₁ of each time: the sums of r·x, for one column x, over the risk set and over the events.</summary>
    /// <param name="later">S₁ as the later shards leave it.</param>
    /// <param name="failing">All 0 to begin with.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FirstMoments(ReadOnlySpan<double> column, double later, Span<double> atRisk, Span<double> failing)
    {
        ReadOnlySpan<double> changes = Changes, eventRisks = EventRisks;
        var slots = _rows.Slots;
        if (_rows.Ends is { } ends)
        {
            using var workspace = new Workspace();
            var products = workspace.Zeros(slots.Length);
            VectorAlgebra.Multiply(changes, column, products);
            new SpanSums(slots, ends).OverRows(products, atRisk);
        }
        else
        {
            for (var change = 0; change < slots.Length; change++)
            {
                atRisk[slots[change]] = later += changes[change] * column[change];
            }
        }

        foreach (var change in _tied)
        {
            failing[slots[change]] += eventRisks[change] * column[change];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Denominators At(int slot, Ties ties)
    {
        var events = EventCounts[slot];
        if (events > 1 && ties == Ties.Efron)
        {
            return Denominators.ByEfron(events, AtRisk[slot], Failing[slot]);
        }

        var inverse = 1 / AtRisk[slot];
        return new Denominators(events * Math.Log(AtRisk[slot]), events * inverse, 0, events * inverse * inverse, 0, 0);
    }

    // It fills S, E and d, and returns the least S.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Accumulate(double running)
    {
        Span<double> changes = Changes, eventRisks = EventRisks, atRisk = AtRisk, failing = Failing, counts = EventCounts;
        var (slots, events) = (_rows.Slots, _rows.Events);
        var eventsSoFar = 0.0;
        for (var change = 0; change < slots.Length; change++)
        {
            atRisk[slots[change]] = running += changes[change];
            counts[slots[change]] = eventsSoFar += events[change];
        }

        if (_rows.Ends is { } ends)
        {
            new SpanSums(slots, ends).OverRows(changes, atRisk);
        }

        var least = double.PositiveInfinity;
        for (var slot = counts.Length - 1; slot >= 0; slot--)
        {
            counts[slot] -= slot > 0 ? counts[slot - 1] : 0;
            least = double.MinNative(least, atRisk[slot]);
        }

        for (var change = 0; change < slots.Length; change++)
        {
            if (counts[slots[change]] > 1 && events[change] > 0)
            {
                _tied.Add(change);
                failing[slots[change]] += eventRisks[change];
            }
        }

        return least;
    }
}
