using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Methods.Survival.Data;
using NatHist.Methods.Survival.Excess;
using NatHist.Tests.Support;
using static NatHist.Tests.Methods.Survival.Subjects;

namespace NatHist.Tests.Methods.Survival;

public sealed class ExcessTests : IDisposable
{
    private const string OneSubject = "time,event,age,sex\n4,1,60,F\n";

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    // Every entry, exit, birthday and new year is a multiple of 0.05, so rates are constant on steps of that length.
    [Fact]
    public async Task Curves_AreThoseOfAWalkInSmallSteps()
    {
        const double Step = 0.05;
        var subjects = Simulate(120, seed: 6);
        static double Rate(string arm, double age, double year) =>
            (1 + arm[^1] - '0') * Math.Min(Math.Floor(age), 72) * (year < 2005 ? 3e-4 : 2e-4);

        var rows = from arm in new[] { "ARM0", "Arm1", "arm2" }
                   from year in new[] { 2005, 2000 }
                   from age in Enumerable.Range(45, 28)
                   select $"{arm},{age},{year},{Rate(arm, age, year)}\n";
        var table = _folder.Write("life.csv", $"arm,age,year,rate\n{string.Concat(rows)}");
        double RateSum(double t) => subjects.AtRisk(t).Sum(s => Rate(s.Arm, s.Age + t + 1e-9, s.Year + t + 1e-9));

        double[] middles = [.. Enumerable.Range(0, 260).Select(i => (i + 0.5) * Step)];
        var meanRates = middles.ToDictionary(t => t, t => RateSum(t) / Math.Max(1, subjects.AtRisk(t).Length));
        double[] deaths = [.. subjects.Where(s => s.Died).Select(s => s.Time)];
        double[] times = [0, 1, 4.5, 6];
        double Weight(double t, double u) => u > 6 ? 0 : HazardTests.Corrected(SmoothingKernel.Biweight, new Interval(0, 6), t, u, 2);

        double ExcessHazard(double t) => deaths.Sum(u => Weight(t, u) / subjects.AtRisk(u).Length) - middles.Sum(middle =>
            meanRates[middle] * Quadrature.Integrate(u => Weight(t, u), new Interval(middle - (Step / 2), middle + (Step / 2)), [], 1e-3));

        var run = await Run(
            "excess",
            _folder.Write(subjects),
            "--entry entry --age age --year year --match arm --times 0,1,4.5,6 --bandwidth 2 --kernel biweight --support 0,6 --life-table",
            table);

        double[] expected = [.. times.Select(t => Step * middles.Where(u => u < t).Sum(u => meanRates[u]))];
        var relative = deaths.Distinct().ToDictionary(u => u, u => 1 / RateSum(u));
        double[] Found(string quantity) => run.Curve(quantity, "estimate");

        AssertClose(expected, Found("expected_hazard"));
        AssertClose(times.Select(t => deaths.Where(u => u <= t).Sum(u => relative[u])), Found("cumulative_relative"));
        AssertClose(times.Select(t => deaths.Sum(u => Weight(t, u) * relative[u])), Found("relative_mortality"));
        AssertClose(times.Select(ExcessHazard), Found("excess_hazard"));
        AssertClose(Found("cumulative_hazard").Zip(expected, (all, known) => all - known), Found("cumulative_excess"));
        AssertClose(
            run.Curve("survival", "upper").Zip(expected, (s, known) => s * Math.Exp(known)), run.Curve("corrected_survival", "upper"));
        AssertClose([Step * middles.Sum(RateSum)], [run.Row("estimates", "term", "expected").Number("estimate")]);
        Assert.Contains("first year", Assert.Single(run.Warnings));
    }

    [Theory]
    [InlineData("rate\n60,0.6931471805599453\n62,1.3862943611198906")]
    [InlineData("qx\n62,0.75\n60,0.5\n63,1")]
    [InlineData("survivors\n60,1600\n62,400\n63,100\n63.5,0")]
    public async Task EachFormOfTable_GivesTheSameRates(string table)
    {
        var run = await Excess(OneSubject, $"age,{table}\n", "");

        // Poisson limits for one event are −ln 0.975 and 5.5716.
        var expected = 6 * Math.Log(2);
        var ratio = run.Row("estimates", "term", "smr");
        AssertClose(
            [1 / expected, -Math.Log(0.975) / expected, 5.571643391 / expected],
            [ratio.Number("estimate"), ratio.Number("lower"), ratio.Number("upper")]);
        AssertClose([Math.Pow(1 - expected, 2) / expected], [run.Rows("tests")[0].Number("statistic")], 1e-8);
    }

