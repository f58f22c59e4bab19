using CsCheck;
using NatHist.Core.Numerics;
using NatHist.Methods.Diagnostic.Tabular;
using NatHist.Tests.Support;
using static NatHist.Tests.Methods.Diagnostic.ChestPain;

namespace NatHist.Tests.Methods.Diagnostic.Tabular;

public sealed class CorrectTests : IDisposable
{
    private const string Known = "--known sensitivity=0.9,specificity=0.96";

    // Accuracies in steps of 0.05, so that perfect tests come up often.
    private static readonly Gen<Assay> Assays = Gen.Select(Gen.Int[12, 20], Gen.Int[12, 20], (se, sp) => new Assay(se / 20.0, sp / 20.0));

    private static readonly Gen<Study> Studies = Gen.Select(Gen.Double[0.05, 0.95], Assays, Assays, (p, t, r) => new Study(p, t, r));

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void ClosedForm_RecoversTheTruthFromExpectedCounts() => Studies.Holds(study =>
    {
        var terms = new ReferenceCorrection(study.Reference, 0.95).Terms(study.Counts);

        AssertClose([study.Prevalence, study.Test.Sensitivity, study.Test.Specificity], [.. terms[..3].Select(row => row.Estimate)], 1e-9);
    });

    [Fact]
    public void Bounds_AreTheRangeOfASearchOverAllTables() => Studies.Holds(study =>
    {
        var bounds = AccuracyBounds.Of(TwoByTwo.Of(study.Counts), study.Reference);
        var (p, (s, c)) = (study.Prevalence, study.Reference);
        List<Assay> feasible =
        [
            .. from positive in Solutions(p * s, (1 - p) * (1 - c), study.Counts[0] / Study.Size)
               from negative in Solutions(p * (1 - s), (1 - p) * c, study.Counts[1] / Study.Size)
               where positive[0] >= negative[0] && positive[1] >= negative[1]
               let test = new Assay((s * positive[0]) + ((1 - s) * negative[0]), 1 - ((1 - c) * positive[1]) - (c * negative[1]))
               where test.Sensitivity <= s + 1e-13 && test.Specificity <= c + 1e-13
               select test,
        ];

        var isWithinReference = study.Test.Sensitivity <= s && study.Test.Specificity <= c;
        Assert.True(bounds.Exist || (feasible.Count == 0 && !isWithinReference));
        Assert.DoesNotContain(feasible, test => Math.Abs(bounds.Sensitivity.Clamp(test.Sensitivity) - test.Sensitivity) > 1e-9);
        if (feasible.Count > 100)
        {
            var sensitivities = feasible.ConvertAll(test => test.Sensitivity);
            var specificities = feasible.ConvertAll(test => test.Specificity);
            AssertClose([sensitivities.Min(), sensitivities.Max()], [bounds.Sensitivity.Lower, bounds.Sensitivity.Upper], 0.025);
            AssertClose([specificities.Min(), specificities.Max()], [bounds.Specificity.Lower, bounds.Specificity.Upper], 0.025);
        }
    }, cases: 100);

    [Fact]
    public async Task Errors_AgreeWithTheBootstrapInALargeStudy()
    {
        var command = $"correct --test t --reference r --count n {Known}";
        var data = _folder.WriteRows("t,r,n", "1,1,2400", "1,0,900", "0,1,700", "0,0,6000");

        var analytic = await Diagnose(data, command);
        var resampled = await Diagnose(data, $"{command} --bootstrap 3000");

        string[] terms = ["prevalence", "sensitivity", "specificity"];
        Assert.All(terms, term => Assert.Equal(1, resampled.ErrorOf(term) / analytic.ErrorOf(term), 0.05));
    }

