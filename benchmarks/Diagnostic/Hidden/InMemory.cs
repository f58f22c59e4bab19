using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Results;
using NatHist.Core.Tables;

namespace NatHist.Benchmarks.Diagnostic.Hidden;

/// <summary>The CPU time of a whole analysis, from its checks to its figures, on one thread and on data in memory.</summary>
/// <param name="Seconds">The median of several runs.</param>
/// <param name="FirstSeconds">That of the first, which also compiles the code.</param>
internal sealed record InMemory(AnalysisResult Result, double Seconds, double FirstSeconds)
{
    private const int Runs = 7;

    public static async Task<InMemory> Time(Analysis analysis, AnalysisOptions options, Table data)
    {
        var seconds = new List<double>();
        AnalysisResult result;
        do
        {
            var before = Environment.CpuUsage.TotalTime;
            result = await analysis.Prepare(options, new AnalysisInput(data, [], [], [])).Run(new InProcessCompute(default));
            seconds.Add((Environment.CpuUsage.TotalTime - before).TotalSeconds);
        }
        while (seconds.Count < Runs);

        return new InMemory(result, seconds.Order().ElementAt(Runs / 2), seconds[0]);
    }

    /// <summary>A column of numbers of a result table, in the rows that begin with one of these terms, or in all.</summary>
    public double[] Column(string table, string column, params string[] terms)
    {
        var found = Result.Tables.First(candidate => candidate.Name == table);
        var rows = found.Rows.Where(row => terms.Length == 0 || terms.Contains(row[0].Value));
        return [.. rows.Select(row => (double)row[Array.IndexOf(found.Columns, column)].Value!)];
    }

    public override string ToString() => $"{Seconds:0.000} s of CPU (median of {Runs}; the first {FirstSeconds:0.000} s)";
}
