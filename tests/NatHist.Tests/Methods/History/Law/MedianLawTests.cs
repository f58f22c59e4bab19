using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Law;
using static NatHist.Tests.Methods.History.Law.Designs;

namespace NatHist.Tests.Methods.History.Law;

public sealed class MedianLawTests
{
    private const int Samples = 20_000;

    private readonly RandomStream _random = StreamKey.For(1, "medians").StreamAt(0);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(7)]
    [InlineData(20)]
    [InlineData(22)]
    [InlineData(101)]
    public void DrawsAndChances_AreThoseOfSortedSamples(int count)
    {
        const double Rounding = 0.01;
        var ages = LawOf(Usual(1)).BySymptoms;
        var sorted = Moments.Of(MediansOfSamples(ages, count));

        var drawn = Moments.Of([.. Enumerable.Range(0, Samples).Select(_ => MedianLaw.Draw(ages, count, _random))]);
        double[] medians = [.. Enumerable.Range(400, 520).Select(tenths => tenths / 10.0)];
        var chances = Array.ConvertAll(medians, median => ChanceOf(ages, count, median, Rounding) * 0.1 / Rounding);
        var mean = VectorAlgebra.Dot(medians, chances) / chances.Sum();
        var sd = Math.Sqrt(medians.Zip(chances, (median, chance) => chance * (median - mean) * (median - mean)).Sum() / chances.Sum());

        var error = sorted.StandardDeviation / Math.Sqrt(Samples);
        Assert.Equal(1, chances.Sum(), 0.02);
        Assert.All([drawn.Mean, mean], value => Assert.Equal(sorted.Mean, value, 5 * error));
        Assert.All([drawn.StandardDeviation, sd], value => Assert.Equal(sorted.StandardDeviation, value, 4 * error));
    }

    // Everyone is invited at 50, 52 and so on, so a median is one of those ages, or halfway between two.
    [Theory]
    [InlineData(5, 56)]
    [InlineData(5, 55)]
    [InlineData(20, 56)]
    [InlineData(41, 56)]
    [InlineData(40, 55)]
    public void Chance_OfATiedMedian_IsItsFrequency(int count, double median)
    {
        var ages = LawOf(Of(1, Between(50, 50), Between(10, 10), Programme)).ByScreen;

        var frequency = MediansOfSamples(ages, count).Count(drawn => drawn == median) / (double)Samples;

        Assert.Equal(frequency, ChanceOf(ages, count, median, 0.01), 4 * Math.Sqrt(frequency / Samples));
    }

    // Women enter evenly between two ages. Those who enter by 50 are all invited at the same ages, and the others are not.
    [Theory]
    [InlineData(50, 50, 2, 57, 1)]
    [InlineData(50, 50, 2, 56, 0.001)]
    [InlineData(50, 50, 4, 55, 0.1)]
    [InlineData(50, 50, 4, 55.3, 0.1)]
    [InlineData(50, 50, 22, 56, 0.01)]
    [InlineData(55.3, 55.3, 6, 60.3, 0.1)]
    [InlineData(50, 50.2, 4, 55.1, 0.1)]
    [InlineData(45, 55, 2, 56, 0.01)]
    [InlineData(45, 55, 8, 57, 0.1)]
    [InlineData(45, 55, 30, 56, 1)]
    [InlineData(51, 70, 2, 63, 1)]
    [InlineData(51, 70, 20, 63, 1)]
    public void Chance_OfTheMeanOfTheMiddleTwo_IsItsFrequency(double youngest, double oldest, int count, double median, double rounding)
    {
        var ages = LawOf(Of(1, Between(youngest, oldest), Between(10, 10), Programme)).ByScreen;

        var frequency = MediansOfSamples(ages, count).Count(drawn => Math.Abs(drawn - median) < rounding / 2) / (double)Samples;

        Assert.Equal(frequency, ChanceOf(ages, count, median, rounding), 4 * Math.Sqrt(frequency / Samples));
    }

    [Fact]
    public void LogChance_FarInATail_KeepsFalling()
    {
        var ages = LawOf(Usual(1)).BySymptoms;
        double At(double median) => new MedianLaw(20_001, new Interval(median - 0.05, median + 0.05)).LogChance(ages);

        double[] logChances = [At(66), At(68), At(72), At(80)];

        Assert.All(logChances, value => Assert.True(double.IsFinite(value)));
        Assert.Equal(logChances.OrderDescending(), logChances);
    }

    [Theory]
    [InlineData(61, 64, 1)]
    [InlineData(61, 64.5, 0.1)]
    [InlineData(65.49, double.NaN, 0.01)]
    [InlineData(52, 64.123456, 0.001)]
    public void Rounding_IsReadFromTheDigits(double byScreen, double bySymptoms, double unit) =>
        Assert.Equal(unit, RowChance.RoundingOf([new GroupOutcome(9, 1, 1, byScreen, bySymptoms)]), 1e-12);

    private static GroupLaw LawOf(StudyDesign design)
    {
        var law = StudyLaw.For(design, Model("normal+constant"));
        law.Compute([62, 10, 0.7, -1, 1, 0]);
        return law.Groups[0];
    }

    private static double ChanceOf(DiagnosisAges ages, int count, double median, double rounding) =>
        Math.Exp(new MedianLaw(count, new Interval(median - (rounding / 2), median + (rounding / 2))).LogChance(ages));

    private double[] MediansOfSamples(DiagnosisAges ages, int count)
    {
        double[] Sample() => [.. Enumerable.Range(0, count).Select(_ => ages.AgeAt(_random.Uniform()))];
        return [.. Enumerable.Range(0, Samples).Select(_ => OrderStatistics.Median(Sample()))];
    }
}
