namespace NatHist.Core.Compute;

/// <summary>Runs a job inside the program for as long as that is quicker than starting a silo would be.</summary>
/// <remarks>Only the time in units counts, since workers could not shorten the rest. No digit depends on the outcome.</remarks>
internal sealed class TrialCompute : ICompute
{
    // The first units also pay for compiling their code, so they say little about the others.
    private const double ShareBeforeForecast = 0.2;

    private readonly TimeSpan _allowance;
    private readonly TimeProvider _clock;
    private readonly CancellationTokenSource _giveUp;
    private TimeSpan _spent;

    private TrialCompute(TimeSpan allowance, TimeProvider clock, CancellationTokenSource giveUp)
    {
        _allowance = allowance;
        _clock = clock;
        _giveUp = giveUp;
    }

    /// <summary>The job's result, or null as soon as its units prove to need more than <paramref name="allowance"/>.</summary>
    public static async Task<T?> TryRun<T>(Func<ICompute, Task<T>> job, TimeSpan allowance, TimeProvider clock, CancellationToken interrupt)
        where T : class
    {
        // Not disposed: a unit that is slow to heed it may still be running.
        var giveUp = new CancellationTokenSource(Timeout.InfiniteTimeSpan, clock);
        using var onInterrupt = interrupt.Register(giveUp.Cancel);
        try
        {
            return await Task.Run(() => job(new TrialCompute(allowance, clock, giveUp)), giveUp.Token).WaitAsync(giveUp.Token);
        }
        catch (Exception) when (giveUp.IsCancellationRequested && !interrupt.IsCancellationRequested)
        {
            return null;
        }
    }

    public void BeginStage(string name, long total = 0) => _giveUp.Token.ThrowIfCancellationRequested();

    public void Report(Series series, double step, double value) => _giveUp.Token.ThrowIfCancellationRequested();

    public IAsyncEnumerable<TBatch> Draw<TBatch>(IndexRange draws, IDrawWork<TBatch> work)
        where TBatch : class =>
        Timed(draws.Split(work.BatchSize), work.Run).ToAsyncEnumerable();

    public Task<IShards<TRows>> Shard<TRows>(TRows rows)
        where TRows : class, IShardable<TRows> =>
        Task.FromResult<IShards<TRows>>(new TimedShards<TRows>(this, [.. rows.IntoShards()]));

    public Task<IReadOnlyList<TResult>> Replicate<TResult>(int count, IReplicateWork<TResult> work)
        where TResult : class
    {
        var batches = Timed(new IndexRange(0, count).Split(work.BatchSize), work.RunAll);
        return Task.FromResult<IReadOnlyList<TResult>>([.. batches.SelectMany(batch => batch)]);
    }

    private IEnumerable<TResult> Timed<TUnit, TResult>(IEnumerable<TUnit> units, Func<TUnit, CancellationToken, TResult> run)
    {
        var left = units.Count();
        var quickest = TimeSpan.MaxValue;
        foreach (var unit in units)
        {
            if (_spent >= _allowance)
            {
                _giveUp.Cancel();
            }

            _giveUp.Token.ThrowIfCancellationRequested();
            var started = _clock.GetTimestamp();
            _giveUp.CancelAfter(_allowance - _spent);
            var result = run(unit, _giveUp.Token);
            _giveUp.CancelAfter(Timeout.InfiniteTimeSpan);

            var took = _clock.GetElapsedTime(started);
            _spent += took;
            left--;
            quickest = took < quickest ? took : quickest;
            if (_spent > ShareBeforeForecast * _allowance && left * quickest.TotalSeconds > 2 * _allowance.TotalSeconds)
            {
                _giveUp.Cancel();
            }

            yield return result;
        }
    }

    private sealed class TimedShards<TRows>(TrialCompute trial, TRows[] shards) : IShards<TRows>
    {
        public Task<TPart> Reduce<TPart>(IShardWork<TRows, TPart> work)
            where TPart : class =>
            Task.FromResult(trial.Timed(shards, work.Map).Aggregate(work.Merge));
    }
}
