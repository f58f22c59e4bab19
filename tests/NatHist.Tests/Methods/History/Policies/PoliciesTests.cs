using NatHist.Tests.Support;

namespace NatHist.Tests.Methods.History.Policies;

public sealed class PoliciesTests : IDisposable
{
    private const string Groups = "x,size,screen_detected,symptomatic,median_age_screen,median_age_symptoms\n0,300,0,0,,\n1,100,0,0,,";
    private const string Usual = "onset_mean=62,onset_mean.x=-5,onset_sd=10,rate=0.4,susceptible_logit=-1,susceptible_logit.x=1";
    private const string FitJob = "analysis = 'history abc'\nmodel = 'normal+constant'\ncovariates = ['x']\nfix = ['onset_sd=10']\n";
    private const string DrawsHeader = "onset_mean,onset_mean.x,rate,susceptible_logit,susceptible_logit.x,weight\n";

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task OnsetAtOneAge_GivesTheClosedForms()
    {
        // A quarter of the women have their onset at 59, and a yearly hazard of death of 0.03. Exams are at 50 and 60.
        var rows = Enumerable.Range(40, 3).Select(age => $"{age},{1 - Math.Exp(-0.03)}");
        var life = _folder.Write("life.csv", $"age,death_probability\n{string.Join('\n', rows)}");
        const string At = "onset_mean=59,onset_mean.x=0,onset_sd=1e-6,rate=0.5,susceptible_logit=-40,susceptible_logit.x=80";

        var run = await Compare("50-60/10/0.8", $"{At},sensitivity=0.9,indolent=0.2", "--until", "120", "--life-table", life);

        var row = run.Rows("policies")[0];
        var (alive, silent, beforeDeath) = (Math.Exp(-0.3), 0.8 * Math.Exp(-0.5), 0.5 / 0.53);
        var detected = 0.25 * alive * 0.72 * (0.2 + silent);
        var symptomatic = 0.25 * beforeDeath * ((0.8 * Math.Exp(-0.27)) - (0.72 * alive * silent));
        Assert.Equal(detected + symptomatic, row.Number("diagnosed_share"), 0.001);
        Assert.Equal(detected / (detected + symptomatic), row.Number("screen_share"), 0.004);
        Assert.Equal(1 - (silent * beforeDeath / (0.2 + silent)), row.Number("overdiagnosed_share"), 0.005);
        Assert.Equal(Math.Log(2) / 0.5, row.Number("median_lead_time"), 0.025);
        Assert.Equal(0.8 * (1 + (alive * (0.75 + (0.25 * (0.2 + silent))))), row.Number("exams_per_woman"), 0.001);
        Assert.Equal(60, row.Number("median_age_screen"));
        Assert.Contains("ends at 42", Assert.Single(run.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Dropout_ThinsHealthyAndDiseasedWomenAlike()
    {
        // Half of the women are indolent from the start and never detected, so each exam is lost only to dropout.
        const string At =
            "onset_mean=30,onset_mean.x=0,onset_sd=1,rate=1,susceptible_logit=0,susceptible_logit.x=0,sensitivity=0,indolent=1";

        var run = await Compare("50-70/5/1", At, "--dropout", "0.4");

        Assert.Equal(1 + 0.9 + 0.8 + 0.7 + 0.6, run.Rows("policies")[0].Number("exams_per_woman"), 0.003);
    }

    [Fact]
    public async Task Policies_SeeTheSameWomen_AndOnlyThoseFollowedAlikeCompete()
    {
        var run = await Compare("50-70/2/0.6,50-70/2/0,50-70/1/0.6,60-70/2/0.6", Usual, "--size", "200000");
        var alone = await Compare("50-70/1/0.6", Usual, "--size", "200000");
        var alike = await Compare("50-70/2/0.6,20-50/2/0.6", Usual, "--size", "200000", "--since", "20", "--until", "120");

        Assert.Equal(alone.Rows("policies")[0].GetRawText(), run.Rows("policies")[2].GetRawText());
        Assert.True(run.Row("policies", "policy", "60-70/2/0.6").GetProperty("efficient").GetBoolean());
        Assert.Contains(run.Warnings, warning => warning.Contains("--since", StringComparison.Ordinal));
        Assert.Equal([true, false], alike.Rows("policies").Select(row => row.GetProperty("efficient").GetBoolean()));
        Assert.Equal(alike.Rows("policies")[0].Number("diagnosed_share"), alike.Rows("policies")[1].Number("diagnosed_share"), 1e-5);
    }

    [Fact]
    public async Task From_WeighsTheDraws_AndTakesTheRestFromTheFitsJob()
    {
        var draws = "62,-5,0.2,-1,1,1\n62,-5,0.4,-1,1,3\n62,-5,9,-1,1,0\n62,-5,9,-1,1,0\n62,-5,0.8,-1,1,1";

        var row = (await From(FitJob, draws)).Rows("policies")[0];

        foreach (var (rate, column) in new[] { ("0.4", "screen_share"), ("0.2", "screen_share_upper"), ("0.8", "screen_share_lower") })
        {
            var at = Usual.Replace("rate=0.4", $"rate={rate}", StringComparison.Ordinal);
            var atPoint = await Compare("50-70/2/0.6", at, "--size", "20000");
            Assert.Equal(atPoint.Rows("policies")[0].Number("screen_share"), row.Number(column));
        }
    }

    [Fact]
    public async Task From_IsNotReadByTheConventionsOfTheUsersFiles()
    {
        const string Draws = "62,-5,0.125,-1,1,1\n62,-5,0.375,-1,1,1";

        var told = await From(FitJob, Draws, "--decimal", "comma", "--missing", "-5");

        Assert.Equal((await From(FitJob, Draws)).TablesText, told.TablesText);
    }

    [Theory]
    [InlineData(2, FitJob, "62,-5,-0.2,-1,1,1", "", "column rate")]
    [InlineData(3, FitJob, "62,-5,,-1,1,1", "", "could not identify rate")]
    [InlineData(2, FitJob, "62,-5,1,-1,1,1", "--model beta+constant", "differs")]
    [InlineData(2, FitJob + "by = 'x'", "62,-5,1,-1,1,1", "", "--where")]
    [InlineData(2, "analysis = 'abc fit'", "62,-5,1,-1,1,1", "", "history mle")]
    public async Task UnusableFit_IsRefusedWithItsCause(int status, string job, string draws, string options, string words) =>
        (await From(job, draws, options.Split(' ', StringSplitOptions.RemoveEmptyEntries))).AssertRefused(status, words);

    [Theory]
    [InlineData("50-69/2", "", "50-69/2/0.6")]
    [InlineData("69-50/2/0.6", "", "before the first")]
    [InlineData("50-69/2/60", "", "60%")]
    [InlineData("50-69/0/0.6", "", "interval")]
    [InlineData("50-69/2/0.6,50-69/2/0.60", "", "once")]
    [InlineData("50-69/2/0.6", "--until 45", "--until")]
    [InlineData("50-69/2/0.6", "--since 55", "--since")]
    public async Task BadPolicy_IsRefusedWithItsRemedy(string policies, string options, string words) =>
        (await Compare(policies, Usual, options.Split(' ', StringSplitOptions.RemoveEmptyEntries))).AssertRefused(2, words);

    [Theory]
    [InlineData("50,0.01\n55,0.02", "single year")]
    [InlineData("50,0.01\n51,2.5", "no probability")]
    [InlineData("60,0.01", "younger")]
    public async Task BadLifeTable_IsRefusedWithItsRemedy(string rows, string words) =>
        (await Compare("50-69/2/0.6", Usual, "--life-table", _folder.Write("life.csv", $"age,death_probability\n{rows}")))
        .AssertRefused(2, words);

    private Task<RunOutcome> Compare(string policies, string at, params string[] options) =>
        Run(["--policies", policies, "--covariates", "x", "--model", "normal+constant", "--at", at, .. options]);

    private Task<RunOutcome> From(string job, string draws, params string[] options)
    {
        _folder.Write("fit/job.toml", job);
        _folder.Write("fit/posterior.csv", DrawsHeader + draws);
        return Run(["--policies", "50-70/2/0.6", "--from", _folder.PathOf("fit"), "--size", "20000", .. options]);
    }

    private Task<RunOutcome> Run(string[] options) => Cli.Json(["history", "policies", _folder.Write("groups.csv", Groups), .. options]);
}
