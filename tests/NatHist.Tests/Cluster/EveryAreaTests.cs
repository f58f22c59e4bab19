using NatHist.Methods;
using NatHist.Tests.Support;

namespace NatHist.Tests.Cluster;

public sealed class EveryAreaTests(Azurite azurite) : ClusterTest(azurite)
{
    // The others have tests of their own, in which they lose a silo or need the operator's leave.
    private static readonly string[] LeftOut = ["milan", "outbreak"];

    [Fact]
    public async Task Examples_GiveTheSameBytesOnTwoSilos()
    {
        await Task.WhenAll(Cluster.StartSilo(), Cluster.StartSilo());
        var areas = new HashSet<string>();
        foreach (var folder in Directory.GetDirectories(Repository.PathOf("examples")).ExceptBy(LeftOut, Path.GetFileName))
        {
            string[] job = ["run", Path.Combine(folder, "job.toml")];
            var run = await Cluster.Run([.. job, "--json"]);

            await AssertSameAsEmbedded(job, run);
            areas.Add(run.Document.GetProperty("analysis").GetString()!.Split(' ')[0]);
        }

        Assert.Equal(MethodCatalog.Analyses.All.Select(analysis => analysis.Name.Split(' ')[0]).ToHashSet(), areas);
    }
}
