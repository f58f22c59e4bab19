using NatHist.Core;
using NatHist.Core.Results;
using NatHist.Grains;
using NatHist.Grains.Jobs;
using NatHist.Grains.Storage;
using NatHist.Silo;
using NatHist.Tests.Support;
using Orleans.TestingHost;

namespace NatHist.Tests.Grains;

/// <summary>Compute on two silos in this process, between which every message is serialised.</summary>
public sealed class TwoSiloTests : IAsyncLifetime, IDisposable
{
    private readonly TemporaryFolder _folder = new();
    private readonly ProbeOptions _probe = new() { Label = Guid.NewGuid().ToString() };
    private readonly InProcessTestCluster _cluster;
    private readonly JobStore _store;
    private JobStatus? _status;

    public TwoSiloTests()
    {
        var blobs = new FolderBlobStore(_folder.Root);
        var options = new ComputeOptions { Workers = 1, StragglerPatience = TimeSpan.FromSeconds(2) };
        var builder = new InProcessTestClusterBuilder(initialSilosCount: 2);
        builder.Options.ConfigureFileLogging = false;
        builder.ConfigureSilo((_, silo) => silo.AddCompute(ProbeAnalysis.Catalog, blobs, options));
        _cluster = builder.Build();
        _store = new JobStore(blobs);
    }

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    private JobClient Client => new(_cluster.Client, _store);

    public async ValueTask InitializeAsync() => await _cluster.DeployAsync();

