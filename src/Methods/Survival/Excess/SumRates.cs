using System.Buffers;
using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Methods.Survival.Data;

namespace NatHist.Methods.Survival.Excess;

/// <summary>Sums of the population's rates θ_j over subjects, which add from shard to shard.</summary>
/// <param name="AtTimes">Q = Σ θ_j over those at risk, at each time of the grid.</param>
/// <param name="Increments">The rise of Θ = ∫ Q/Y up to each time of the grid from the one before.</param>
/// <param name="Moments">By stretch between edges and then by power, ∫ yᵖ dΘ, where y = (u − its start)/bandwidth.</param>
/// <param name="ExpectedEvents">∫ Q.</param>
[GenerateSerializer, Immutable]
internal sealed record RateSums(double[] AtTimes, double[] Increments, double[] Moments, double ExpectedEvents);

/// <summary>Stretches of time between the ends of kernel windows. Over each, any window's weight is one polynomial.</summary>
[GenerateSerializer, Immutable]
internal sealed record WindowEdges(double[] Edges, double Bandwidth, int Powers)
{
    public static WindowEdges None => new([], 1, 0);
}

/// <summary>Integrates exactly: Q is constant between entries, exits, birthdays and new years, and Y between times of the grid.</summary>
/// <param name="Grid">Rising from 0. It holds every entry, exit and edge.</param>
/// <param name="AtRisk">In the whole study, at each time of the grid.</param>
[GenerateSerializer, Immutable]
internal sealed record SumRates(PopulationRates[] Strata, double[] Grid, long[] AtRisk, WindowEdges Windows)
    : IShardWork<FollowUp, RateSums>
{
    // Rates are summed as whole multiples of this. Whoever leaves then takes away exactly what they brought, so the Q of the
    // last few at risk carries no rounding from the millions before them.
    private const double RateUnit = 1.0 / (1L << 32) / (1L << 32);

    public RateSums Map(FollowUp shard, CancellationToken cancellation)
    {
        using var changes = ChangesOf(shard);
        cancellation.ThrowIfCancellationRequested();
        var atTimes = new double[Grid.Length];
        var increments = new double[Grid.Length];
        var moments = new double[Windows.Edges.Length * Windows.Powers];
        Int128 units = 0;
        double rate = 0, reached = 0, expected = 0;
        for (int point = 0, next = 0, stretch = -1; point < Grid.Length; point++)
        {
            while (stretch + 1 < Windows.Edges.Length && Windows.Edges[stretch + 1] < Grid[point])
            {
                stretch++;
            }

            while (true)
            {
                var isChange = next < changes.Count && changes.Times[next] < Grid[point];
                var end = isChange ? changes.Times[next] : Grid[point];
                if (end > reached && rate > 0)
                {
                    var meanRate = rate / AtRisk[point];
                    expected += rate * (end - reached);
                    increments[point] += meanRate * (end - reached);
                    AddMoments(moments, stretch, new Interval(reached, end), meanRate);
                }

                reached = Math.Max(reached, end);
                if (!isChange)
                {
                    break;
                }

                units += changes.Units[next++];
                rate = (double)units * RateUnit;
            }

            atTimes[point] = rate;
        }

        double[] integrals = [.. moments.Select((moment, i) => moment * Windows.Bandwidth / ((i % Windows.Powers) + 1))];
        return new RateSums(atTimes, increments, integrals, expected);
    }

    public RateSums Merge(RateSums earlier, RateSums later) => new(
        Sum(earlier.AtTimes, later.AtTimes),
        Sum(earlier.Increments, later.Increments),
        Sum(earlier.Moments, later.Moments),
        earlier.ExpectedEvents + later.ExpectedEvents);

    private static double[] Sum(double[] first, double[] second)
    {
        double[] sum = [.. first];
        VectorAlgebra.AddMultiple(sum, 1, second);
        return sum;
    }

    // Each change holds just after its time, as entry < t ≤ exit requires.
    private Changes ChangesOf(FollowUp shard)
    {
        var count = 2 * shard.RowCount;
        for (var row = 0; row < shard.RowCount; row++)
        {
            for (var line = shard.LifeLineOf(row, Strata); line.Advance(shard.Exits[row]);)
            {
                count++;
            }
        }

        var all = new Changes(count);
        for (var row = 0; row < shard.RowCount; row++)
        {
            var line = shard.LifeLineOf(row, Strata);
            Int128 Units() => (Int128)(line.Rate / RateUnit) * shard.CountOf(row);

            var held = Units();
            all.Add(shard.Entries?[row] ?? -1, held);
            while (line.Advance(shard.Exits[row]))
            {
                var now = Units();
                all.Add(line.Time, now - held);
                held = now;
            }

            all.Add(shard.Exits[row], -held);
        }

        Array.Sort(all.Times, all.Units, 0, all.Count);
        return all;
    }

    private void AddMoments(double[] moments, int stretch, Interval piece, double meanRate)
    {
        if (stretch < 0)
        {
            return;
        }

        // ∫ (p + 1)·yᵖ dy. The factors that all pieces share are put right at the end.
        var scale = 1 / Windows.Bandwidth;
        var (from, to) = ((piece.Lower - Windows.Edges[stretch]) * scale, (piece.Upper - Windows.Edges[stretch]) * scale);
        var (lower, upper) = (from, to);
        foreach (ref var moment in moments.AsSpan(stretch * Windows.Powers, Windows.Powers))
        {
            moment += meanRate * (upper - lower);
            lower *= from;
            upper *= to;
        }
    }

    /// <summary>A shard has millions, so one shard's arrays serve the next.</summary>
    private sealed class Changes(int room) : IDisposable
    {
        public double[] Times { get; } = ArrayPool<double>.Shared.Rent(room);

        public Int128[] Units { get; } = ArrayPool<Int128>.Shared.Rent(room);

        public int Count { get; private set; }

        public void Add(double time, Int128 units)
        {
            Times[Count] = time;
            Units[Count++] = units;
        }

        public void Dispose()
        {
            ArrayPool<double>.Shared.Return(Times);
            ArrayPool<Int128>.Shared.Return(Units);
        }
    }
}
