using NatHist.Core.Numerics;
using NatHist.Core.Options;
using NatHist.Methods.Survival.Hazard;
using NatHist.Tests.Support;
using static NatHist.Tests.Methods.Survival.Subjects;

namespace NatHist.Tests.Methods.Survival;

public sealed class HazardTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    // Gasser and Müller's kernels at q = t/b, as Klein and Moeschberger give them.
    [Theory]
    [InlineData(0)]
    [InlineData(0.4)]
    public void BoundaryKernels_AreThoseOfTheTextbook(double q)
    {
        Window WindowOf(SmoothingKernel kernel, double time) =>
            new Smoother(kernel, BoundaryCorrection.Linear, new Interval(0, 10), 1).WindowAt(time);

        var scale = Math.Pow(1 + q, 4) * (19 - (18 * q) + (3 * q * q));
        var (level, slope) = (64 * (2 - (4 * q) + (6 * q * q) - (3 * q * q * q)) / scale, 240 * (1 - q) * (1 - q) / scale);
        var (lower, upper) = (WindowOf(SmoothingKernel.Epanechnikov, q), WindowOf(SmoothingKernel.Epanechnikov, 10 - q));
        var uniform = WindowOf(SmoothingKernel.Uniform, q);

        AssertClose([level, slope, level, -slope], [lower.Level, lower.Slope, upper.Level, upper.Slope]);
        AssertClose([8 * (1 + (q * q * q)) / Math.Pow(1 + q, 4), 12 * (1 - q) / Math.Pow(1 + q, 3)], [uniform.Level, uniform.Slope]);
    }

    [Theory]
    [InlineData("epanechnikov", "linear", "matched")]
    [InlineData("biweight", "linear", "matched")]
    [InlineData("uniform", "linear", "printed")]
    [InlineData("biweight", "none", "printed")]
    public async Task ScoresAndEstimates_AreTheFullSums(string kernel, string boundary, string criterion)
    {
        var subjects = Simulate(200, seed: 5);
        var (support, range) = (new Interval(0.5, 7), new Interval(1, 6));
        var steps = subjects.Where(s => s.Died && support.Contains(s.Time)).CountBy(s => s.Time)
            .Select(tied => new SurvivalStep(tied.Key, subjects.AtRisk(tied.Key).Length, tied.Value, double.NaN)).ToList();
        var shape = (SmoothingKernel)OptionText.Parse(typeof(SmoothingKernel), kernel);
        double Weight(double t, double u, double b, bool corrected) =>
            corrected ? Corrected(shape, support, t, u, b) : shape.At((t - u) / b) / b;

        double Hazard(double t, double b) => steps.Sum(step => Weight(t, step.Time, b, boundary == "linear") * step.Events / step.AtRisk);

        double Score(double b)
        {
            var squares = Array.ConvertAll(range.Grid(21), t => Math.Pow(Hazard(t, b), 2));
            var pairs = from i in steps
                        from j in steps
                        where i != j && (criterion == "printed" || range.Contains(i.Time))
                        select Weight(i.Time, j.Time, b, criterion == "matched") * i.Events / i.AtRisk * j.Events / j.AtRisk;
            return ((squares.Sum() - ((squares[0] + squares[^1]) / 2)) * range.Width / 20) - (2 * pairs.Sum());
        }

        var run = await Run(
            "hazard",
            _folder.Write(subjects),
            $"--entry entry --kernel {kernel} --boundary {boundary} --criterion {criterion} --support 0.5,7 --cv-range 1,6 " +
            "--cv-points 21 --bandwidth 0.1,0.75,2,9 --times 0.25,0.5,3,7,7.5");

        double[] bandwidths = [0.1, 0.75, 2, 9];
        var best = bandwidths.MinBy(Score);
        AssertClose(bandwidths.Select(Score), run.Rows("bandwidths").Select(row => row.Number("score")));
        Assert.Equal(best, run.Rows("fit")[0].Number("bandwidth"));
        AssertClose([double.NaN, Hazard(0.5, best), Hazard(3, best), Hazard(7, best), double.NaN], run.Curve("hazard", "estimate"));
    }

    [Fact]
    public async Task RisingHazard_IsRecoveredAtBothEnds()
    {
        // The hazard 1 + t, in a cohort large enough to have no noise.
        static double Survival(double t) => Math.Exp(-t - (t * t / 2));

        var deaths = from i in Enumerable.Range(0, 1000)
                     select $"{(i + 0.5) / 1000},1,{1e9 * (Survival(i / 1e3) - Survival((i + 1) / 1e3)):0}\n";
        var data = _folder.Write("a.csv", $"time,event,n\n{string.Concat(deaths)}1,0,{1e9 * Survival(1):0}\n");

        var corrected = await Run("hazard", data, "--count n --support 0,1 --bandwidth 0.3");
        var plain = await Run("hazard", data, "--count n --support 0,1 --bandwidth 0.3 --boundary none");

        AssertClose(Interval.Unit.Grid(101).Select(t => 1 + t), corrected.Curve("hazard", "estimate"), 0.002);
        Assert.InRange(plain.Curve("hazard", "estimate")[0], 0.5, 0.6);
    }

    [Fact]
    public async Task DefaultBandwidths_SpanTheSupport_AndOddResultsDrawWarnings()
    {
        var data = _folder.Write("a.csv", "time,event\n1.6,1\n1.8,1\n10,1\n12,0\n");

        var searched = (await Run("hazard", data, "")).Rows("bandwidths");
        var odd = await Run("hazard", data, "--bandwidth 2,2.01 --times 0,5");

        AssertClose([50, 0.1, 5], [searched.Length, searched[0].Number("bandwidth"), searched[^1].Number("bandwidth")]);
        Assert.Collection(odd.Warnings, first => Assert.Contains("edge", first), second => Assert.Contains("negative", second));
        AssertClose([double.NaN, 0], odd.Curve("hazard", "lower"));
    }

    [Theory]
    [InlineData(3, "--where event=0", "two event times")]
    [InlineData(3, "--start 1", "two event times")]
    [InlineData(3, "--support 1.5,9", "--support")]
    [InlineData(2, "--bandwidth 0", "--bandwidth")]
    [InlineData(2, "--support 4", "--support")]
    [InlineData(2, "--cv-range 5,6", "--cv-range")]
    public async Task BadInput_IsRefused(int status, string options, string word) =>
        (await Run("hazard", _folder.Write("a.csv", "time,event\n1,1\n2,1\n2,1\n3,0\n"), options)).AssertRefused(status, word);

    /// <summary>The boundary weight of a jump at u, written out.</summary>
    internal static double Corrected(SmoothingKernel kernel, Interval support, double t, double u, double b)
    {
        var seen = new Interval(Math.Max(-1, (t - support.Upper) / b), Math.Min(1, (t - support.Lower) / b));
        var (m0, m1, m2, x) = (kernel.Moment(0, seen), kernel.Moment(1, seen), kernel.Moment(2, seen), (t - u) / b);
        return kernel.At(x) * (m2 - (m1 * x)) / ((m0 * m2) - (m1 * m1)) / b;
    }
}