    [Fact]
    public async Task LastAtRisk_KeepsTheDigitsOfTheirRate_AndDeathsAtTimeZeroCount()
    {
        const string Data = "time,event,age,n\n0,1,80,1\n1,0,80,999999999999\n2,1,20,1\n";

        var run = await Excess(Data, "age,rate\n0,0.00001\n70,0.1\n", "--count n");

        var relative = run.Curve("cumulative_relative", "estimate");
        Assert.Equal(1e-11, relative[0], 1e-20);
        Assert.Equal(1e5, relative[2], 1e-7);
    }

    [Fact]
    public async Task NoEvents_IsNoError()
    {
        var run = await Excess("time,event,age\n4,0,60\n", "age,rate\n0,0.25\n", "--bandwidth 1");

        var ratio = run.Row("estimates", "term", "smr");
        AssertClose([0, 0, -Math.Log(0.025)], [ratio.Number("estimate"), ratio.Number("lower"), ratio.Number("upper")]);
        Assert.Contains("nothing to smooth", Assert.Single(run.Warnings));
    }

    [Fact]
    public async Task SumsOfShards_AddUpToTheWhole()
    {
        var subjects = Simulate(50, seed: 7);
        var backgrounds = new Backgrounds([.. subjects.Select(s => s.Age)], new double[50], new int[50]);
        var rows = new FollowUp([.. subjects.Select(s => s.Time)], new bool[50], [.. subjects.Select(s => s.Entry)], null, backgrounds);
        var history = await RiskHistory.Count(new InProcessCompute(CancellationToken.None), rows);
        PopulationRates[] strata = [new([0], [new AgeBands([0, 60, 65], [0.01, 0.02, 0.05])])];
        var work = new SumRates(strata, history.Sets.Times, history.AtRisk, new WindowEdges([0, history.Span.Upper], 5, 4));

        var whole = work.Map(rows, CancellationToken.None);
        var parts = new IndexRange(0, 50).Split(7).Select(part => work.Map(rows.Slice(part), CancellationToken.None)).Aggregate(work.Merge);

        static double[] All(RateSums sums) => [.. sums.AtTimes, .. sums.Increments, .. sums.Moments, sums.ExpectedEvents];

        AssertClose(All(whole), All(parts), 1e-12);
    }

    [Theory]
    [InlineData(3, "age,rate\n0,0.1\n63,0", "", "time 4", "rate of 0")]
    [InlineData(2, "age,rate\n61,0.1", "", "row 2", "age", "60")]
    [InlineData(2, "age,rate,sex\n0,0.1,female", "--match sex", "row 2", "sex", "'F'", "female")]
    [InlineData(2, "age,rate,sex\n0,0.1,f\n0,0.2,m", "", "row 3", "repeated", "--match")]
    [InlineData(2, "age,rate\n0,-0.1", "", "row 2", "rate", "-0.1")]
    [InlineData(2, "age,qx\n0,1.5", "", "row 2", "qx", "1.5")]
    [InlineData(2, "age,survivors\n0,90\n1,95", "", "row 3", "survivors", "95")]
    [InlineData(2, "age,survivors\n0,90", "", "no finite rate")]
    [InlineData(2, "age,deaths\n0,90", "", "rate, qx or survivors")]
    [InlineData(2, "age,rate\n0,0.1", "--time-scale 0.01", "row 2", "--time-scale")]
    [InlineData(2, "age,rate\n0,0.1", "--support 0,3", "--bandwidth")]
    public async Task BadInput_IsRefused(int status, string table, string options, params string[] words) =>
        (await Excess(OneSubject, table + "\n", options)).AssertRefused(status, words);

    private Task<RunOutcome> Excess(string data, string table, string options) =>
        Run("excess", _folder.Write("data.csv", data), $"--age age {options} --life-table", _folder.Write("life.csv", table));
}
