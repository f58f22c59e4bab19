using CsCheck;
using NatHist.Core.Compute;
using NatHist.Core.Randomness;
using NatHist.Methods.Abc.Forests;
using NatHist.Tests.Support;

namespace NatHist.Tests.Methods.Abc;

public sealed class ForestTests
{
    private static readonly StreamKey Key = StreamKey.For(1, "forest test");

    [Fact]
    public void Tree_PutsEveryDrawnRowInAPureLeafThatHoldsIt() => Gen.Select(Gen.Int[2, 600], Gen.Int[2, 1_000]).Holds(
        sizes =>
        {
            var (count, distinct) = sizes;
            var random = Key.StreamAt(count);
            double[] tied = [.. Enumerable.Range(0, count).Select(_ => (double)random.Below(distinct))];
            var table = BinnedRows.Of([tied, new double[count], Array.ConvertAll(tied, _ => random.Normal())]);
            var classes = Array.ConvertAll(tied, _ => (double)random.Below(3));
            var tree = new Tree(table, classes, new GiniImpurity(3), tries: 1);
            var leaves = new int[count];

            tree.Grow(random);
            tree.FindLeavesOutOfBag(leaves);

            Assert.Equal(count, tree.Bag.Members.ToArray().Sum(member => member.Draws));
            for (var row = 0; row < count; row++)
            {
                var leaf = tree.LeafOf(table[row]);
                Assert.Equal(tree.Bag.Holds(row) ? -1 : leaf, leaves[row]);
                Assert.True(!tree.Bag.Holds(row) || tree.PredictionOf(leaf) == classes[row]);
            }
        },
        cases: 60);

    [Fact]
    public void BestCut_IsThatOfBruteForce() => Gen.Select(Gen.Int[0, 12], Gen.Int[1, 3], Gen.Int[0, 2]).Array[2, 120].Holds(rows =>
    {
        Member[] members = [.. rows.Select((row, slot) => new Member(slot, (ushort)row.Item2, (byte)row.Item3, row.Item3))];
        var codes = Array.ConvertAll(rows, row => (ushort)row.Item1);
        var order = new MemberOrder(members.Length);
        var keys = order.Sort(members, codes, width: 1).ToArray();

        void Check(IImpurity impurity, Func<double[], double> totalImpurity)
        {
            double Of(Func<int, bool> side) => totalImpurity(
                [.. members.Where(row => side(codes[row.Slot])).SelectMany(row => Enumerable.Repeat(row.Target, row.Draws))]);

            var cuts = codes.Distinct().Order().SkipLast(1);
            var falls = cuts.Select(cut => Of(_ => true) - Of(code => code <= cut) - Of(code => code > cut));
            impurity.Begin(members);
            var best = impurity.BestCut(members, keys, order.IgnoredBits);
            Assert.Equal(falls.DefaultIfEmpty(-1).Max(), best.LastLeft < 0 ? -1 : best.Fall, 1e-9);
        }

        Check(
            new GiniImpurity(3),
            draws => draws.Length - (draws.CountBy(draw => draw).Sum(kind => Math.Pow(kind.Value, 2)) / draws.Length));
        Check(new SquaredError(), draws => draws.Sum(draw => draw * draw) - (Math.Pow(draws.Sum(), 2) / draws.Length));
    });

    [Fact]
    public void Tree_CutsHalfwayInValueNotInRank()
    {
        // Only the rows at 0 and 100 can be drawn.
        double[] values = [.. Enumerable.Repeat(0.0, 20), .. Enumerable.Repeat(100.0, 20), 1, 2, 3, 49, 51];
        var table = BinnedRows.Of([values]);
        var tree = new Tree(table, Array.ConvertAll(values, value => value is 0 or 100 ? value : double.NaN), new SquaredError(), 1);

        tree.Grow(Key.StreamAt(0));

        Assert.Equal([0, 100], [tree.PredictionOf(tree.LeafOf(table.Encode([49]))), tree.PredictionOf(tree.LeafOf(table.Encode([51])))]);
    }

    [Fact]
    public async Task Forests_HaveTheErrorsOfRanger()
    {
        using var folder = new TemporaryFolder();
        var rows = AbcTables.Rows(3_000, (random, index) =>
            [index % 3, .. Enumerable.Range(0, 6).Select(summary => random.Normal() + (index % 3 == summary ? 1.5 : 0))]);
        var file = folder.Csv("table.csv", "y,a,b,c,d,e,f", rows).Replace('\\', '/');
        double[][] columns = [.. Enumerable.Range(0, 7).Select(column => Array.ConvertAll(rows, row => row[column]))];
        var set = new TrainingSet(BinnedRows.Of(columns[1..]), columns[0], Key);
        var compute = new InProcessCompute(TestContext.Current.CancellationToken);

        var votes = await ClassificationForest.Grow(compute, set, classes: 3, trees: 150, observed: null);
        var regression = await RegressionForest.Grow(compute, set, trees: 150, observed: null, testRows: []);
        var inR = await Tools.RunR(
            $"""
            t <- read.csv('{file}')
            grow <- function(y) ranger::ranger(x = t[-1], y = y, num.trees = 150, mtry = 2, seed = 1, num.threads = 1)$prediction.error
            show(grow(factor(t$y)), grow(t$y))
            """,
            "ranger");

        bool IsWrong(int row) => votes.VotesFor(row).IndexOf(votes.VotesFor(row).ToArray().Max()) != row % 3;
        Assert.Equal(inR[0], Enumerable.Range(0, rows.Length).Count(IsWrong) / 3_000.0, 0.012);
        Assert.Equal(inR[1], regression.OutOfBagMse, 0.008);
    }

    [Fact]
    public async Task FitForest_FindsTheConjugatePosterior()
    {
        using var folder = new TemporaryFolder();
        var rows = AbcTables.Rows(4_000, (random, _) =>
        {
            var mu = random.Normal();
            return [mu, mu + (0.5 * random.Normal()), .. Enumerable.Range(0, 5).Select(_ => random.Normal())];
        });
        var table = folder.Csv("table.csv", "mu,s,a,b,c,d,e", rows);
        var observed = folder.Write("observed.csv", "s,a,b,c,d,e\n1,0,0,0,0,0\n");
        var run = await Cli.Json("abc", "fit", table, "--observed", observed, "--parameters", "mu", "--method", "forest", "--trees", "200");

        var estimate = run.Rows("estimates")[0];
        Assert.Equal(0.8, estimate.Number("estimate"), 0.2);
        Assert.Equal(Math.Sqrt(0.2), estimate.Number("std_error"), 0.15);
        Assert.InRange(estimate.Number("oob_mse"), 0.19, 0.24);
        Assert.InRange(run.Row("importance", "summary", "s").Number("share"), 0.7, 0.9);
    }
}
