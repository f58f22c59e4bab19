using CsCheck;
using NatHist.Core.Randomness;
using NatHist.Methods.Abc.Distances;
using NatHist.Tests.Support;

namespace NatHist.Tests.Methods.Abc;

public sealed class DistanceTests : IDisposable
{
    private static readonly Gen<Sample> SmallSample =
        Gen.Int[0, 4].Array[2].Array[2, 14].Select(rows => new Sample(2, [.. rows.SelectMany(row => row).Select(value => (double)value)]));

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(0.5, "199", "Chance could explain that.")]
    [InlineData(100, "199", "That is more than chance would explain.")]
    [InlineData(100, "9", "--permutations 999 would tell")]
    public async Task Answer_SaysWhetherChanceExplainsTheDistance(double shift, string shuffles, string verdict)
    {
        string Shifted(string name, double by) =>
            _folder.Write(name, $"x\n{string.Join('\n', Enumerable.Range(0, 12).Select(x => x + by))}");

        var run = await Cli.Run(
            "abc", "distance", Shifted("a.csv", 0), "--other", Shifted("b.csv", shift), "--measure", "energy", "--permutations", shuffles);

        Assert.Contains(verdict, run.Out.ReplaceLineEndings(" "));
    }

    [Fact]
    public void PairMeasures_AreThoseOfTheirDefinitions() => Gen.Select(SmallSample, SmallSample, Gen.Int[0, 3]).Holds(given =>
    {
        var (first, second, kind) = given;
        double[] Pairs(Sample a, Sample b) =>
        [
            .. from i in Enumerable.Range(0, a.Count)
               from j in Enumerable.Range(0, ReferenceEquals(a, b) ? i : b.Count)
               select Plainly((DissimilarityKind)kind, a[i][0] - b[j][0], a[i][1] - b[j][1]),
        ];
        static double Below(double[] values, double x) => values.Count(value => value <= x) / (double)values.Length;

        double[] within = Pairs(first, first), between = Pairs(first, second), others = Pairs(second, second);
        double[] all = [.. within, .. between, .. others];
        var rankSum = between.Sum(x => all.Count(value => value < x) + ((all.Count(value => value == x) + 1) / 2.0));
        var energy = 2 * (between.Average() - (within.Sum() / Math.Pow(first.Count, 2)) - (others.Sum() / Math.Pow(second.Count, 2)));

        var values = Compare(first, second, (DissimilarityKind)kind, Measure.WilcoxonMosler, Measure.IddKs, Measure.Energy);

        Assert.Equal(Math.Pow(rankSum - (between.Length * (all.Length + 1) / 2.0), 2), values[0]);
        Assert.Equal(all.Max(x => Math.Abs(Below(within, x) - Below(between, x))), values[1], 1e-12);
        Assert.Equal(energy, values[2], 1e-11);
    });

    [Fact]
    public void WilcoxonMosler_IsNotDecidedByRounding() => Gen.Select(SmallSample, SmallSample).Holds(samples =>
    {
        static Sample Moved(Sample sample) => sample with { Values = Array.ConvertAll(sample.Values, value => (value * 0.1) + 7.3) };

        Assert.Equal(
            Compare(samples.Item1, samples.Item2, DissimilarityKind.Euclidean, Measure.WilcoxonMosler),
            Compare(Moved(samples.Item1), Moved(samples.Item2), DissimilarityKind.Euclidean, Measure.WilcoxonMosler));
    });

    [Theory]
    [InlineData(2, 3)]
    [InlineData(6, 6)]
    [InlineData(6, 3)]
    [InlineData(2, 6)]
    public void Transport_IsTheCheapestAssignmentOfSixthsOfTheMass(int m, int n) => Gen.Int[0, 20].Array[m * n].Holds(
        costs =>
        {
            double Cheapest(int part, int taken) => part == 6 ? 0 : Enumerable.Range(0, 6)
                .Where(target => (taken & (1 << target)) == 0)
                .Min(target => costs[(part % m * n) + (target % n)] + Cheapest(part + 1, taken | (1 << target)));

            var transport = new Transport(Array.ConvertAll(costs, cost => (double)cost), m, n);
            Assert.Equal(Cheapest(0, 0) / 6, transport.LeastCost(CancellationToken.None), 1e-12);
        },
        cases: 60);

    [Theory]
    [InlineData((int)DissimilarityKind.Euclidean)]
    [InlineData((int)DissimilarityKind.Squared)]
    public void Wasserstein_InThePlane_AgreesWithSortingAlongALine(int kind)
    {
        var rows = AbcTables.Rows(170, (random, index) => [random.Normal() * (index < 73 ? 1 : 2), 0]);
        Sample Of(Range range, int width) => new(width, [.. rows[range].SelectMany(row => row[..width])]);

        Assert.Equal(
            Compare(Of(..73, 1), Of(73.., 1), (DissimilarityKind)kind, Measure.Wasserstein)[0],
            Compare(Of(..73, 2), Of(73.., 2), (DissimilarityKind)kind, Measure.Wasserstein)[0],
            1e-10);
    }

    // Each sample is one row twice, so the cost of transport is the dissimilarity itself.
    [Theory]
    [InlineData("k,i,t,t,e,n,", "s,i,t,t,i,n,g", "--dissimilarity matching --substitution 1", 3)]
    [InlineData("k,i,t,t,e,n,", "s,i,t,t,i,n,g", "--dissimilarity matching", 5)]
    [InlineData("a,b,,z,z,z,z", "b,,,,,,", "--dissimilarity matching --indel 0.7", 0.7)]
    [InlineData("a,b,1,2,x,y,z", "a,c,1.0,3,x,y,Z", "--dissimilarity hamming", 3)]
    [InlineData("1,2.4,0,0,0,0,-1", "2.9,3,0,0,0,0,0.9", "--dissimilarity hamming --grid 2", 1)]
    [InlineData("1,2.4,0,0,0,0,-1.1", "2.9,3,0,0,0,0,0.9", "--dissimilarity manhattan --grid 2", 4)]
    public async Task Dissimilarity_OfTwoRows(string first, string second, string options, double expected)
    {
        string File(string name, string row) => _folder.Write(name, $"a,b,c,d,e,f,g\n{row}\n{row}\n");
        var run = await Cli.Json(
            ["abc", "distance", File("a.csv", first), "--other", File("b.csv", second), "--measure", "wasserstein", .. options.Split(' ')]);

        Assert.Equal(expected, run.Rows("distances")[0].Number("value"), 1e-12);
    }

    [Fact]
    public async Task Permutations_OfSeparatedSamples_FindTheExactPValue()
    {
        // Of the 20 ways to share out six rows, this one and its mirror image are the most extreme.
        var run = await Cli.Json(
            "abc", "distance", _folder.Write("a.csv", "x\n1\n2\n4\n"), "--other", _folder.Write("b.csv", "x\n20\n23\n27\n"),
            "--measure", "ks,energy,wasserstein,wilcoxon-mosler", "--permutations", "9999");

        Assert.Equal(1, run.Row("distances", "measure", "ks").Number("value"));
        Assert.Equal(72, run.Row("distances", "measure", "wilcoxon-mosler").Number("expected"));
        Assert.All(run.Rows("distances"), row => Assert.Equal(0.1, row.Number("p_value"), 0.012));
    }

    [Theory]
    [InlineData("x,y\n1,2\n", "--measure energy", "a.csv", "2 rows")]
    [InlineData("x,y\n1,2\n3,4\n", "--measure ks", "--columns")]
    [InlineData("x,z\n1,2\n3,4\n", "--measure energy", "b.csv", "'z'")]
    [InlineData("x,y\n1,2\n3,high\n", "--measure energy", "row 3", "high")]
    [InlineData("x,y\n1,2\n3,\n", "--dissimilarity hamming", "row 3", "missing")]
    public async Task Distance_RefusesWithTheRemedy(string sample, string options, params string[] words)
    {
        string[] files = [_folder.Write("a.csv", sample), "--other", _folder.Write("b.csv", "x,y\n1,2\n3,4\n")];

        (await Cli.Run(["abc", "distance", .. files, .. options.Split(' ')])).AssertRefused(2, words);
    }

    private static double[] Compare(Sample first, Sample second, DissimilarityKind kind, params Measure[] measures) =>
        new SampleComparison(measures, new Dissimilarity(kind)).Between(first, second, CancellationToken.None).Values;

    private static double Plainly(DissimilarityKind kind, double x, double y) => kind switch
    {
        DissimilarityKind.Euclidean => Math.Sqrt((x * x) + (y * y)),
        DissimilarityKind.Squared => (x * x) + (y * y),
        DissimilarityKind.Manhattan => Math.Abs(x) + Math.Abs(y),
        _ => (x == 0 ? 0 : 1) + (y == 0 ? 0 : 1),
    };
}
