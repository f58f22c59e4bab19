using CsCheck;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using NatHist.Methods.Sparsity.Inference;
using NatHist.Methods.Sparsity.Laws;
using NatHist.Tests.Support;

namespace NatHist.Tests.Methods.Sparsity;

public sealed class UmvueTests
{
    private static readonly Gen<SizeLaw> Laws = Gen.OneOf(
        Gen.Const(SizeLaw.Usual),
        Gen.Select(Gen.Int[1, 4], Gen.Int[1, 12], (minimum, quarters) => new SizeLaw(SizeFamily.Poisson, 0, minimum, quarters / 4.0)),
        Gen.Select(Gen.Int[1, 30], Gen.Int[1, 3], Gen.Int[1, 8], (fifths, minimum, quarters) =>
            new SizeLaw(SizeFamily.NegativeBinomial, fifths / 5.0, minimum, quarters / 4.0)));

    [Fact]
    public void FourAlgorithms_Agree() => Gen.Select(Laws, Gen.Long[1, 6], Gen.Long[0, 16]).Holds(sample =>
    {
        var (law, n, m) = sample;
        var estimates = Array.ConvertAll(Enum.GetValues<UmvueAlgorithm>(), algorithm => Of(law.Model(), n, m, algorithm));

        Assert.All(estimates, estimate => Assert.Equal(estimates[1], estimate, 1e-12));
    });

    [Theory]
    [InlineData(2, 3_000, "Partitions")]
    [InlineData(5_000, 20, "Partitions")]
    [InlineData(1_000, 2, "Enumerate")]
    [InlineData(40, 40_000, "Fft")]
    [InlineData(300_000, 700_001, "Fft")]
    public void Algorithms_AgreeFarFromThePrintedTables(long n, long m, string algorithm) =>
        Assert.Equal(Of(new UsualSizes(), n, m), Of(new UsualSizes(), n, m, Enum.Parse<UmvueAlgorithm>(algorithm)), 1e-11);

    [Fact]
    public void Estimator_IsExactlyUnbiased() => Gen.Select(Laws, Gen.Long[1, 5], Gen.Int[1, 15]).Holds(
        sample =>
        {
            var (law, n, tenths) = sample;
            var (model, lambda) = (law.Model(), tenths / 10.0);
            var sums = model.SumLaw(n, lambda);
            var estimates = Enumerable.Range(0, (int)sums.Last + 1).Select(m => sums[m] > 1e-13 ? Of(model, n, m) : 0).ToList();

            // The truth is 1/E(Yᵃ), from the law of the groups themselves.
            var chance = law.Shape / (law.Shape + lambda);
            double Chance(int h) => law.Family == SizeFamily.Poisson ? Poisson.PMF(lambda, h) : NegativeBinomial.PMF(law.Shape, chance, h);

            var mu = 1 / Enumerable.Range(0, 500).Sum(h => Chance(h) * Math.Pow(law.Minimum + h, law.Power));
            Assert.Equal(mu, sums.Expect(m => estimates[(int)m]), 1e-11);
            Assert.Equal(Math.Sqrt(sums.Expect(m => Math.Pow(estimates[(int)m] - mu, 2))), model.UmvueError(n, lambda), 1e-9);
        },
        cases: 15);

    [Theory]
    [InlineData(1, 0, 300)]
    [InlineData(7, 0, 300)]
    [InlineData(10_000_000, 19_950_000, 20_050_000)]
    public void Recurrence_KeepsToTheDirectSum(long n, long first, long last)
    {
        var umvues = UsualSizes.Umvues(n, new Stretch(first, last));

        for (var i = 0; i < umvues.Length; i += umvues.Length / 100)
        {
            Assert.Equal(new UsualSizes().Umvue(n, first + i), umvues[i], 1e-12);
        }
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(9, 19)]
    [InlineData(200_000, 750_123)]
    public void GeneralSums_GiveTheClosedForms(long n, long m)
    {
        double[] Findings(SizeModel model)
        {
            var sample = new SampleSum(model, n, m);
            var (lower, upper) = sample.Limits(SparsityInterval.MidP, 0.99);
            var (theta, mle, t2) = sample.Errors;
            var error = model.UmvueError(n, sample.Lambda);
            return [sample.Lambda, sample.Mle, theta, mle, t2, Of(model, n, m), error, lower, upper, sample.Test.PValue(0.25)];
        }

        Assert.Equal(Findings(new UsualSizes()), Findings(new WeightedSizes(SizeLaw.Usual)), (x, y) => Math.Abs(x - y) < 1e-9);
    }

    [Fact]
    public void Terms_AreCounted()
    {
        Assert.Equal(SpecialFunctions.Binomial(14, 4), Umvue.Terms(5, 10, UmvueAlgorithm.Enumerate), 1e-9);
        Assert.Equal(1 + 1 + 2 + 3 + 4 + 5, Umvue.Terms(4, 5, UmvueAlgorithm.Partitions));
    }

    [Fact]
    public async Task Table_SkipsImpossiblePairs_AndCorrectsTheThesis()
    {
        var rows = (await Cli.Json("sparsity", "table", "--n", "9,11,30", "--sum", "10,17,23")).Rows("table");

        // Bondi (2022), Tables 3.4 and 3.5, prints 0.650 and 0.594 for the second and the last.
        Assert.Equal([0.9444, 0.6414, 0.4800, 0.7587, 0.5863], rows.Select(row => row.Number("umvue")), (x, y) => Math.Abs(x - y) < 5e-3);
        Assert.Equal([0.6414, 0.5863], new[] { rows[1], rows[^1] }.Select(row => Math.Round(row.Number("umvue"), 4)));
    }

    private static double Of(SizeModel model, long n, long m, UmvueAlgorithm algorithm = UmvueAlgorithm.Direct) =>
        Umvue.Of(model, n, m, algorithm, CancellationToken.None);
}
