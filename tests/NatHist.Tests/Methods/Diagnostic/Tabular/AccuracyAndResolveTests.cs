using NatHist.Methods.Diagnostic.Tabular;
using NatHist.Tests.Support;
using static NatHist.Tests.Methods.Diagnostic.ChestPain;

namespace NatHist.Tests.Methods.Diagnostic.Tabular;

public sealed class AccuracyAndResolveTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Accuracy_OfATable_IsAsWorkedByHand()
    {
        var data = Write("t,d,n", "pos,ill,80 pos,well,30 neg,ill,20 neg,well,270 ,ill,7 odd,well,0");

        var run = await Diagnose(data, "accuracy --test t --disease d --count n --positive ill --prevalence 0.5");

        string[] terms = ["sensitivity", "specificity", "ppv", "npv", "accuracy", "prevalence", "lr_positive", "ppv_at_prevalence"];
        AssertClose([0.8, 0.9, 8 / 11.0, 27 / 29.0, 0.875, 0.25, 8, 8 / 9.0], Array.ConvertAll(terms, run.EstimateOf), 1e-12);
        Assert.Equal(0.04, run.ErrorOf("sensitivity"), 1e-12);
        Assert.Equal(8 * Math.Exp(-1.959964 * Math.Sqrt(0.0025 + 0.03)), run.Terms("lr_positive")[0].Number("lower"), 1e-6);
        run.AssertWarns("7 of the subjects");
    }

    [Fact]
    public async Task Accuracy_WithNoFalsePositive_HasNoPositiveRatio()
    {
        var run = await Diagnose(Write("t,d,n", "1,1,3e9 0,1,1e9 0,0,5e9"), "accuracy --test t --disease d --count n --prevalence 0.1");

        Assert.Equal([double.NaN, 0.25, 1], new[] { "lr_positive", "lr_negative", "ppv_at_prevalence" }.Select(run.EstimateOf));
        run.AssertWarns("zero");
    }

    [Fact]
    public async Task Accuracy_WhenResamplesLackFalsePositives_SaysWhyTheRatioHasNoError()
    {
        var data = Write("t,d,n", "1,1,30 0,1,10 1,0,1 0,0,50");

        var run = await Diagnose(data, "accuracy --test t --disease d --count n --bootstrap 200");

        Assert.True(double.IsNaN(run.ErrorOf("lr_positive")));
        run.AssertWarns("infinite");
    }

    [Theory]
    [InlineData("accuracy --test rapid --disease infarct --prevalence 0.1", "lr_negative npv_at_prevalence ppv_at_prevalence")]
    [InlineData("resolve --test rapid --reference echo --resolver angiogram", "prevalence sensitivity specificity discrepant_sensitivity")]
    public async Task DeltaMethod_AgreesWithTheBootstrapInALargeStudy(string command, string terms)
    {
        const string Columns = "rapid,echo,infarct,angiogram";
        var data = _folder.WriteRows($"{Columns},n", PatientLines(Columns).Select(line => $"{line},50"));

        var analytic = await Diagnose(data, $"{command} --count n");
        var resampled = await Diagnose(data, $"{command} --count n --bootstrap 3000");

        Assert.All(terms.Split(' '), term => Assert.Equal(1, resampled.ErrorOf(term) / analytic.ErrorOf(term), 0.05));
    }

    [Fact]
    public async Task Resolve_WithEveryoneChecked_IsAccuracy()
    {
        var resolved = await Diagnose(Patients, "resolve --test rapid --reference ecg --resolver infarct");
        var direct = await Diagnose(Patients, "accuracy --test rapid --disease infarct");

        string[] terms = ["sensitivity", "specificity", "prevalence"];
        AssertClose(Array.ConvertAll(terms, direct.EstimateOf), Array.ConvertAll(terms, resolved.EstimateOf), 1e-12);
        AssertClose(Array.ConvertAll(terms, direct.ErrorOf), Array.ConvertAll(terms, resolved.ErrorOf), 1e-12);
    }

    [Fact]
    public async Task Resolve_WithNoFalseNegative_WarnsOfItsLimits()
    {
        var data = Write("t,r,v,n", "1,1,1,10 1,0,1,3 1,0,0,2 0,1,0,4 0,0,0,30");

        (await Diagnose(data, "resolve --test t --reference r --resolver v --count n")).AssertWarns("sensitivity is on the boundary");
    }

    [Fact]
    public void Adjusting_AddsChecksButNoSubjects()
    {
        double[] counts = [5, 1, 20, 2, 2, 10, 1, 3, 10, 0, 6, 40];
        double[] padded = [7, 3, 16, 4, 4, 6, 3, 5, 6, 2, 8, 36];

        Assert.Equal(new Resolution(IsAdjusted: false, 0.95).Terms(padded)[..3], new Resolution(IsAdjusted: true, 0.95).Terms(counts)[..3]);
    }

    [Theory]
    [InlineData("")]
    [InlineData(" --adjust")]
    public async Task Resolve_OfOnlyTheDiscrepant_GivesNoCorrectedTerms(string option)
    {
        var data = Write("t,r,v,n", "1,1,,40 1,0,1,6 1,0,0,4 0,1,1,2 0,1,0,3 0,0,,45");

        var run = await Diagnose(data, $"resolve --test t --reference r --resolver v --count n{option}");

        Assert.Equal([double.NaN, 46 / 48.0], new[] { "sensitivity", "discrepant_sensitivity" }.Select(run.EstimateOf));
        run.AssertWarns("discrepant");
    }

    [Theory]
    [InlineData("1,1,3 0,1,2 0,0,0", "no subject is healthy")]
    [InlineData("1,1,3 0,0,-2", "-2 is not a count")]
    [InlineData("1,1,3 0,0,2.5", "2.5 is not a count")]
    [InlineData("1,1,3 0,0,", "missing")]
    [InlineData("1,1,3 2,0,1 0,0,1", "--positive")]
    public async Task BadTable_IsRefused(string rows, string words) =>
        (await Diagnose(Write("t,d,n", rows), "accuracy --test t --disease d --count n")).AssertRefused(2, words);

    [Theory]
    [InlineData("accuracy --test rapid --disease infarct --prevalence 0.1 --bootstrap 50")]
    [InlineData("resolve --test rapid --reference ecg --resolver angiogram --adjust --bootstrap 50")]
    public async Task Silo_GivesTheSameBytes(string command) =>
        Assert.Equal((await Diagnose(Patients, command)).TablesText, (await Diagnose(Patients, $"{command} --workers 2")).TablesText);

    private string Write(string header, string rows) => _folder.WriteRows(header, rows.Split(' '));
}
