using NatHist.Core.Options;
using NatHist.Methods.Simfit.Designs;
using NatHist.Tests.Support;

namespace NatHist.Tests.Methods.Simfit;

public sealed class DesignTests
{
    [Theory]
    [InlineData(1, 2)]
    [InlineData(3, 4)]
    [InlineData(4, 8)]
    [InlineData(15, 16)]
    [InlineData(16, 32)]
    public void Columns_AreBalancedAndOrthogonal(int parameters, int points)
    {
        var signs = Signs(parameters, foldover: false);
        var all = Enumerable.Range(0, parameters);

        Assert.Equal(points, signs.Length);
        Assert.All(all, j => Assert.Equal(0, signs.Sum(point => point[j])));
        Assert.All(all, j => Assert.All(all, k => Assert.Equal(j == k ? points : 0, signs.Sum(point => point[j] * point[k]))));
    }

    [Fact]
    public void Foldover_FreesEachSlopeFromEveryInteraction()
    {
        static double Aliasing(double[][] signs) => (
            from i in Enumerable.Range(0, 7)
            from j in Enumerable.Range(0, i)
            from k in Enumerable.Range(0, j)
            select Math.Abs(signs.Average(point => point[i] * point[j] * point[k]))).Max();

        Assert.Equal(1, Aliasing(Signs(7, foldover: false)));
        Assert.Equal(0, Aliasing(Signs(7, foldover: true)));
    }

    [Fact]
    public async Task Spacing_ByNameOverridesThatForAll()
    {
        var points = (await Cli.Json("simfit", "design", "--start", "a=1,b=10", "--spacing", "0.5,B=2", "--centre")).Rows("design");

        Assert.Equal([1.5, 0.5, 1.5, 0.5, 1], points.Select(point => point.Number("a")));
        Assert.Equal([12, 12, 8, 8, 10], points.Select(point => point.Number("b")));
    }

    [Theory]
    [InlineData("a=1,b=2", "a=1,b=0", "b=0", "above 0")]
    [InlineData("a=1,b=2", "-1", "a=-1", "above 0")]
    [InlineData("a=1,b=2", "a=1", "lacks b")]
    [InlineData("a=1,b=2", "0,5", "one number")]
    [InlineData("a=1", "a=1,c=1", "'c'")]
    [InlineData("a=1,A=2", "1", "twice")]
    [InlineData("a=1e20", "1", "too small")]
    [InlineData("point=1", "1", "Rename")]
    public async Task BadInput_IsRefused(string start, string spacing, params string[] words) =>
        (await Cli.Run("simfit", "design", "--start", start, "--spacing", spacing)).AssertRefused(2, words);

    private static double[][] Signs(int parameters, bool foldover) => Design.Of(
        [.. Enumerable.Range(0, parameters).Select(j => new NamedNumber($"p{j}", 0))],
        new DesignOptions { Spacing = ["1"], Foldover = foldover }).Points();
}
