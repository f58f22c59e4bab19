using System.Net;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Routing;
using NatHist.Client.Commands;
using NatHist.Client.Help;
using NatHist.Grains;
using NatHist.Grains.Storage;
using NatHist.Methods;
using NatHist.Silo;
using NatHist.Silo.Dashboard;
using NatHist.Tests.Cluster;
using NatHist.Tests.Dashboard;
using NatHist.Tests.Support;

namespace NatHist.Tests.Manual;

/// <summary>Nothing that a user's script may rely on is ever taken away. StoredFormatTests does the same for stored jobs.</summary>
[Collection<RealSilos>]
public sealed partial class PromiseTests(Azurite azurite)
{
    private const string List = "tests/NatHist.Tests/Manual/promises.txt";
    private const string Heading = "# What users may rely on. scripts/refresh adds to this list, and nothing may leave it.";

    [Fact]
    public async Task NothingPromised_HasVanished() => Assert.Empty(Promised().Except(await Offered()));

    [Fact]
    public async Task AllThatIsOffered_IsPromised()
    {
        var lines = Promised().Union(await Offered())
            .GroupBy(promise => promise.Subject, promise => promise.Item)
            .Select(subject => $"{subject.Key}: {string.Join(' ', subject.Order(StringComparer.Ordinal))}\n");

        GeneratedFile.AssertCurrent(List, $"{Heading}\n{string.Concat(lines.Order(StringComparer.Ordinal))}");
    }

    [Fact]
    public async Task EveryTable_IsGivenBySomeCommand_SoThatItsColumnsArePromised()
    {
        var declared = MethodCatalog.Analyses.All.SelectMany(analysis => analysis.Outputs.Select(table => $"{analysis.Name} {table}"));

        var unseen = declared.Except((await Tables()).Select(table => $"{table.Analysis} {table.Name}")).ToList();

        Assert.True(unseen.Count == 0, $"Add commands to the docs or to {ManualPage.MoreTables} that give:\n{string.Join('\n', unseen)}");
    }

    private static IEnumerable<Promise> Promised() =>
        from line in File.ReadLines(Repository.PathOf(List)).Skip(1)
        let parts = line.Split(": ")
        from item in parts[1].Split(' ')
        select new Promise(parts[0], item);

    private static IEnumerable<Promise> PromisesOf(CommandDescription command) =>
    [
        .. command.Verbs.Select(verb => new Promise($"{command.Name}, commands", verb.Verb)),
        .. PromisesOf(command.Name, command.OwnFlags),
        .. PromisesOf("every analysis", command.SharedFlags),
    ];

    private static IEnumerable<Promise> PromisesOf(string command, FlagDescription[] flags) =>
    [
        .. flags.Select(flag => new Promise($"{command}, options", flag.Flag)),
        .. flags.SelectMany(flag => flag.Choices.Select(choice => new Promise($"{command}, values of {flag.Flag}", choice))),
    ];

    // Those below /orleans/ belong to the Orleans dashboard.
    private static Promise[] Routes()
    {
        using var folder = new TemporaryFolder();
        var analyses = MethodCatalog.Analyses;
        var settings = new DashboardSettings("test", new IPEndPoint(IPAddress.Loopback, 0), null, DashboardFiles.From(analyses));
        var compute = new ComputeOptions { Workers = 1 };
        using var host = SiloHost.Build(
            builder => Microsoft.Extensions.Hosting.OrleansSiloGenericHostExtensions.UseOrleans(builder, silo =>
                silo.UseLocalhostClustering().AddCompute(analyses, new FolderBlobStore(folder.Root), compute).AddOrleansDashboard()),
            settings);
        return
        [
            .. from endpoint in ((IEndpointRouteBuilder)host).DataSources.SelectMany(source => source.Endpoints).OfType<RouteEndpoint>()
               let path = endpoint.RoutePattern.RawText!
               where !Path.HasExtension(path) && !path.TrimEnd('/').StartsWith("/orleans/", StringComparison.Ordinal)
               from method in endpoint.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods ?? ["GET"]
               select new Promise($"routes, {method}", path),
        ];
    }

    private static async Task<IEnumerable<Promise>> Metrics()
    {
        await using var site = await DashboardSite.Start();
        return Metric().Matches(await site.Text("/metrics")).Select(metric => new Promise("metrics", metric.Value));
    }

    private static async Task<IEnumerable<Promise>> DocumentKeys()
    {
        var document = (await Cli.Json("run", Repository.PathOf("examples/cnbss/job.toml"))).Document;
        return
        [
            .. document.EnumerateObject().Select(key => new Promise("result.json", key.Name)),
            .. document.GetProperty("provenance").EnumerateObject().Select(key => new Promise("result.json, provenance", key.Name)),
        ];
    }

    [GeneratedRegex(@"^nathist_\w+", RegexOptions.Multiline)]
    private static partial Regex Metric();

    // Any other column is named after something in the data.
    [GeneratedRegex("^[a-z][a-z0-9_]*$")]
    private static partial Regex SnakeCase();

    private async Task<List<SeenTable>> Tables()
    {
        var tables = new List<SeenTable>();
        foreach (var page in ManualPage.Names.Append(ManualPage.MoreTables))
        {
            tables.AddRange(await PageRun.Of(page, azurite));
        }

        return tables;
    }

    private async Task<Promise[]> Offered() =>
    [
        .. Commands.All.SelectMany(PromisesOf),
        .. from table in await Tables()
           from column in table.Columns
           where SnakeCase().IsMatch(column)
           select new Promise($"nathist {table.Analysis}, columns of {table.Name}", column),
        .. await DocumentKeys(),
        .. Routes(),
        .. await Metrics(),
    ];

    private sealed record Promise(string Subject, string Item);
}
