using NatHist.Benchmarks.Harness;
using NatHist.Core.Compute;
using NatHist.Core.Randomness;
using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Methods;
using NatHist.Methods.Abc.Sampling;
using NatHist.Methods.History.Data;

namespace NatHist.Benchmarks.History;

/// <summary>
/// Draws truths from the prior, simulates a study from each with the reference simulator, and fits it as the main job does.
/// A study with an undefined summary is a failed row of the prior, and is drawn again.
/// </summary>
internal sealed class MainJobCoverage : Benchmark
{
    private const int Truths = 200;

    public override string Name => "main-job-coverage";

    public override string Purpose => $"how often the 95% intervals hold the truth, over {Truths} truths from the prior";

    public override async Task Run(string scratch)
    {
        var truths = new PriorTruths();
        var (job, prior) = (truths.Job, truths.Prior);
        var count = PriorTruths.Numbers(Truths).Length;
        var compute = new SharedTableCompute();
        var covered = new int[prior.Free.Length];
        var attempts = 0;
        for (var fitted = 0; fitted < count; fitted++)
        {
            var (truth, study) = await truths.Draw(_ => StreamKey.For(attempts++, "coverage"), PriorTruths.DefinesEverySummary);
            var observed = ResultTable.From("", "", study.Groups.Zip(study.Outcomes, SummaryRow.Of));
            var estimates = (await (job with { Tables = [AsData(observed)] }).Prepare(MethodCatalog.Analyses).Run(compute)).Tables[0];
            var lower = NumbersOf(estimates, "lower");
            var upper = NumbersOf(estimates, "upper");
            for (var i = 0; i < covered.Length; i++)
            {
                covered[i] += lower[i] <= truth[prior.Free[i]] && truth[prior.Free[i]] <= upper[i] ? 1 : 0;
            }
        }

        foreach (var (index, position) in prior.Free.Index())
        {
            Show(prior.Parameters[position].Name, $"{100.0 * covered[index] / count:0.0}%");
        }
    }

    private static double[] NumbersOf(ResultTable table, string column) =>
        Array.ConvertAll(table.Rows, row => (double)row[Array.IndexOf(table.Columns, column)].Value!);

    private static Table AsData(ResultTable table) =>
        Table.Of("simulated", [.. table.Columns.Select(column => new NumberColumn(column, NumbersOf(table, column)))]);

    // The prior's simulations depend on the design alone, not on what was observed, so every fit can use the same ones.
    private sealed class SharedTableCompute : ICompute
    {
        private readonly InProcessCompute _inner = new(CancellationToken.None);
        private object[]? _table;

        public void BeginStage(string name, long total = 0) => _inner.BeginStage(name, total);

        public void Report(Series series, double step, double value) => _inner.Report(series, step, value);

        public IAsyncEnumerable<TBatch> Draw<TBatch>(IndexRange draws, IDrawWork<TBatch> work)
            where TBatch : class
        {
            if (work is not SimulateRows)
            {
                return _inner.Draw(draws, work);
            }

            _table ??= [.. _inner.Draw(draws, work).ToBlockingEnumerable()];
            return _table.Cast<TBatch>().ToAsyncEnumerable();
        }

        public Task<IShards<TRows>> Shard<TRows>(TRows rows)
            where TRows : class, IShardable<TRows> => _inner.Shard(rows);

        public Task<IReadOnlyList<TResult>> Replicate<TResult>(int count, IReplicateWork<TResult> work)
            where TResult : class => _inner.Replicate(count, work);
    }
}
