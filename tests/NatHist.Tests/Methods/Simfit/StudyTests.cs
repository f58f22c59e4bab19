using NatHist.Tests.Support;

namespace NatHist.Tests.Methods.Simfit;

public sealed class StudyTests
{
    [Theory]
    [InlineData("1")]
    [InlineData("1.5")]
    [InlineData("3")]
    public async Task Weibull_IsCoveredByTheJointEstimator(string shape)
    {
        var study = await Study($"--simulator weibull --truth rho=1,gamma={shape} --spacing 0.05 --datasets 4000");

        Assert.All(study.Rows("study"), row => Assert.InRange(row.Number("coverage"), 0.93, 0.97));
        Assert.All(study.Rows("study"), row => Assert.Equal(1, row.Number("empirical_variance") / row.Number("theoretical_variance"), 0.1));
        Assert.Equal(1, study.Rows("fit")[0].Number("adequacy_mean"), 0.15);
    }

    [Fact]
    public async Task NormalLog_HasTheBiasOfItsSpacing()
    {
        // About a wide design the mean summary is e^phi·cosh h, and the slope e^phi·sinh h/h.
        var study = await Study("--simulator normal-log --truth phi=1.6 --spacing 0.5 --runs 1000");

        Assert.Equal(1.6 - (0.5 * (Math.Cosh(0.5) - 1) / Math.Sinh(0.5)), study.Rows("study")[0].Number("mean"), 0.004);
        Assert.Equal(0, study.Rows("study")[0].Number("coverage"), 0.01);
    }

    [Fact]
    public async Task Iterating_RemovesTheBiasOfAPoorStart_OnASiloAsInProcess()
    {
        const string Command = "--simulator normal-log --size 10 --truth phi=1.6 --start phi=2.4 --spacing 0.04 --runs 100 --datasets 150";

        var once = await Study(Command);
        var iterated = await Study($"{Command} --iterate");

        Assert.InRange(once.Rows("study")[0].Number("mean"), 1.75, 1.95);
        Assert.Equal(1.6, iterated.Rows("study")[0].Number("mean"), 0.02);
        Assert.InRange(iterated.Rows("study")[0].Number("coverage"), 0.89, 1);
        Assert.Equal(once.TablesText, (await Study($"{Command} --workers 2")).TablesText);
        Assert.Equal(iterated.TablesText, (await Study($"{Command} --iterate --workers 2")).TablesText);
    }

    [Fact]
    public async Task DataSetsThatDoNotConverge_AreCountedAsFailed()
    {
        // The mean of half of them lies below the lowest centre that the bounds allow, less the spacing.
        var study = await Study("--simulator normal --size 1 --truth mu=0 --start mu=1 --bounds mu=0: --spacing 0.5 --runs 200 " +
            "--datasets 200 --iterate --iterations 8");

        Assert.InRange(study.Rows("fit")[0].Number("failed"), 75, 125);
        Assert.Contains(study.Warnings, warning => warning.Contains("did not converge"));
        Assert.True(double.IsNaN(study.Rows("fit")[0].Number("adequacy_mean")));
    }

    [Theory]
    [InlineData("--truth rho=1,gamma=-1 --start gamma=1", "--truth gamma=-1")]
    [InlineData("--truth rho=1 --start gamma=1", "gamma", "--truth")]
    [InlineData("--truth rho=1,gamma=1 --adapt", "--iterate")]
    public async Task BadInput_IsRefused(string options, params string[] words) =>
        (await Study($"--simulator weibull --spacing 0.1 {options}")).AssertRefused(2, words);

    private static Task<RunOutcome> Study(string options) => Cli.Json(["simfit", "study", .. options.Split(' ')]);
}
