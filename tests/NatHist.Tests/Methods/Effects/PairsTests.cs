using NatHist.Methods.Effects.Pairs;
using NatHist.Tests.Support;

namespace NatHist.Tests.Methods.Effects;

public sealed class PairsTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(0, 0, 0.05)]
    [InlineData(-1, 0.7, 1)]
    [InlineData(-12, -2, 3)]
    [InlineData(6, 3, 20)]
    [InlineData(100, -1, 5_000)]
    public void Sigma_IsRecoveredFromTheModelsOwnShares(double mu, double theta, double sigma)
    {
        var shares = new PairModel(mu, theta, sigma).Shares();

        Assert.Equal(1, shares.Total(), 1e-10);
        Assert.Equal(theta, shares.Conditional(), 1e-9);
        Assert.Equal(sigma, PairModel.SigmaOf(shares), 1e-7 * sigma);
    }

    [Fact]
    public async Task Tests_AgreeWithR()
    {
        var expected = await Tools.RunR("""
            counts <- matrix(c(30, 4, 15, 21), 2); exact <- binom.test(15, 19, conf.level = 0.9)
            show(mcnemar.test(counts, correct = FALSE)$p.value, mcnemar.test(counts)$p.value, exact$p.value)
            show(exact$p.value - dbinom(4, 19, 0.5), qlogis(exact$conf.int))
            """);

        var run = await Table(30, 15, 4, 21, " --level 0.9");

        double[] limits = [run.Cell("estimates", "lower", "conditional_exact"), run.Cell("estimates", "upper", "conditional_exact")];
        Cohort.AssertClose(expected, [.. run.Column("tests", "p_value")[..4], .. limits], 1e-10);
    }

    [Fact]
    public async Task EveryPatternOfEmptyCells_SucceedsWithoutAddingAHalf()
    {
        for (var pattern = 1; pattern < 16; pattern++)
        {
            int[] cells = [.. Enumerable.Range(0, 4).Select(bit => ((pattern >> bit) & 1) * (3 + bit))];
            var run = await Table(cells[0], cells[1], cells[2], cells[3]);

            var isSparse = cells[1] * cells[2] == 0;
            Assert.Equal(isSparse, run.Warnings.Any(warning => warning.Contains("discordant")));
            Assert.Equal(isSparse ? double.NaN : Math.Log(0.8), run.Cell("estimates", "estimate", "conditional"));
            Assert.Equal(isSparse ? double.NaN : 0, run.Cell("estimates", "estimate", "sigma"));
            Assert.All(run.Column("tests", "p_value")[..4], p => Assert.InRange(p, cells[1] + cells[2] == 0 ? 1 : 0.01, 1));
        }
    }

    [Fact]
    public async Task Subjects_InAnyOrder_ArePaired_AndIncompletePairsDropped()
    {
        var path = _folder.Write(
            "eyes.csv",
            "id,arm,blind\na,laser,no\nb,none,yes\nc,none,no\na,none,yes\nd,laser,yes\nb,laser,yes\nc,laser,\ne,,no\ne,none,no\n");

        var run = await Cohort.Run("pairs", path, "--pair id --exposure arm --outcome blind --positive arm=laser");

        Assert.Equal([0, 0, 1, 1], run.Rows("counts")[0].EnumerateObject().Select(cell => cell.Value.GetInt32()));
        Assert.Contains(run.Warnings, warning => warning.StartsWith("3 pairs", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("P7,0,1\nP7,1,0\nP7,1,1", "", "P7 has more than two")]
    [InlineData("P7,1,1\nP7,1,0", "", "both members of pair P7")]
    [InlineData("P7,1,1\nP8,0,0", "", "no complete pair")]
    [InlineData("P7,0,1\nP7,1,2", "", "--positive")]
    [InlineData("P7,0,1\nP7,1,0", " --sigma -1", "--sigma")]
    [InlineData("P7,0,1\nP7,1,0", " --first other", "one row for each pair")]
    public async Task BadInput_IsRefused(string rows, string more, string words)
    {
        var path = _folder.Write("eyes.csv", $"id,treated,blind\n{rows}\n");

        (await Cohort.Run("pairs", path, $"--pair id --exposure treated --outcome blind{more}")).AssertRefused(2, words);
    }

    [Fact]
    public async Task Efficiency_OverTheThesisGrid_GivesItsShares()
    {
        var run = await Cli.Json("effects", "efficiency");

        Assert.Equal(270, run.Rows("curve").Length);
        Assert.Equal(28, run.Column("curve", "ratio_paired").Count(ratio => ratio < 1 - 1e-9));
    }

    [Fact]
    public async Task Efficiency_Simulated_AgreesWithTheFormulas_OnASiloToo()
    {
        var job = "effects efficiency --theta -1,0.5 --nu 1 --sigma 0,6 --pairs 20000 --replicates 4000".Split(' ');
        var run = await Cli.Json(job);

        Assert.All(run.Rows("curve"), row =>
        {
            Assert.InRange(row.Number("sim_var_conditional") / row.Number("var_conditional"), 0.91, 1.09);
            Assert.InRange(row.Number("sim_var_unconditional") / row.Number("var_paired"), 0.91, 1.09);
            Assert.Equal(row.Number("theta"), row.Number("sim_mean_conditional"), 0.004);
        });
        Assert.Equal(run.TablesText, (await Cli.Json([.. job, "--workers", "2"])).TablesText);
    }

    private Task<RunOutcome> Table(int n00, int n01, int n10, int n11, string more = "") => Cohort.Run(
        "pairs",
        _folder.Write("pairs.csv", $"a,b,n\n0,0,{n00}\n0,1,{n01}\n1,0,{n10}\n1,1,{n11}\n"),
        $"--first a --second b --count n{more}");
}
