using NatHist.Tests.Support;
using static NatHist.Tests.Methods.Diagnostic.ChestPain;

namespace NatHist.Tests.Methods.Diagnostic.Roc;

public sealed class CompareCommandTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task FittedRisk_IsComparedAsInR()
    {
        var inR = await Tools.RunR(
            $"""
            d <- read.csv('{Patients}')
            d$risk <- fitted(glm(infarct == 'yes' ~ age + myoglobin, binomial, d, epsilon = 1e-14))
            curve <- function(rows, x) pROC::roc(rows$infarct, rows[[x]], levels = c('no', 'yes'), direction = '<')
            paired <- pROC::roc.test(curve(d, 'scan'), curve(d, 'risk'))
            sites <- lapply(split(d, d$site), curve, 'risk')
            show(paired$estimate, paired$statistic, sites[[1]]$auc - sites[[2]]$auc, sqrt(sum(sapply(sites, pROC::var))))
            """,
            "pROC");

        var paired = await Diagnose(Patients, "compare --markers scan --covariates age,myoglobin --disease infarct");
        var sites = await Diagnose(Patients, "compare --between site --covariates age,myoglobin --disease infarct");

        double[] found =
        [
            .. paired.Terms("auc").Select(row => row.Number("estimate")),
            paired.Rows("tests")[0].Number("statistic"),
            sites.EstimateOf("auc_difference"),
            sites.ErrorOf("auc_difference"),
        ];
        AssertClose(inR, found, 1e-6);
    }

    [Fact]
    public async Task KendallsCorrelation_GivesTheErrorOfR()
    {
        var run = await Diagnose(Patients, "compare --markers scan,age --disease infarct --variance hanley --correlation kendall");

        // From cor(method = "kendall") within each group, and integrate().
        AssertClose([-0.05709206, 0.03962901], [run.EstimateOf("auc_correlation"), run.ErrorOf("auc_difference")], 1e-7);
    }

    // A model of one covariate orders the subjects as that covariate does, in every resample.
    [Theory]
    [InlineData("--markers myoglobin", "--markers myoglobin,scan", "--variance hanley --correlation kendall")]
    [InlineData("--between site", "--markers scan --between site", "--bootstrap 40")]
    public async Task RiskOfOneCovariate_IsComparedAsTheCovariateIs(string modelled, string plain, string options)
    {
        var ofRisk = await Diagnose(Patients, $"compare {modelled} --covariates scan --disease infarct {options}");
        var ofMarker = await Diagnose(Patients, $"compare {plain} --disease infarct {options}");

        Assert.Equal(ofMarker.EstimateOf("auc_difference"), ofRisk.EstimateOf("auc_difference"), 1e-12);
        Assert.Equal(ofMarker.ErrorOf("auc_difference"), ofRisk.ErrorOf("auc_difference"), 1e-12);
    }

    [Fact]
    public async Task RiskOfRepeatedMeasures_LeavesOutTheSubjectsIntercepts()
    {
        const string Options = "--covariates month,heart_rate --disease ischaemia --subject patient --bootstrap 5";

        var alone = await Diagnose(Visits, $"roc {Options}");
        var compared = await Diagnose(Visits, $"compare --markers heart_rate {Options}");

        Assert.Equal(alone.EstimateOf("auc_fixed"), compared.Terms("auc")[1].Number("estimate"), 1e-9);
        Assert.InRange(compared.ErrorOf("auc_difference"), 1e-4, 0.1);
    }

    [Fact]
    public async Task Populations_AreOrderedAsText()
    {
        var data = _folder.WriteRows("g,d,x", "9,0,1 9,0,3 9,1,2 9,1,4 10,0,1 10,0,2 10,1,2 10,1,4".Split(' '));

        var run = await Diagnose(data, "compare --markers x --between g --disease d");

        Assert.Equal(["10", "9"], run.Terms("auc").Select(row => row.GetProperty("population").GetString()));
        Assert.Equal(0.875 - 0.75, run.EstimateOf("auc_difference"));
    }

    [Theory]
    [InlineData("--markers scan,age --covariates myoglobin", "one fewer")]
    [InlineData("--between site --covariates age --direction lower", "--direction lower")]
    [InlineData("--markers scan --covariates age --model ordinal", "--model ordinal")]
    [InlineData("--between angiogram --covariates age", "no subject is diseased in no")]
    public async Task BadInput_IsRefused(string options, string words) =>
        (await Diagnose(Patients, $"compare {options} --disease infarct")).AssertRefused(2, words);
}
