using System.Runtime.InteropServices;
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
        var (times, changes) = ChangesOf(shard);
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
                var isChange = next < times.Count && times[next] < Grid[point];
                var end = isChange ? times[next] : Grid[point];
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

                units += changes[next++];
                rate = (double)units * RateUnit;
            }

            atTimes[point] = rate;
        }

        return new RateSums(atTimes, increments, moments, expected);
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
        var all = new Changes([], []);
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

        CollectionsMarshal.AsSpan(all.Times).Sort(CollectionsMarshal.AsSpan(all.Units));
        return all;
    }

    private void AddMoments(double[] moments, int stretch, Interval piece, double meanRate)
    {
        if (stretch < 0)
        {
            return;
        }

        var from = (piece.Lower - Windows.Edges[stretch]) / Windows.Bandwidth;
        var to = (piece.Upper - Windows.Edges[stretch]) / Windows.Bandwidth;
        var (lower, upper) = (from, to);
        for (var power = 0; power < Windows.Powers; power++, lower *= from, upper *= to)
        {
            moments[(stretch * Windows.Powers) + power] += meanRate * Windows.Bandwidth * (upper - lower) / (power + 1);
        }
    }

    private sealed record Changes(List<double> Times, List<Int128> Units)
    {
        public void Add(double time, Int128 units)
        {
            Times.Add(time);
            Units.Add(units);
        }
    }
}