    public async ValueTask DisposeAsync()
    {
        await _cluster.DisposeAsync();
        Dispose();
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task AllThreeVerbs_RunOnTheWorkersOfBothSilos_AndChangeNoDigit()
    {
        await AssertRightSums(_probe, await Start(_probe));

        Assert.Equal(2, _status!.Units.Computed.Length);
        Assert.All(RunsOf(_probe), run => Assert.StartsWith("nathist worker", run.Thread, StringComparison.Ordinal));
    }

    [Fact]
    public async Task JobThatHasEnded_LeavesNoWorkerGrain()
    {
        async Task<int> CountWorkerGrains()
        {
            var grains = await _cluster.Client.GetGrain<IManagementGrain>(0).GetDetailedGrainStatistics();
            return grains.Count(grain => grain.GrainId.Type.ToString() is "drawbatch" or "replicate" or "shard");
        }

        var id = await Start(_probe with { Batches = 150 });
        await Wait.Until(async () => await CountWorkerGrains() > 0, "the job has worker grains");
        await Finish(id);

        // Sooner than Orleans would collect them as idle.
        await Wait.Until(async () => await CountWorkerGrains() == 0, "they are released").WaitAsync(TimeSpan.FromMinutes(1), Cancellation);
    }

    [Fact]
    public async Task UnitThatThrowsOnce_IsTriedAgain()
    {
        await AssertRightSums(_probe, await Start(_probe with { Fault = ProbeFault.ThrowOnce }));

        Assert.Equal(1, _status!.Units.Retries);
    }

    [Fact]
    public async Task UnitThatStalls_IsOvertakenOnTheOtherSilo() =>
        await AssertRightSums(_probe, await Start(_probe with { Fault = ProbeFault.StallOnce }));

    [Theory]
    [InlineData("ThrowAlways", 1, "The probe broke.", 3)]
    [InlineData("NoAnswer", 3, "The probe has no answer.", 1)]
    public async Task UnitThatKeepsFailing_FailsItsOwnJobWithTheCause(string fault, int status, string cause, int tries)
    {
        var healthy = _probe with { Label = "healthy" + _probe.Label };
        var failing = await Start(_probe with { Fault = Enum.Parse<ProbeFault>(fault) });
        var other = await Start(healthy);

        var error = await Assert.ThrowsAsync<NatHistException>(() => Finish(failing));

        Assert.Equal(status, (int)error.Kind);
        Assert.Contains(cause, error.Message);
        Assert.Equal(tries, RunsOf(_probe).Count(run => run.Batch == ProbeDraws.FaultyBatch));
        await AssertRightSums(healthy, other);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task SiloKilled_LosesNoStoredUnit(bool holdsTheJob)
    {
        var probe = _probe with { Batches = 150 };
        var id = await Start(probe);
        await Wait.Until(async () => (await _store.ListUnits(id, Cancellation)).Count >= 20, "units are stored");
        var coordinator = (await _cluster.Client.GetGrain<IJobGrain>(id).Watch(TimeSpan.Zero))!.Coordinator;

        await _cluster.KillSiloAsync(
            _cluster.Silos.Single(silo => silo.SiloAddress.ToParsableString() == coordinator == holdsTheJob), Cancellation);
        await AssertRightSums(probe, id);

        // Only the units in hand at the kill may run twice.
        Assert.InRange(RunsOf(probe).Count(), 150, 160);
    }

    [Fact]
    public async Task SiloThatJoins_TakesWork()
    {
        var probe = _probe with { Batches = 3_000 };
        var job = _cluster.Client.GetGrain<IJobGrain>(await Start(probe));

        var joined = (await _cluster.StartAdditionalSiloAsync()).SiloAddress.ToParsableString();

        JobStatus? status = null;
        await Wait.Until(
            async () => (status = await job.Watch(TimeSpan.Zero))!.Units.Computed.Any(share => share.Silo == joined), "it works");
        Assert.Equal(JobState.Running, status!.Record.State);
    }

    [Fact]
    public async Task DamagedUnits_AreComputedAgain_AndTheOthersAreNot()
    {
        var probe = _probe with { Fault = ProbeFault.ThrowAlways };
        var id = await Start(probe);
        await Assert.ThrowsAsync<NatHistException>(() => Finish(id));
        string UnitFile(int batch) =>
            Directory.GetFiles(_folder.Root, $"DrawBatch-*-{batch * ProbeDraws.Size}-200", SearchOption.AllDirectories)[0];
        var altered = File.ReadAllBytes(UnitFile(0));
        altered[^9] ^= 1;
        File.WriteAllBytes(UnitFile(0), altered);
        File.WriteAllBytes(UnitFile(1), File.ReadAllBytes(UnitFile(1))[..500]);

        await Start(probe);
        await Assert.ThrowsAsync<NatHistException>(() => Finish(id));

        Assert.Equal([2, 2, 1], Enumerable.Range(0, 3).Select(batch => RunsOf(probe).Count(run => run.Batch == batch)));
    }

    [Fact]
    public async Task JobThatKeepsLosingItsSilo_IsGivenUp()
    {
        var job = ProbeAnalysis.JobOf(_probe);
        var record = new JobRecord(JobState.Running, DateTimeOffset.UtcNow, FruitlessRevivals: JobGrain.MostFruitlessRevivals - 1);
        await _store.Save(job, Cancellation);
        await _store.WriteRecord(job.Id, record, Cancellation);

        Assert.Contains("lost its silo", (await Assert.ThrowsAsync<NatHistException>(() => Finish(job.Id))).Message);
        Assert.Empty(RunsOf(_probe));
    }

    [Fact]
    public async Task JobCancelledInTheStoreAlone_StoresNoResult()
    {
        var id = await Start(_probe with { Batches = 150 });
        var directory = new JobDirectory(_store);

        await directory.Cancel(await directory.Require(id, Cancellation), nudge: () => Task.CompletedTask, Cancellation);

        Assert.Contains("cancelled", (await Assert.ThrowsAsync<NatHistException>(() => Finish(id))).Message);
        Assert.Null(await _store.ReadResult(id, withBulkFiles: false, Cancellation));
    }

    private static IEnumerable<ProbeRun> RunsOf(ProbeOptions probe) => ProbeAnalysis.Runs.Where(run => run.Label == probe.Label);

    private async Task<string> Start(ProbeOptions probe)
    {
        var job = ProbeAnalysis.JobOf(probe);
        await Client.Submit(job, Cancellation);
        return job.Id;
    }

    private Task<AnalysisResult> Finish(string id) =>
        Client.AwaitResult(id, withBulkFiles: false, status => _status = status, Cancellation).WaitAsync(Wait.Longest, Cancellation);

    private async Task AssertRightSums(ProbeOptions probe, string id) =>
        Assert.Equal(await ProbeAnalysis.Expected(probe), (await Finish(id)).Tables[0].Rows[0]);
}
