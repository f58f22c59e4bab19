using System.Runtime.CompilerServices;
using NatHist.Core.Compute;
using NatHist.Methods.Effects.Models;

namespace NatHist.Methods.Effects.Cox;

/// <summary>The changes to the risk set as time runs backwards. A shard is a range of event times, so it never splits a tie.</summary>
/// <param name="Weights">The subjects that a change brings in; negative where it takes them out again, at their entry.</param>
/// <param name="Events">Those of them who have the event.</param>
/// <param name="Slots">The position among <paramref name="Times"/> from which a change holds. They never fall.</param>
/// <param name="Times">Latest first. Each has an event.</param>
/// <param name="FirstSlot">Of a shard: the position of its first time among all.</param>
[GenerateSerializer, Immutable]
internal sealed record CoxRows(
    double[][] Predictors, double[] Weights, double[] Events, int[] Slots, double[] Times, int FirstSlot, int ShardSize)
    : IShardable<CoxRows>
{
    // The arrays of a shard this small stay in the cache. Each pass sends sums for every shard, so their number is limited.
    private const int ChangesInShard = 4_000;
    private const int MostShards = 128;

    /// <summary>If given, the slot at which each change ends. None is then negative, and there is one shard.</summary>
    [Id(0)]
    public int[]? Ends { get; init; }

    public int RowCount => Times.Length;

    /// <summary>Subjects who are at risk at no event time say nothing, and are left out.</summary>
    /// <param name="withEnds">Late entries become <see cref="Ends"/>, which are slower than negative changes, but lose no digits.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static CoxRows Of(Response response, double[][] predictors, double[] counts, bool withEnds = false)
    {
        var spans = WithEventsOnly(response.Spans!, response.Values);
        var slotCount = spans.Times.Length;
        var places = FirstPlaces(spans);
        var count = places[slotCount];
        int[] subjects = new int[count], slots = new int[count];
        double[] weights = new double[count], events = new double[count];
        void Place(int row, int slot, double weight, double died)
        {
            var place = places[slot]++;
            (subjects[place], slots[place], weights[place], events[place]) = (row, slot, weight, died);
        }

        for (var row = 0; row < counts.Length; row++)
        {
            if (spans.IsEverAtRisk(row))
            {
                Place(row, spans.Joins[row], counts[row], counts[row] * response.Values[row]);
                if (spans.Leaves?[row] < slotCount)
                {
                    Place(row, spans.Leaves[row], -counts[row], died: 0);
                }
            }
        }

        if (withEnds)
        {
            int[] joins = [.. Enumerable.Range(0, count).Where(change => weights[change] > 0)];
            (subjects, weights, events, slots) = (subjects.Take(joins), weights.Take(joins), events.Take(joins), slots.Take(joins));
        }

        var shards = withEnds ? 1 : Math.Min((count / ChangesInShard) + 1, MostShards);
        return new CoxRows(predictors.Take(subjects), weights, events, slots, spans.Times, FirstSlot: 0, (slotCount / shards) + 1)
        {
            Ends = withEnds ? spans.Leaves?.Take(subjects) : null,
        };
    }

    public CoxRows Slice(IndexRange rows)
    {
        if (Ends is not null)
        {
            return this;
        }

        var changes = FirstChangeAt(rows.Start)..FirstChangeAt(rows.End);
        return new CoxRows(
            Array.ConvertAll(Predictors, column => column[changes]),
            Weights[changes],
            Events[changes],
            Array.ConvertAll(Slots[changes], slot => slot - rows.Start),
            Times[rows.Start..rows.End],
            rows.Start,
            ShardSize);
    }

    // A resample lacks the events of some times.
    private static RiskSpans WithEventsOnly(RiskSpans spans, double[] events)
    {
        var hasEvent = new bool[spans.Times.Length];
        for (var row = 0; row < events.Length; row++)
        {
            if (events[row] > 0)
            {
                hasEvent[spans.Joins[row]] = true;
            }
        }

        if (!hasEvent.AsSpan().Contains(false))
        {
            return spans;
        }

        var renumbered = new int[hasEvent.Length + 1];
        for (var slot = 0; slot < hasEvent.Length; slot++)
        {
            renumbered[slot + 1] = renumbered[slot] + (hasEvent[slot] ? 1 : 0);
        }

        var leaves = spans.Leaves is null ? null : renumbered.Take(spans.Leaves);
        return new RiskSpans([.. spans.Times.Where((_, slot) => hasEvent[slot])], renumbered.Take(spans.Joins), leaves);
    }

    // Where each slot begins, for a counting sort, and last the number of changes.
    private static int[] FirstPlaces(RiskSpans spans)
    {
        var slotCount = spans.Times.Length;
        var places = new int[slotCount + 1];
        for (var row = 0; row < spans.Joins.Length; row++)
        {
            if (spans.IsEverAtRisk(row))
            {
                places[spans.Joins[row] + 1]++;
                if (spans.Leaves?[row] < slotCount)
                {
                    places[spans.Leaves[row] + 1]++;
                }
            }
        }

        for (var slot = 0; slot < slotCount; slot++)
        {
            places[slot + 1] += places[slot];
        }

        return places;
    }

    private int FirstChangeAt(int slot) => slot < RowCount ? Array.IndexOf(Slots, slot) : Slots.Length;
}
