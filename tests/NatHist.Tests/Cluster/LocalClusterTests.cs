using NatHist.Silo.Cluster;
using NatHist.Tests.Support;

namespace NatHist.Tests.Cluster;

[Collection<RealSilos>]
[Trait("Needs", "Cluster")]
public sealed class LocalClusterTests
{
    [Fact]
    public async Task Autoscaler_GoesFromOneSiloToThreeAndBack_AndStopsCleanly()
    {
        using var local = Azurite.StartLocalCluster("--silos", "1", "--max-silos", "3", "--units-per-silo", "2", "--calm-seconds", "2");
        var environment = new Dictionary<string, string> { [StorageAccount.Variable] = await Azurite.ConnectionStringOf(local) };

        var run = await ChildProcess.Run(ChildProcess.NatHistPath, [.. ClusterTest.LongJob, "--cluster", "local", "--json"], environment);
        await Wait.Until(() => Lines("has stopped") == Lines("is ready (workers") - 1, "all silos but one are drained");
        await local.Signal("TERM");

        Assert.Equal(0, (await local.Finish()).Status);
        Assert.NotEqual(0, Lines(" to 3"));
        Assert.InRange(Lines("is ready (workers"), 3, 5);
        Assert.Equal(Lines("is ready (workers"), Lines("has stopped"));
        await ClusterTest.AssertSameAsEmbedded(ClusterTest.LongJob, run);

        int Lines(string words) => local.Out.Split('\n').Count(line => line.Contains(words));
    }
}
