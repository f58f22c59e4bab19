using System.Runtime.CompilerServices;
using NatHist.Methods.Effects.Models;

namespace NatHist.Methods.Effects.Cox;

/// <summary>When each subject is at risk, as positions among the event times. Resamples reuse it, and sort nothing.</summary>
/// <param name="Times">The distinct event times, latest first.</param>
/// <param name="Joins">The first of the times at which a subject is at risk, which is the latest not after its exit.</param>
/// <param name="Leaves">The first at which it is no longer; null without late entry.</param>
[GenerateSerializer, Immutable]
internal sealed record RiskSpans(double[] Times, int[] Joins, int[]? Leaves)
{
    public static RiskSpans Of(double[] exits, double[] events, double[]? entries)
    {
        double[] sorted = [.. exits.Where((_, row) => events[row] > 0)];
        Array.Sort(sorted);
        var times = new List<double>(sorted.Length);
        for (var index = sorted.Length - 1; index >= 0; index--)
        {
            if (times.Count == 0 || sorted[index] < times[^1])
            {
                times.Add(sorted[index]);
            }
        }

        double[] falling = [.. times];
        return new RiskSpans(falling, CountLater(falling, exits), entries is null ? null : CountLater(falling, entries));
    }

    public RiskSpans Take(int[] rows) => new(Times, Joins.Take(rows), Leaves?.Take(rows));

    // Bisection by arithmetic, since a processor cannot guess which half holds the time.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] CountLater(double[] falling, double[] times)
    {
        var counts = new int[times.Length];
        for (var remaining = falling.Length; remaining > 0; remaining /= 2)
        {
            var half = (remaining + 1) / 2;
            for (var row = 0; row < counts.Length; row++)
            {
                counts[row] += half * (falling[counts[row] + half - 1] > times[row] ? 1 : 0);
            }
        }

        return counts;
    }
}
