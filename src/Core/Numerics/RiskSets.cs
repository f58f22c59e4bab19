namespace NatHist.Core.Numerics;

/// <summary>The entries, events and censorings at each distinct time. One is at risk when entry &lt; t ≤ exit.</summary>
/// <param name="Initial">Subjects with no time of entry, who are at risk from the first.</param>
/// <param name="Times">Rising.</param>
[GenerateSerializer, Immutable]
internal sealed record RiskSets(long Initial, double[] Times, long[] Entries, long[] Events, long[] Censored)
{
    /// <param name="exits">Finite, and not negative.</param>
    /// <param name="entries">Each before its exit; null if there is no late entry. One before 0 precedes every exit, and is none.</param>
    /// <param name="counts">The subjects that each row stands for, above 0; null for one each.</param>
    public static RiskSets Of(double[] exits, bool[] events, double[]? entries = null, long[]? counts = null)
    {
        var leaving = new SortedTimes(exits, events, counts);
        int[] late = [.. Enumerable.Range(0, entries?.Length ?? 0).Where(row => entries![row] >= 0)];
        var lateCounts = counts is null ? null : Array.ConvertAll(late, row => counts[row]);
        var entering = new SortedTimes(Array.ConvertAll(late, row => entries![row]), null, lateCounts);
        var initial = (counts?.Sum() ?? exits.Length) - (lateCounts?.Sum() ?? late.Length);
        var sets = WithRoom(initial, leaving.CountDistinct() + entering.CountDistinct());
        var length = 0;
        for (int exit = 0, entry = 0; exit < leaving.Length; length++)
        {
            var time = sets.Times[length] = double.MinNative(leaving.TimeAt(exit), entering.TimeAt(entry));
            for (; entering.TimeAt(entry) == time; entry++)
            {
                sets.Entries[length] += entering.CountAt(entry);
            }

            // A product, since a branch on the event would be guessed wrong half the time.
            for (; leaving.TimeAt(exit) == time; exit++)
            {
                sets.Events[length] += leaving.CountAt(exit) * leaving.FlagAt(exit);
                sets.Censored[length] += leaving.CountAt(exit) * (1 - leaving.FlagAt(exit));
            }
        }

        return sets.First(length);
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

    /// <summary>Rows in order of time. A key is the bits of a time, whose unused sign makes room for a flag at the low end.</summary>
    private readonly struct SortedTimes
    {
        private readonly ulong[] _keys;
        private readonly long[]? _counts;

        public SortedTimes(double[] times, bool[]? flags, long[]? counts)
        {
            _keys = new ulong[times.Length];
            for (var row = 0; row < times.Length; row++)
            {
                ArgumentOutOfRangeException.ThrowIfLessThan(times[row], 0);
                _keys[row] = (BitConverter.DoubleToUInt64Bits(times[row]) << 1) | (flags is not null && flags[row] ? 1UL : 0);
            }

            if (counts is null)
            {
                RadixSort.Sort(_keys, GC.AllocateUninitializedArray<ulong>(times.Length));
            }
            else
            {
                _counts = [.. counts];
                Array.Sort(_keys, _counts);
            }
        }

        public int Length => _keys.Length;

        /// <summary>Infinite past the end.</summary>
        public double TimeAt(int index) => index < Length ? BitConverter.UInt64BitsToDouble(_keys[index] >> 1) : double.PositiveInfinity;

        public long FlagAt(int index) => (long)(_keys[index] & 1);

        public long CountAt(int index) => _counts?[index] ?? 1;

        public int CountDistinct()
        {
            var count = 0;
            for (var index = 0; index < Length; index++)
            {
                count += TimeAt(index) == TimeAt(index + 1) ? 0 : 1;
            }

            return count;
        }
    }
}
