using static NatHist.Tests.Methods.Diagnostic.Hidden.HiddenStudy;

namespace NatHist.Tests.Methods.Diagnostic.Hidden;

public sealed class IncidenceTests
{
    private static readonly double[] Onsets = [0.2, 0.1, 0.25, 0.15];

    [Theory]
    [InlineData(0, 0.95, 6, "")]
    [InlineData(0.3, 0.95, 7, " --remission")]
    [InlineData(0, 0.85, 5, " --equal-errors")]
    [InlineData(0.3, 0.95, 4, " --remission --fix remission=0.3,incidence.c=0.25,sensitivity=0.85")]
    public async Task Parameters_AreRecovered_WithAMissedVisit(double remission, double specificity, int parameters, string options)
    {
        // The sum over all sixteen courses of the true state.
        double ChanceOf(double[] results) => Expected(4, _ => 0).Sum(states => results
            .Select((result, visit) =>
                Chance(states[visit], visit > 0 && states[visit - 1] == 1 ? 1 - remission : Onsets[visit])
                * Chance(result, states[visit] == 1 ? 0.85 : 1 - specificity))
            .Aggregate((x, y) => x * y));
        var rows = Expected(4, ChanceOf).SelectMany(row => new double[][] { row, [row[0], double.NaN, .. row[2..]] }).ToList();

        var run = await Run(Csv("a,b,c,d,n", rows), $"incidence --visits a,b,c,d --count n --starts 8{options}");

        Assert.Equal(parameters, run.Fit("parameters"));
        Assert.Equal(1, run.Fit("log_likelihood") / rows.Sum(row => row[4] * Math.Log(ChanceOf(row[..4]))), 1e-10);
        Assert.Equal(
            [.. Onsets, 0.85, specificity],
            Array.ConvertAll(
                ["prevalence", "incidence b", "incidence c", "incidence d", "sensitivity", "specificity"], term => run.Of(term)),
            (x, y) => Math.Abs(x - y) < 1e-4);
        Assert.Equal((0.2 * (1 - remission)) + (0.8 * 0.1), run.Rows("visits")[1].GetProperty("prevalence").GetDouble(), 1e-4);
    }

    [Fact]
    public async Task FallingPositives_PutTheIncidenceOnTheBoundary()
    {
        var run = await Run("a,b,n\n1,1,30\n1,0,14\n0,1,6\n0,0,150\n", "incidence --visits a,b --count n --equal-errors");

        Assert.Equal([0, double.NaN], [run.Of("incidence b"), run.Of("incidence b", "std_error")]);
        Assert.InRange(run.Of("sensitivity"), 0.9, 1);
        run.AssertWarns("boundary");
    }
}
