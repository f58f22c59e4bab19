using NatHist.Core;
using NatHist.Core.Compute;

namespace NatHist.Tests.Core.Compute;

public sealed class TrialComputeTests
{
    private static readonly TimeSpan Allowance = TimeSpan.FromHours(1);

    private readonly SteppedClock _clock = new();

    [Fact]
    public async Task TryRun_UnitsWithinTheAllowance_GivesTheResultsInOrder()
    {
        var results = await Try(compute => compute.Replicate(9, new Costly(_clock, Allowance / 10)));

        Assert.Equal(["0", "1", "2", "3", "4", "5", "6", "7", "8"], results!);
    }

    [Fact]
    public async Task TryRun_ManyUnitsAhead_GivesUpEarly()
    {
        Assert.Null(await Try(compute => compute.Replicate(10_000, new Costly(_clock, Allowance / 100))));
        Assert.InRange(_clock.Elapsed / Allowance, 0.2, 0.25);
    }

    [Fact]
    public async Task TryRun_EndlessSmallCalls_GivesUpWhenTheAllowanceIsSpent()
    {
        Assert.Null(await Try<string>(async compute =>
        {
            while (true)
            {
                await compute.Replicate(1, new Costly(_clock, Allowance / 100));
            }
        }));
        Assert.Equal(Allowance, _clock.Elapsed);
    }

    [Fact]
    public async Task TryRun_LongWorkOutsideUnits_GoesOn()
    {
        Assert.NotNull(await Try(compute =>
        {
            _clock.Elapsed += 5 * Allowance;
            return compute.Replicate(3, new Costly(_clock, Allowance / 10));
        }));
    }

    [Fact]
    public async Task TryRun_UnitThatNeverEnds_GivesUp()
    {
        var trial = TrialCompute.TryRun(
            compute => compute.Replicate(1, new Endless()), TimeSpan.FromMilliseconds(20), _clock, TestContext.Current.CancellationToken);

        Assert.Null(await trial);
    }

    [Fact]
    public async Task TryRun_Interrupted_Throws()
    {
        using var interrupt = new CancellationTokenSource(TimeSpan.FromMilliseconds(20));

        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => TrialCompute.TryRun(compute => compute.Replicate(1, new Endless()), Allowance, _clock, interrupt.Token));
    }

    [Fact]
    public Task TryRun_BadInput_PassesTheErrorOn() =>
        Assert.ThrowsAsync<InputException>(() => Try<string>(_ => throw new InputException("No rows.")));

    private Task<T?> Try<T>(Func<ICompute, Task<T>> job)
        where T : class =>
        TrialCompute.TryRun(job, Allowance, _clock, TestContext.Current.CancellationToken);

    private sealed class SteppedClock : TimeProvider
    {
        public TimeSpan Elapsed { get; set; }

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp() => Elapsed.Ticks;
    }

    private sealed record Costly(SteppedClock Clock, TimeSpan Cost) : IReplicateWork<string>
    {
        public string Run(int index, CancellationToken cancellation)
        {
            Clock.Elapsed += Cost;
            return $"{index}";
        }
    }

    private sealed record Endless : IReplicateWork<string>
    {
        public string Run(int index, CancellationToken cancellation)
        {
            cancellation.WaitHandle.WaitOne();
            throw new OperationCanceledException(cancellation);
        }
    }
}
