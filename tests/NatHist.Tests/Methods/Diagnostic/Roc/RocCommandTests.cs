using NatHist.Tests.Support;
using static NatHist.Tests.Methods.Diagnostic.ChestPain;

namespace NatHist.Tests.Methods.Diagnostic.Roc;

public sealed class RocCommandTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task AreasAndTests_AreThoseOfR()
    {
        var inR = await Tools.RunR(
            $"""
            d <- read.csv('{Patients}')
            curve <- function(x) pROC::roc(d$infarct, x, levels = c('no', 'yes'), direction = '<')
            both <- pROC::roc.test(curve(d$troponin), curve(d$scan))
            show(both$estimate, sqrt(pROC::var(curve(d$scan))), both$statistic)
            show(qnorm(wilcox.test(scan ~ infarct, d, correct = FALSE)$p.value / 2, lower.tail = FALSE))
            model <- glm(infarct == 'yes' ~ age + site + myoglobin, binomial, d, epsilon = 1e-14)
            show(pROC::auc(curve(fitted(model))), coef(summary(model))[, 1:2])
            """,
            "pROC");

        var both = await Diagnose(Patients, "compare --markers troponin,scan --disease infarct");
        var scan = await Diagnose(Patients, "roc --marker scan --disease infarct");
        var model = await Diagnose(Patients, "roc --covariates age,site,myoglobin --disease infarct");

        double[] found =
        [
            .. both.Terms("auc").Select(row => row.Number("estimate")),
            scan.ErrorOf("auc"),
            both.Rows("tests")[0].Number("statistic"),
            scan.Row("tests", "test", "wilcoxon").Number("statistic"),
            model.EstimateOf("auc"),
            .. model.Terms("coefficient").Select(row => row.Number("estimate")),
            .. model.Terms("coefficient").Select(row => row.Number("std_error")),
        ];
        AssertClose(inR, found, 1e-6);
    }

    [Fact]
    public async Task RandomIntercepts_AreThoseOfLme4()
    {
        var inR = await Tools.RunR(
            $"""
            d <- read.csv('{Visits}')
            control <- lme4::glmerControl('bobyqa', tolPwrss = 1e-12, calc.derivs = FALSE)
            model <- lme4::glmer(ischaemia ~ month + I(heart_rate - 75) + (1 | patient), d, binomial, control)
            area <- function(x) mean(sign(outer(x[d$ischaemia == 1], x[d$ischaemia == 0], '-')) + 1) / 2
            show(logLik(model), lme4::fixef(model)[-1], model@theta, area(fitted(model)), area(predict(model, re.form = NA)))
            """,
            "lme4");

        var run = await Diagnose(Visits, "roc --covariates month,heart_rate --disease ischaemia --subject patient --bootstrap 20");

        double[] found =
        [
            run.Rows("fit")[0].Number("log_likelihood"),
            .. run.Terms("coefficient").Skip(1).Select(row => row.Number("estimate")),
            run.EstimateOf("subject_sd"),
            run.EstimateOf("auc"),
            run.EstimateOf("auc_fixed"),
        ];
        AssertClose(inR, found, 2e-4);
    }

    // Hanley and McNeil (1982) give an area of 0.893 with error 0.032, and 0.911 for the smooth curve.
    [Fact]
    public async Task CtRatings_GiveThePublishedAreas()
    {
        var data = Write("d,x,n", "0,1,33 0,2,6 0,3,6 0,4,11 0,5,2 1,1,3 1,2,2 1,3,2 1,4,11 1,5,33");

        var run = await Diagnose(data, "roc --marker x --disease d --count n --variance hanley --model ordinal");

        AssertClose([0.893, 0.032, 0.911], [run.EstimateOf("auc"), run.ErrorOf("auc"), run.EstimateOf("binormal_auc")], 5e-4);
    }

    [Theory]
    [InlineData("roc --marker scan --model ordinal --bootstrap 50 --interval bca,student")]
    [InlineData("roc --covariates scan,site --bootstrap 20")]
    [InlineData("roc --covariates scan --subject age --bootstrap 10")]
    [InlineData("compare --markers scan,age --variance hanley --correlation kendall --bootstrap 20")]
    [InlineData("compare --markers scan --between site --bootstrap 20")]
    [InlineData("compare --markers scan --covariates age,site --bootstrap 20")]
    [InlineData("roc --marker scan --subject age --bootstrap 20")]
    public async Task RowOrderAndCounts_ChangeNoDigit(string command)
    {
        var cells = PatientLines("site,age,infarct,scan").Reverse().CountBy(line => line);
        var counted = _folder.WriteRows("site,age,infarct,scan,n", cells.Select(cell => $"{cell.Key},{cell.Value}"));

        var plain = await Diagnose(Patients, $"{command} --disease infarct");

        Assert.Equal(plain.TablesText, (await Diagnose(counted, $"{command} --disease infarct --count n")).TablesText);
    }

    // Of two values, the area is (Se + Sp)/2, and each group's placements have a quarter of the binomial variance.
    [Fact]
    public async Task BillionsOfSubjects_AreCountedAndNotListed()
    {
        var data = Write("d,x,n", "1,1,3e9 1,0,1e9 0,1,1e9 0,0,9e9 0,7,0 1,,12");

        var run = await Diagnose(data, "roc --marker x --disease d --count n");

        Assert.Equal(0.825, run.EstimateOf("auc"), 1e-14);
        Assert.Equal(Math.Sqrt((0.1875 / 4e9) + (0.09 / 1e10)) / 2, run.ErrorOf("auc"), 1e-14);
        Assert.Equal(1.4e10, run.Rows("fit")[0].Number("n"));
        Assert.Equal(3, run.Rows("curve").Length);
        run.AssertWarns("12 of the subjects");
        (await Diagnose(data, "roc --marker x --disease d --count n --bootstrap 100")).AssertRefused(2, "--bootstrap");
    }

    [Theory]
    [InlineData("e200", 1e200)]
    [InlineData("e-200", 1e-200)]
    public async Task MarkerWhoseSquaresLeaveTheRange_KeepsItsMoments(string exponent, double unit)
    {
        var data = Write("d,x", $"0,1{exponent} 0,2{exponent} 0,3{exponent} 1,2{exponent} 1,4{exponent} 1,6{exponent}");

        var run = await Diagnose(data, "roc --marker x --disease d --model binormal");

        var threshold = run.Row("cutoffs", "criterion", "mean_2sd").Number("threshold");
        AssertClose([1, 0.5, 4], [run.EstimateOf("binormal_intercept"), run.EstimateOf("binormal_slope"), threshold / unit], 1e-12);
    }

    [Fact]
    public async Task DirectionLower_MirrorsTheNegatedMarker()
    {
        var data = _folder.WriteRows("d,x,negated", PatientLines("infarct,myoglobin").Select(line => $"{line},-{line.Split(',')[1]}"));
        const string Options = "--disease d --model binormal --specificity 0.9 --costs fn=4,fp=1";

        var higher = await Diagnose(data, $"roc --marker x {Options}");
        var lower = await Diagnose(data, $"roc --marker negated --direction lower {Options}");
        var both = await Diagnose(data, $"compare --markers x,negated --direction higher,lower {Options}");

        Assert.Equal(higher.TablesText.Replace("\"x\"", "\"negated\""), lower.TablesText.Replace("\"threshold\": -", "\"threshold\": "));
        Assert.Equal(0, both.EstimateOf("auc_difference"));
        both.AssertWarns("zero variance");
        (await Diagnose(data, $"roc --marker negated {Options}")).AssertWarns("--direction lower");
    }

    [Fact]
    public async Task CopiesOfEachSubject_DoNotShrinkTheError()
    {
        var rows = PatientLines("infarct,troponin,myoglobin").Select((line, id) => $"{id},{line},4");
        var copies = _folder.WriteRows("id,infarct,troponin,myoglobin,n", rows);
        const string Command = "compare --markers troponin,myoglobin --disease infarct";

        var single = await Diagnose(Patients, Command);
        var repeated = await Diagnose(copies, $"{Command} --count n --subject id");

        Assert.Equal(1, repeated.ErrorOf("auc_difference") / single.ErrorOf("auc_difference"), 0.06);
        var deviate = repeated.EstimateOf("auc_difference") / repeated.ErrorOf("auc_difference");
        Assert.Equal(deviate, repeated.Rows("tests")[0].Number("statistic"));
        Assert.Equal(400, repeated.Rows("fit")[0].Number("n"));
    }

    [Fact]
    public async Task SubjectsNamedLikeNumbers_StayApart()
    {
        var data = Write("id,d,x", "1.1,0,1 1.1,1,4 1.10,0,3 1.10,1,2 1.2,0,2 1.2,1,5");

        var run = await Diagnose(data, "roc --marker x --disease d --subject id --bootstrap 10");

        Assert.Equal(3, run.Rows("fit")[0].Number("n"));
    }

    [Fact]
    public async Task Bootstrap_ReplacesTheLimitsButNotTheTests()
    {
        const string Command = "roc --marker myoglobin --disease infarct --model binormal";

        var plain = await Diagnose(Patients, Command);
        var run = await Diagnose(Patients, $"{Command} --bootstrap 200 --interval student,bc --inner 20");

        var ofArea = run.Rows("bootstrap")[..3];
        Assert.Equal(["student", "bc", "percentile"], ofArea.Select(row => row.GetProperty("method").GetString()));
        Assert.Equal(ofArea[0].Number("lower"), run.Terms("auc")[0].Number("lower"));
        Assert.Equal([false, false, true], ofArea.Select(row => row.Number("coverage") > 0.8));
        Assert.True(double.IsNaN(run.Terms("d_prime")[0].Number("lower")));
        Assert.Equal(plain.Rows("tests").Select(row => row.GetRawText()), run.Rows("tests").Select(row => row.GetRawText()));
    }

    [Fact]
    public async Task LongCurve_IsThinnedInTheTableAndWholeInItsFile()
    {
        var data = _folder.WriteRows("d,x", Enumerable.Range(0, 60_000).Select(x => $"{(x * 7919 % 60_000 < x ? 1 : 0)},{x}"));

        var run = await Diagnose(data, $"roc --marker x --disease d --out {_folder.PathOf("out")}");

        var thresholds = run.Rows("curve").Select(row => row.Number("threshold")).ToHashSet();
        Assert.InRange(thresholds.Count, 1_000, 5_000);
        Assert.Contains(run.Rows("cutoffs")[0].Number("threshold"), thresholds);
        Assert.Equal(60_002, File.ReadLines(_folder.PathOf("out/thresholds.csv")).Count());
        run.AssertWarns("thresholds.csv");
    }

    [Theory]
    [InlineData("0,1 0,2 1,3 1,4", "", "zero variance")]
    [InlineData("0,1 0,1 1,1 1,1", "--model binormal", "No binormal curve")]
    [InlineData("0,1 0,2 1,3 1,4", "--model ordinal", "boundary")]
    [InlineData("0,1 0,4 1,3 1,2", "--bootstrap 38", "at least 39")]
    [InlineData("0,1 0,2 0,4 1,3 1,5 1,6", "--bootstrap 100 --interval student", "student limits are unreliable")]
    [InlineData("0,1 0,4 1,3 1,2 1,NA ,5", "", "2 of 6 rows were dropped for a missing")]
    public async Task AwkwardData_Warn(string rows, string options, string warning) =>
        (await Diagnose(Write("d,x", rows), $"roc --marker x --disease d {options}".Trim())).AssertWarns(warning);

    [Theory]
    [InlineData("--variance hanley")]
    [InlineData("--bootstrap 100")]
    public async Task GroupOfOne_HasNoError(string options)
    {
        var run = await Diagnose(Write("d,x", "0,1 0,2 0,4 1,3"), $"roc --marker x --disease d {options}");

        Assert.Equal(2 / 3.0, run.EstimateOf("auc"));
        Assert.True(double.IsNaN(run.ErrorOf("auc")));
    }

    [Theory]
    [InlineData("roc", 2, "--marker")]
    [InlineData("roc --marker infarct", 2, "named twice")]
    [InlineData("roc --marker site", 2, "'clinic' is not a number")]
    [InlineData("roc --marker age --where infarct=no", 2, "empty")]
    [InlineData("roc --marker age --costs fq=1", 2, "Did you mean 'fp'")]
    [InlineData("roc --marker age --interval bca", 2, "--bootstrap")]
    [InlineData("roc --marker troponin --model ordinal", 2, "--model binormal")]
    [InlineData("roc --covariates angiogram", 3, "separat")]
    [InlineData("compare --markers age", 2, "--between")]
    [InlineData("compare --markers age --between scan", 2, "exactly two")]
    [InlineData("compare --markers age --between angiogram", 2, "no subject is diseased in no")]
    [InlineData("compare --markers age,scan --correlation kendall", 2, "--variance hanley")]
    public async Task BadInput_IsRefused(string command, int status, string words) =>
        (await Diagnose(Patients, $"{command} --disease infarct")).AssertRefused(status, words);

    [Theory]
    [InlineData("roc --marker troponin --bootstrap 30 --inner 5 --interval bca,student")]
    [InlineData("roc --covariates scan --subject age --bootstrap 5")]
    [InlineData("compare --markers troponin,scan --variance hanley --bootstrap 10")]
    [InlineData("compare --markers scan --covariates age --bootstrap 5")]
    [InlineData("roc --marker scan --subject myoglobin --count age --bootstrap 5")]
    public async Task Silo_GivesTheSameBytes(string command) => Assert.Equal(
        (await Diagnose(Patients, $"{command} --disease infarct")).TablesText,
        (await Diagnose(Patients, $"{command} --disease infarct --workers 2")).TablesText);

    private string Write(string header, string rows) => _folder.WriteRows(header, rows.Split(' '));
}