    [Fact]
    public async Task ValueOutsideItsRange_GivesTheLatentClassFit()
    {
        var data = _folder.WriteRows("t,r,n", "1,1,240", "1,0,90", "0,1,10", "0,0,600");

        var run = await Diagnose(data, $"correct --test t --reference r --count n {Known}");
        var latent = await Diagnose(data, "latent --tests t,r --count n --fix sensitivity.r=0.9,specificity.r=0.96");

        Assert.Equal(1, run.EstimateOf("sensitivity"), 1e-5);
        Assert.True(double.IsNaN(run.ErrorOf("sensitivity")));
        Assert.Equal(latent.EstimateOf("prevalence"), run.EstimateOf("prevalence"), 1e-5);
        Assert.Equal(latent.ErrorOf("prevalence"), run.ErrorOf("prevalence"), 1e-5);
        run.AssertWarns("boundary");
    }

    [Fact]
    public async Task NobodyDiseased_LeavesNoSensitivityAndNoBounds()
    {
        var run = await Diagnose(_folder.WriteRows("t,r,n", "1,0,10", "0,0,90"), $"correct --test t --reference r --count n {Known}");

        AssertClose([0, 0.9], [run.EstimateOf("prevalence"), run.EstimateOf("specificity")], 1e-5);
        Assert.True(double.IsNaN(run.EstimateOf("sensitivity")));
        Assert.All(run.Rows("bounds"), row => Assert.True(double.IsNaN(row.Number("lower"))));
        run.AssertWarns("no solution");
    }

    [Theory]
    [InlineData(47, 0.5)]
    [InlineData(2, 0)]
    [InlineData(95, 1)]
    public async Task Prevalence_IsCorrectedAndCut(int positives, double expected)
    {
        var run = await Diagnose(_folder.WriteRows("t,n", $"1,{positives}", $"0,{100 - positives}"), $"correct --test t --count n {Known}");

        Assert.Equal(expected, run.EstimateOf("prevalence"), 1e-12);
        Assert.Equal(Math.Sqrt(positives * (100 - positives) / 1e6) / 0.86, run.ErrorOf("prevalence"), 1e-12);
        Assert.Equal(expected != 0.5, run.Warnings.Any(warning => warning.Contains("boundary", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("sensitivity=0.7,specificity=0.3", "chance")]
    [InlineData("sensitivity=90,specificity=0.9", "sensitivity=90")]
    [InlineData("sensitivity=0.9", "both")]
    [InlineData("sensitivity=0.9,specifity=0.9", "Did you mean 'specificity'")]
    public async Task BadAccuracy_IsRefused(string known, string words) =>
        (await Diagnose(Patients, $"correct --test rapid --known {known}")).AssertRefused(2, "--known", words);

    [Theory]
    [InlineData("")]
    [InlineData(" --reference ecg")]
    public async Task Silo_GivesTheSameBytes(string reference)
    {
        var command = $"correct --test rapid {Known} --bootstrap 50{reference}";

        Assert.Equal((await Diagnose(Patients, command)).TablesText, (await Diagnose(Patients, $"{command} --workers 2")).TablesText);
    }

    // Chances in the diseased and the healthy that give this share, from a grid in each.
    private static List<double[]> Solutions(double diseased, double healthy, double share) =>
    [
        .. Interval.Unit.Grid(101)
            .SelectMany(x => new double[][] { [x, (share - (diseased * x)) / healthy], [(share - (healthy * x)) / diseased, x] })
            .Where(chances => chances.All(Interval.Unit.Contains)),
    ];

    private sealed record Study(double Prevalence, Assay Test, Assay Reference)
    {
        public const double Size = 1_000;

        public double[] Counts { get; } =
        [
            .. from test in new[] { true, false }
               from reference in new[] { true, false }
               let diseased = Chance(Test.Sensitivity, test) * Chance(Reference.Sensitivity, reference)
               let healthy = Chance(Test.Specificity, !test) * Chance(Reference.Specificity, !reference)
               select Size * ((Prevalence * diseased) + ((1 - Prevalence) * healthy)),
        ];

        private static double Chance(double accuracy, bool isRight) => isRight ? accuracy : 1 - accuracy;
    }
}
