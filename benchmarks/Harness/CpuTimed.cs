namespace NatHist.Benchmarks.Harness;

/// <summary>What some work in this process gave, and the CPU seconds that it took.</summary>
internal sealed record CpuTimed<T>(T Result, double Seconds);

internal static class CpuTimed
{
    /// <summary>The run with the median time. Of three or more, that is not the first, which also compiles the code.</summary>
    public static async Task<CpuTimed<T>> MedianOf<T>(int runs, Func<Task<T>> work)
    {
        var seconds = new List<double>();
        T result = default!;
        while (seconds.Count < runs)
        {
            result = default!;
            GC.Collect();
            var before = Environment.CpuUsage.TotalTime;
            result = await work();
            seconds.Add((Environment.CpuUsage.TotalTime - before).TotalSeconds);
        }

        return new CpuTimed<T>(result, seconds.Order().ElementAt(runs / 2));
    }
}
