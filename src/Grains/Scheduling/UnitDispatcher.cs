using System.Collections.Concurrent;
using NatHist.Core;
using NatHist.Grains.Workers;

namespace NatHist.Grains.Scheduling;

/// <summary>Gets one job's units computed, whatever becomes of the silos. A unit is pure, so running it twice is always safe.</summary>
internal sealed class UnitDispatcher(JobScope job, JobServices services) : IDisposable
{
    // A unit that throws is tried again in case its silo was at fault. One that is lost this often is what kills the silos.
    private const int MostFaults = 3;
    private const int MostLosses = 100;

    private const int StragglerFactor = 3;

    // Until some unit of a call has returned there is nothing to compare with, but a reply may still have been lost.
    private static readonly TimeSpan FirstUnitPatience = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan DistrustPeriod = TimeSpan.FromSeconds(3);

    private readonly SlotTable _slots = new(services.Roster.Current, services.Clock);
    private readonly ConcurrentDictionary<IUnitGrain, SiloAddress> _grainsInUse = new();
    private long _turns;

    /// <summary>How many units the cluster can have in hand at once.</summary>
    public int Capacity => _slots.Capacity;

    public async Task<byte[]> Run(Unit unit, UnitTimes times, CancellationToken cancellation)
    {
        var turn = Interlocked.Increment(ref _turns);
        var faults = 0;
        for (var attempt = 1; ; attempt++)
        {
            var home = attempt == 1 && unit.Shard is { } shard ? _slots.TakeHomeOf(shard) : null;
            var reply = await Race(unit, home ?? await _slots.Take(turn, cancellation), times, cancellation);
            cancellation.ThrowIfCancellationRequested();
            if (reply.Result is { } result)
            {
                return result;
            }

            var failure = reply.Failure!;
            faults += failure.Kind == FailureKind.Fault ? 1 : 0;
            if (failure.Kind is FailureKind.BadInput or FailureKind.NoAnswer)
            {
                throw failure.ToException();
            }

            if (faults == MostFaults || attempt == MostLosses)
            {
                throw new NatHistException(failure.Kind, $"A unit of work failed {attempt} times. {failure.Message}");
            }

            job.Progress.CountRetry();
            services.Activity.CountRetry();
            unit = unit.Again;
            await Task.Delay(Math.Min(attempt, 50) * RetryDelay, services.Clock, cancellation);
        }
    }

    public void Dispose()
    {
        _slots.Dispose();
        var living = services.Roster.Current().Select(silo => silo.Address).ToHashSet();
        foreach (var used in _grainsInUse.Where(used => living.Contains(used.Value)))
        {
            used.Key.Release().Ignore();
        }
    }

    // Runs the unit on one silo, and also on an idle one if it lags. The first result wins.
    private async Task<UnitReply> Race(Unit unit, SiloAddress silo, UnitTimes times, CancellationToken cancellation)
    {
        using var race = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var started = services.Clock.GetTimestamp();
        var first = Attempt(unit, silo, times, race.Token);
        var patience = services.Options.StragglerPatience;
        try
        {
            while (await Task.WhenAny(first, Task.Delay(patience, services.Clock, race.Token)) != first)
            {
                cancellation.ThrowIfCancellationRequested();
                var isLagging = services.Clock.GetElapsedTime(started) > (StragglerFactor * times.Mean ?? FirstUnitPatience);
                if (isLagging && _slots.TakeIdle(except: silo) is { } idle)
                {
                    var second = Attempt(unit.Again, idle, times, race.Token);
                    var winner = await Task.WhenAny(first, second).WaitAsync(cancellation);
                    if ((await winner).Result is null)
                    {
                        return await (winner == first ? second : first).WaitAsync(cancellation);
                    }

                    if (winner == second)
                    {
                        _slots.Distrust(silo, DistrustPeriod);
                    }

                    return await winner;
                }
            }

            return await first;
        }
        finally
        {
            await race.CancelAsync();
        }
    }

    // Never throws: whatever goes wrong on the way is a lost attempt.
    private async Task<UnitReply> Attempt(Unit unit, SiloAddress silo, UnitTimes times, CancellationToken cancellation)
    {
        var started = services.Clock.GetTimestamp();
        try
        {
            var grain = unit.GrainOn(silo, job.Id, services.Grains);
            _grainsInUse.TryAdd(grain, silo);
            var reply = await grain.Run(unit.Request, cancellation);
            if (reply.Result is not null)
            {
                times.Add(services.Clock.GetElapsedTime(started));
                job.Progress.CountComputed(silo);
            }
            else if (reply.Failure?.Kind == FailureKind.Unreachable)
            {
                // The worker could not fetch its input: either its silo has lost the store, or the input is damaged.
                _slots.Distrust(silo, DistrustPeriod);
                await Task.WhenAll(unit.Inputs.Select(input => input.Store(cancellation)));
            }

            return reply;
        }
        catch (Exception error)
        {
            if (!cancellation.IsCancellationRequested)
            {
                _slots.Distrust(silo, DistrustPeriod);
            }

            return new UnitReply(null, new Failure(FailureKind.Unreachable, $"Its silo was lost each time: {error.Message}"));
        }
        finally
        {
            _slots.Release(silo);
        }
    }
}
