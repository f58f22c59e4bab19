using System.Runtime.CompilerServices;
using NatHist.Core.Numerics;
using NatHist.Methods.Effects.Models;

namespace NatHist.Methods.Effects.Cox;

/// <summary>When each subject is at risk, as positions among the event times. Resamples reuse it, and sort nothing.</summary>
/// <param name="Times">The distinct event times, latest first.</param>
/// <param name="Joins">The first of the times at which a subject is at risk, which is the latest not after its exit.</param>
/// <param name="Leaves">The first at which it is no longer; null without late entry.</param>
[GenerateSerializer, Immutable]
internal sealed record RiskSpans(double[] Times, int[] Joins, int[]? Leaves)
{
    /// <param name="exits">Not negative.</param>
    public static RiskSpans Of(double[] exits, double[] events, double[]? entries)
    {
        using var workspace = new Workspace();
        var sorted = workspace.Zeros(exits.Length).AsSpan();
        var count = 0;
        for (var row = 0; row < exits.Length; row++)
        {
            // Adding 0 turns -0 into 0.
            sorted[count] = exits[row] + 0.0;
            count += (int)events[row];
        }

        RadixSort.NonNegative(sorted[..count]);
        var distinct = 0;
        foreach (var time in sorted[..count])
        {
            if (distinct == 0 || time > sorted[distinct - 1])
            {
                sorted[distinct++] = time;
            }
        }

        var falling = sorted[..distinct].ToArray();
        Array.Reverse(falling);
        return new RiskSpans(falling, CountLater(falling, exits), entries is null ? null : CountLater(falling, entries));
    }

    public bool IsEverAtRisk(int row) => Joins[row] < (Leaves?[row] ?? Times.Length);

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
