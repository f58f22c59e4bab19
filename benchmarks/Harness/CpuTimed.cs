namespace NatHist.Benchmarks.Harness;

/// <summary>What some work in this process gave, and the CPU seconds that it took.</summary>
internal sealed record CpuTimed<T>(T Result, double Seconds);

internal static class CpuTimed
{
    /// <summary>The last result, and the median time. Of three or more, that is not the first, which also compiles the code.</summary>
    public static async Task<CpuTimed<T>> MedianOf<T>(int runs, Func<Task<T>> work)
    {
        var seconds = new List<double>();
        while (true)
        {
            GC.Collect();
            var before = Environment.CpuUsage.TotalTime;
            var result = await work();
            seconds.Add((Environment.CpuUsage.TotalTime - before).TotalSeconds);
            if (seconds.Count == runs)
            {
                return new CpuTimed<T>(result, seconds.Order().ElementAt(runs / 2));
            }
        }
    }
}
