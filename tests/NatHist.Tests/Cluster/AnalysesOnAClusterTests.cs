using NatHist.Grains.Jobs;
using NatHist.Tests.Methods.Diagnostic.Hidden;
using NatHist.Tests.Support;

namespace NatHist.Tests.Cluster;

public sealed class AnalysesOnAClusterTests(Azurite azurite) : ClusterTest(azurite), IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public Task SequentialMonteCarlo_LosesASiloAndNoDigit() => KillASiloMidway(
        afterUnits: 8,
        "abc", "run", "--simulator", "two-moons", "--observed", _folder.Write("observed.csv", "x1,x2\n0,0\n"),
        "--sampler", "smc", "--scale", "none", "--epsilon", "0.015", "--particles", "3000");

    [Fact]
    public Task Forest_LosesASiloAndNoDigit() => KillASiloMidway(
        afterUnits: 16,
        [
            "history", "choose", .. Repository.Milan, "--models", "beta+piecewise,normal+bivariate", "--simulations", "6000",
            "--method", "forest", "--trees", "150",
        ]);

    [Fact]
    public async Task MaximumLikelihood_LosesASiloAndNoDigit()
    {
        var group = _folder.Write("group.csv", "size,screen_detected,symptomatic,median_age_screen,median_age_symptoms\n40000,0,0,,\n");
        await Cli.Run(
            "history", "simulate", group, "--design", Repository.MilanDesign, "--model", "gamma+constant",
            "--at", "onset_mean=65,onset_sd=10,rate=0.5,susceptible_logit=-1.5", "--out", _folder.PathOf("simulated"));

        await KillASiloMidway(afterUnits: 8, "history", "mle", _folder.PathOf("simulated/cohort.csv"), "--model", "gamma+weibull");
    }

    [Fact]
    public Task CoxFitAndItsBootstrap_LoseASiloAndNoDigit() => KillASiloMidway(
        afterUnits: 30,
        "effects", "paths", Methods.Effects.Cohort.Write(_folder, rows: 12_000), "--time", "exit", "--event", "died", "--entry", "entry",
        "--exposure", "x", "--mediators", "m1,m2", "--adjust", "age", "--bootstrap", "60");

    [Fact]
    public Task Mixture_LosesASiloAndNoDigit() => KillASiloMidway(
        afterUnits: 50,
        "diagnostic", "mixture", _folder.Write("markers.csv", HiddenStudy.Csv("x,y", MixtureTests.TwoMarkers(110_000))),
        "--markers", "x", "--starts", "20");

    [Fact]
    public async Task UsersProgram_RunsOnlyWhereTheOperatorAllowsIt()
    {
        var program = _folder.Write("twice.js", """
            console.log(JSON.stringify({ protocol: 1, parameters: ["x"], summaries: ["y"] }));
            require("readline").createInterface({ input: process.stdin }).on("line", (line) => {
              const request = JSON.parse(line);
              console.log(JSON.stringify({ id: request.id, summaries: request.parameters.map(([x]) => [2 * x]) }));
            });
            """);
        string[] job =
        [
            "abc", "run", "--program", program, "--interpreter", Tools.Require("node"), "--prior", "x=uniform:0:1",
            "--observed", _folder.Write("observed.csv", "y\n1\n"), "--simulations", "2000",
        ];

        var strict = await Cluster.StartSilo(["--allow-program", "node"]);
        (await Cluster.Run(job)).AssertRefused(2, program, "not allowed");
        await strict.Signal("TERM");
        await strict.Finish();

        await Cluster.StartSilo(["--allow-program", "node", "--allow-program", program]);
        await AssertSameAsEmbedded(job, await Cluster.Run([.. job, "--json"]));
    }

    private async Task KillASiloMidway(int afterUnits, params string[] job)
    {
        var silos = await Task.WhenAll(Cluster.StartSilo(), Cluster.StartSilo());
        await using var connection = await Cluster.Connect();
        var client = Cluster.Start([.. job, "--json"]);
        var id = await Cluster.AwaitUnits(0);
        JobStatus? status = null;
        await Wait.Until(
            async () => (status = await connection.Grains.GetGrain<IJobGrain>(id).Watch(TimeSpan.Zero))?.Units.Computed
                .Sum(share => share.Units) >= afterUnits,
            "the job is under way");

        await silos.Single(silo => RealCluster.Coordinates(silo, status!)).Signal("KILL");

        Assert.Equal(JobState.Running, await Cluster.StateOf(id));
        await AssertSameAsEmbedded(job, await client.Finish());
    }
}
