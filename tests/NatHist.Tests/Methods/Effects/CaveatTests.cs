using NatHist.Core.Numerics;
using NatHist.Methods.Effects;
using NatHist.Tests.Support;

namespace NatHist.Tests.Methods.Effects;

/// <summary>What a reader must be told, so as not to misread a number that is right.</summary>
public sealed class CaveatTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(1.0000466, 0.9996021, 1.0004913, "1.00005 (95% interval 0.99960 to 1.00049)")]
    [InlineData(2.0191, 1.6004, 2.5473, "2.02 (95% interval 1.60 to 2.55)")]
    public void Interval_HasTheDigitsToTellItsEndsApart(double estimate, double lower, double upper, string words) =>
        Assert.Equal(words, new Effect(estimate, double.NaN, new Interval(lower, upper)).InWords(0.95));

    [Theory]
    [InlineData("regress", "--outcome ill --terms site --reference site=b", "site:a against b is")]
    [InlineData("paths", "--outcome ill --exposure site --mediators m1 --bootstrap 0", "For site:b against a,")]
    [InlineData("paths", "--outcome weight --exposure x --mediators m1 --bootstrap 20", "%) of the total")]
    public async Task Answer_GivesTheBaseline_AndTheLimitsOfTheShare(string verb, string options, string words)
    {
        await Cli.Json(["effects", verb, Cohort.Write(_folder), .. options.Split(' '), "--out", _folder.PathOf("out")]);

        Assert.Contains(words, File.ReadAllText(_folder.PathOf("out/report.html")));
    }

    [Theory]
    [InlineData("regress", "--outcome cases --terms x,m1,m2,age --model poisson", null)]
    [InlineData("regress", "--outcome cases --terms site --model poisson", "as a Poisson model allows")]
    [InlineData("regress", "--outcome site --terms x --model ordinal", "sorted order: a, b, c")]
    [InlineData("regress", "--outcome weight --terms site --by x", null)]
    [InlineData("paths", "--time exit --event died --exposure x --mediators m1 --bootstrap 0", null)]
    [InlineData("paths", "--time exit --event died --exposure x --mediators m1 --bootstrap 0 --times 5,99", "longest follow-up")]
    public async Task Warning_IsGivenOnlyWhereItApplies(string verb, string options, string? words)
    {
        var run = await Cohort.Run(verb, Cohort.Write(_folder), options);

        Assert.Equal(words is null ? 0 : 1, run.Warnings.Length);
        Assert.All(run.Warnings, warning => Assert.Contains(words!, warning));
    }

    [Theory]
    [InlineData("regress", "--outcome twice --terms y", "exactly")]
    [InlineData("regress", "--outcome y --terms site --by ward", "ward=2: No row has site = a")]
    [InlineData("paths", "--outcome y --exposure site --mediators ward --bootstrap 0", "--positive ward=CODE")]
    public async Task SmallTable_DrawsItsWarning(string verb, string options, string words)
    {
        var path = _folder.Write("small.csv", "y,twice,site,ward\n1,2,a,1\n3,6,a,1\n4,8,b,1\n7,14,b,2\n2,4,c,2\n9,18,c,2\n");

        Assert.Contains(words, Assert.Single((await Cohort.Run(verb, path, options)).Warnings));
    }

    [Fact]
    public async Task PublishedProduct_IsNamed_ButNoFactor()
    {
        var path = _folder.Write(
            "published.csv", "model,term,estimate\noutcome,x,1\noutcome,m,1\noutcome,x:m,1\noutcome,race:b,1\nmediator:m,x,1\n");

        var run = await Cohort.Run("formula", path, "--model logistic --exposure x");

        Assert.Contains("of their own: x:m.", Assert.Single(run.Warnings));
    }

    [Fact]
    public async Task Exponential_WithNoTimeAtRisk_HasNoAnswer()
    {
        var path = _folder.Write("instant.csv", "t,d,x\n0,1,0\n0,1,1\n0,0,2\n0,1,3\n");

        (await Cohort.Run("regress", path, "--time t --event d --terms x --model exponential")).AssertRefused(3, "infinite");
    }
}
