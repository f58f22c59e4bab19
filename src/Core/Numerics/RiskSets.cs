using System.Runtime.CompilerServices;

namespace NatHist.Core.Numerics;

/// <summary>The entries, events and censorings at each distinct time. One is at risk when entry &lt; t ≤ exit.</summary>
/// <param name="Initial">Subjects with no time of entry, who are at risk from the first.</param>
/// <param name="Times">Rising.</param>
[GenerateSerializer, Immutable]
internal sealed record RiskSets(long Initial, double[] Times, long[] Entries, long[] Events, long[] Censored)
{
    /// <param name="exits">Finite.</param>
    /// <param name="entries">Each before its exit; null if there is no late entry.</param>
    /// <param name="counts">The subjects that each row stands for, above 0; null for one each.</param>
    public static RiskSets Of(double[] exits, bool[] events, double[]? entries = null, long[]? counts = null)
    {
        var eventRows = events.AsSpan().Count(true);
        var entering = new SortedTimes(entries?.Length ?? 0, counts is not null);
        var failing = new SortedTimes(eventRows, counts is not null);
        var leaving = new SortedTimes(exits.Length - eventRows, counts is not null);
        for (var row = 0; row < exits.Length; row++)
        {
            var count = counts?[row] ?? 1;
            (events[row] ? failing : leaving).Add(exits[row], count);
            if (entries is not null)
            {
                entering.Add(entries[row], count);
            }
        }

        entering.Sort();
        failing.Sort();
        leaving.Sort();
        double Next() => double.MinNative(entering.Next, double.MinNative(failing.Next, leaving.Next));

        // The distinct times are counted first, since to cut the arrays to length afterwards would cost more.
        var length = 0;
        for (var time = Next(); double.IsFinite(time); time = Next(), length++)
        {
            entering.Take(time);
            failing.Take(time);
            leaving.Take(time);
        }

        entering.Rewind();
        failing.Rewind();
        leaving.Rewind();
        var sets = WithRoom(entries is null ? counts?.Sum() ?? exits.Length : 0, length);
        for (var i = 0; i < length; i++)
        {
            var time = sets.Times[i] = Next();
            sets.Entries[i] = entering.Take(time);
            sets.Events[i] = failing.Take(time);
            sets.Censored[i] = leaving.Take(time);
        }

        return sets;
    }

    /// <summary>The risk sets of all these subjects together. Halves are merged, so that many parts cost little more than few.</summary>
    public static RiskSets Pool(ReadOnlySpan<RiskSets> parts) =>
        parts.Length == 1 ? parts[0] : Merge(Pool(parts[..(parts.Length / 2)]), Pool(parts[(parts.Length / 2)..]));

    /// <summary>The number at risk at each time, which is also the number on the stretch that ends there.</summary>
    public long[] AtRisk()
    {
        var atRisk = new long[Times.Length];
        var present = Initial;
        for (var i = 0; i < atRisk.Length; i++)
        {
            atRisk[i] = present;
            present += Entries[i] - Events[i] - Censored[i];
        }

        return atRisk;
    }

    private static RiskSets WithRoom(long initial, int length) =>
        new(initial, new double[length], new long[length], new long[length], new long[length]);

    private static RiskSets Merge(RiskSets first, RiskSets second)
    {
        var sets = WithRoom(first.Initial + second.Initial, first.Times.Length + second.Times.Length);
        var length = 0;
        for (int i = 0, j = 0; i < first.Times.Length || j < second.Times.Length; length++)
        {
            var time = sets.Times[length] = Math.Min(first.TimeAt(i), second.TimeAt(j));
            if (first.TimeAt(i) == time)
            {
                sets.Add(length, first, i++);
            }

            if (second.TimeAt(j) == time)
            {
                sets.Add(length, second, j++);
            }
        }

        return sets.First(length);
    }

    private double TimeAt(int index) => index < Times.Length ? Times[index] : double.PositiveInfinity;

    private void Add(int index, RiskSets part, int from)
    {
        Entries[index] += part.Entries[from];
        Events[index] += part.Events[from];
        Censored[index] += part.Censored[from];
    }

    private RiskSets First(int length) =>
        length == Times.Length ? this : new(Initial, Times[..length], Entries[..length], Events[..length], Censored[..length]);

    /// <summary>Times that are added, sorted, and then taken from the earliest on.</summary>
    private sealed class SortedTimes(int length, bool isCounted)
    {
        private readonly double[] _times = new double[length];
        private readonly long[]? _counts = isCounted ? new long[length] : null;
        private int _added;
        private int _taken;
        private bool _anyNegative;

        public double Next => _taken < _times.Length ? _times[_taken] : double.PositiveInfinity;

        public void Rewind() => _taken = 0;

        public void Add(double time, long count)
        {
            _counts?[_added] = count;
            _anyNegative |= time < 0;

            // Adding 0 turns -0 into 0.
            _times[_added++] = time + 0.0;
        }

        public void Sort()
        {
            if (_counts is null && !_anyNegative)
            {
                RadixSort.NonNegative(_times);
            }
            else
            {
                Array.Sort(_times, _counts);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public long Take(double time)
        {
            long total = 0;
            for (; Next == time; _taken++)
            {
                total += _counts?[_taken] ?? 1;
            }

            return total;
        }
    }
}
