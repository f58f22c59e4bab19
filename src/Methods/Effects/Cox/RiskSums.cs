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

    private static double[] Sum(double[] first, double[] second) => [.. first.Zip(second, (x, y) => x + y)];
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

    /// <param name="later">The risk set that the later shards leave.</param>
    public RiskSums(CoxRows rows, double[] point, RiskTotals later)
    {
        _rows = rows;
        Linear = new LinearFit(0, point).SlopeTerms(rows.Predictors, rows.Slots.Length);
        var risks = Risks(Linear);
        Changes = risks.Times(rows.Weights);
        EventRisks = risks.Times(rows.Events);
        AtRisk = Running(Changes, later.Risk);
        EventCounts = BySlot(rows.Events);
        Failing = BySlot(EventRisks);
    }

    public double[] Linear { get; }

    /// <summary>What each change adds to S.</summary>
    public double[] Changes { get; }

    /// <summary>What each change adds to E.</summary>
    public double[] EventRisks { get; }

    /// <summary>S at each time.</summary>
    public double[] AtRisk { get; }

    /// <summary>E at each time.</summary>
    public double[] Failing { get; }

    /// <summary>d at each time.</summary>
    public double[] EventCounts { get; }

    /// <summary>False where the sums overflow, or vanish.</summary>
    public bool IsInRange => Linear.Max() < LargestLinear && AtRisk.Min() > Math.Exp(-LargestLinear);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Risks(double[] linear)
    {
        var risks = new double[linear.Length];
        var at = 0;
        for (; at + Vector<double>.Count <= risks.Length; at += Vector<double>.Count)
        {
            VectorMath.Exp(new Vector<double>(linear, at)).CopyTo(risks, at);
        }

        for (; at < risks.Length; at++)
        {
            risks[at] = VectorMath.Exp(VectorMath.All(linear[at]))[0];
        }

        return risks;
    }

    /// <summary>The sum of the values of all changes up to each time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Running(double[] values, double start)
    {
        var slots = _rows.Slots;
        var sums = new double[_rows.RowCount];
        for (var change = 0; change < values.Length; change++)
        {
            sums[slots[change]] = start += values[change];
        }

        return sums;
    }

    /// <summary>The sum of the values of each time's own changes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] BySlot(double[] values)
    {
        var slots = _rows.Slots;
        var sums = new double[_rows.RowCount];
        for (var change = 0; change < values.Length; change++)
        {
            sums[slots[change]] += values[change];
        }

        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Denominators At(int slot, Ties ties)
    {
        var events = EventCounts[slot];
        if (events > 1 && ties == Ties.Efron)
        {
            return ByEfron(slot);
        }

        var inverse = 1 / AtRisk[slot];
        return new Denominators(events * Math.Log(AtRisk[slot]), events * inverse, 0, events * inverse * inverse, 0, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Denominators ByEfron(int slot)
    {
        var sums = default(Denominators);
        for (var earlier = 0; earlier < EventCounts[slot]; earlier++)
        {
            var share = earlier / EventCounts[slot];
            var denominator = AtRisk[slot] - (share * Failing[slot]);
            var inverse = 1 / denominator;
            var shared = share * inverse;
            sums = new Denominators(
                sums.Log + Math.Log(denominator),
                sums.Inverse + inverse,
                sums.Shared + shared,
                sums.InverseSquared + (inverse * inverse),
                sums.InverseTimesShared + (inverse * shared),
                sums.SharedSquared + (shared * shared));
        }

        return sums;
    }
}

/// <summary>Sums over the events of one time: of ln D, 1/D and f/D, and of the products of the last two.</summary>
internal readonly record struct Denominators(
    double Log, double Inverse, double Shared, double InverseSquared, double InverseTimesShared, double SharedSquared);
