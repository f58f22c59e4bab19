using NatHist.Grains.Jobs;
using NatHist.Silo.Cluster;
using NatHist.Tests.Support;

namespace NatHist.Tests.Cluster;

/// <summary>Whatever befalls a job half-way, it ends with the embedded run's tables, and no finished unit is computed again.</summary>
public sealed class RecoveryTests(Azurite azurite) : ClusterTest(azurite)
{
    [Fact]
    public Task WorkerSiloKilled() => Survives(LongJob, midway => midway.Worker.Signal("KILL"));

    [Fact]
    public Task JobsSiloKilled() => Survives(LongJob, midway => midway.Coordinator.Signal("KILL"));

    [Fact]
    public Task AllSilosKilled_AndANewOneStarted() => Survives(LongJob, async midway =>
    {
        await Task.WhenAll(midway.Worker.Signal("KILL"), midway.Coordinator.Signal("KILL"));
        await Cluster.StartSilo();
    });

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public Task SiloFrozen_AndLaterResumed(bool holdsTheJob) => Survives(LongJob, async midway =>
    {
        var frozen = holdsTheJob ? midway.Coordinator : midway.Worker;
        await frozen.Signal("STOP");
        await Wait.Until(async () => (await Cluster.Direct.Survey(Cancellation)).Count == 1, "the frozen silo is evicted");
        await frozen.Signal("CONT");
        await Wait.Until(() => frozen.Out.Split("ready").Length == 3, "it has joined again");
    });

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public Task SiloDrained(bool holdsTheJob) => Survives(LongJob, async midway =>
    {
        var drained = holdsTheJob ? midway.Coordinator : midway.Worker;
        await drained.Signal("TERM");
        Assert.Equal(0, (await drained.Finish()).Status);
        Assert.Single(await Cluster.Direct.Survey(Cancellation));
    });

    [Fact]
    public Task StoreUnreachableForAWhile() => Survives(LongJob, async midway =>
    {
        Cluster.CutStore();
        await Wait.Until(() => midway.Coordinator.Error.Contains("Waiting for the store"), "the job has missed the store");
        Cluster.MendStore();
    });

    [Fact]
    public async Task ClientAndJobsSiloKilled_AReminderFinishesTheJob()
    {
        var midway = await RunHalfWay(LongJob);

        await Task.WhenAll(midway.Client.Signal("KILL"), midway.Coordinator.Signal("KILL"));

        await Wait.Until(async () => await Cluster.StateOf(midway.Id) == JobState.Done, "the job is done");
        await AssertSameAsEmbedded(LongJob, await Cluster.Run([.. LongJob, "--json"]));
        AssertNotComputedAgain(midway.Finished);
    }

    [Fact]
    public async Task ClientConnects_WhileADeadSiloIsStillListed()
    {
        var silos = await Task.WhenAll(Cluster.StartSilo(), Cluster.StartSilo());
        var listed = await Cluster.Direct.Survey(Cancellation);
        await silos[0].Signal("KILL");

        // Each client picks its first silo at random.
        var opening = Enumerable.Range(0, 6).Select(_ => ClusterConnection.Open(Cluster.Direct, listed, Cancellation));
        var connections = await Task.WhenAll(opening);

        Assert.Equal(2, listed.Count);
        await Task.WhenAll(connections.Select(connection => connection.DisposeAsync().AsTask()));
    }

    [Fact]
    public async Task SiloThatJoins_TakesWorkFromARunningJob()
    {
        await Cluster.StartSilo();
        string[] job = Repository.LongJob(seconds: 14);
        var client = Cluster.Start([.. job, "--json"]);
        var id = await Cluster.AwaitUnits(1);

        await Cluster.StartSilo();

        await AssertSameAsEmbedded(job, await client.Finish());
        await using var connection = await Cluster.Connect();
        var units = (await connection.Grains.GetGrain<IJobGrain>(id).Watch(TimeSpan.Zero))!.Units;
        Assert.Equal(2, units.Computed.Length);
        Assert.Equal(0, units.Retries);
    }

    [Fact]
    public async Task DamagedUnits_AreNoticedAndComputedAgain()
    {
        var midway = await RunHalfWay(LongJob);
        await Cluster.Run("jobs", "cancel", midway.Id);
        (await midway.Client.Finish()).AssertRefused(130, "cancelled");
        string[] blobs = [.. midway.Finished.Take(2).Select(unit => $"{midway.Id}/work/units/{unit.Name}")];
        var cutShort = (await Cluster.Direct.Blobs.Read(blobs[0], Cancellation))![..1000];
        var altered = (await Cluster.Direct.Blobs.Read(blobs[1], Cancellation))!;
        altered[^500] ^= 1;
        await Cluster.Direct.Blobs.Write(blobs[0], cutShort, Cancellation);
        await Cluster.Direct.Blobs.Write(blobs[1], altered, Cancellation);

        await AssertSameAsEmbedded(LongJob, await Cluster.Run([.. LongJob, "--json"]));

        Assert.All(midway.Finished[..2], unit => Assert.True(Cluster.WritesOf(unit.Name) > unit.Writes));
        AssertNotComputedAgain(midway.Finished[2..]);
    }

    private async Task Survives(string[] job, Func<Midway, Task> mishap)
    {
        var midway = await RunHalfWay(job);

        await mishap(midway);

        await AssertSameAsEmbedded(job, await midway.Client.Finish());
        AssertNotComputedAgain(midway.Finished);
    }

    private async Task<Midway> RunHalfWay(string[] job)
    {
        var silos = await Task.WhenAll(Cluster.StartSilo(), Cluster.StartSilo());
        await using var connection = await Cluster.Connect();
        var client = Cluster.Start([.. job, "--json"]);
        var id = await Cluster.AwaitUnits(6);
        var status = (await connection.Grains.GetGrain<IJobGrain>(id).Watch(TimeSpan.Zero))!;
        var units = await Cluster.Store.ListUnits(id, Cancellation);

        Assert.Equal(JobState.Running, status.Record.State);
        var holdsTheJob = silos.ToLookup(silo => RealCluster.Coordinates(silo, status));
        FinishedUnit[] finished = [.. units.Select(unit => new FinishedUnit(unit, Cluster.WritesOf(unit)))];
        return new Midway(id, client, holdsTheJob[true].Single(), holdsTheJob[false].Single(), finished);
    }

    private void AssertNotComputedAgain(FinishedUnit[] finished) => Assert.All(finished, unit =>
    {
        Assert.NotEqual(0, unit.Writes);
        Assert.Equal(unit.Writes, Cluster.WritesOf(unit.Name));
    });

    private sealed record FinishedUnit(string Name, int Writes);

    private sealed record Midway(string Id, ChildProcess Client, ChildProcess Coordinator, ChildProcess Worker, FinishedUnit[] Finished);
}
