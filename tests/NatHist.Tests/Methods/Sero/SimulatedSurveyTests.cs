using NatHist.Core;
using NatHist.Core.Numerics;
using NatHist.Core.Optimisation;
using NatHist.Core.Randomness;
using NatHist.Core.Tables;
using NatHist.Methods.Sero.Data;
using NatHist.Methods.Sero.Fit;
using NatHist.Methods.Sero.Fit.Hazard;

namespace NatHist.Tests.Methods.Sero;

public sealed class SimulatedSurveyTests
{
    private static readonly int[] SeraAtEachAge = [5, 20, 100, 2_000];

    [Fact]
    public void Farrington_NeedsNoStart_AndNeverEndsBelowTheTruth() => AssertReachesTheTruth("farrington", 250, (random, _) =>
        new Truth(new FitOptions { Model = [ModelKind.Farrington] }, RandomFarrington(random)));

    [Fact]
    public void Piecewise_NeedsNoStart_AndNeverEndsBelowTheTruth() => AssertReachesTheTruth("piecewise", 250, (random, oldest) =>
    {
        double[] knots = [.. Enumerable.Range(0, 1 + random.Below(4)).Select(piece => Math.Round(oldest * (piece + 0.7) / 5))];
        double[] starts = [0, .. knots];
        double[] ends = [.. knots, oldest];
        var rates = Array.ConvertAll(starts, _ => random.Chance(0.15) ? 0 : LogUniform(random, 0.005, 0.5));
        double Cumulative(double age) =>
            starts.Select((start, piece) => rates[piece] * Math.Max(0, Math.Min(age, ends[piece]) - start)).Sum();

        return new Truth(new FitOptions { Model = [ModelKind.Piecewise], Knots = knots }, age => 1 - Math.Exp(-Cumulative(age)));
    });

    [Fact]
    public void MaternalAge_SeenThroughAnImperfectAssay_NeverEndsBelowTheTruth() => AssertReachesTheTruth("maternal", 60, (random, _) =>
    {
        var (onset, rate) = (3 * random.Uniform(), LogUniform(random, 0.03, 0.3));
        var assay = random.Chance(0.5) ? Assay.Perfect : new Assay(0.95, 0.97);
        var options = new FitOptions
        {
            Model = [ModelKind.Constant],
            Maternal = new ExtraTerm(Value: null),
            Sensitivity = assay.Sensitivity,
            Specificity = assay.Specificity,
        };
        return new Truth(options, age => assay.Apparent(1 - Math.Exp(-rate * Math.Max(age - onset, 0))));
    });

    // With no positives among the youngest, the best polynomial often has a prevalence of exactly 0 there.
    [Fact]
    public void Polynomial_OfARareInfection_NeverEndsBelowTheTruth() => AssertReachesTheTruth("polynomial", 60, (random, _) =>
    {
        var curvature = LogUniform(random, 3e-4, 3e-3);
        return new Truth(new FitOptions { Model = [ModelKind.Polynomial] }, age => 1 - Math.Exp(-curvature * age * age));
    });

    [Fact]
    public void AnyModel_OnAnyFewSera_AnswersOrSaysWhyNot()
    {
        var answered = 0;
        for (var index = 0; index < 240; index++)
        {
            var random = StreamKey.For(1, "few sera").StreamAt(index);
            var kind = (ModelKind)(index % 12);
            var ages = new Interval(1, 2 + random.Below(60)).Grid(1 + random.Below(8));
            var sera = Sera.Simulate(ages, 1 + random.Below(6), _ => random.Uniform(), random);
            var options = new FitOptions
            {
                Model = [kind],
                Knots = kind is ModelKind.Piecewise or ModelKind.Spline ? [ages.Average()] : [],
                Sensitivity = random.Chance(0.3) ? 0.9 : 1,
                Bootstrap = random.Chance(0.3) ? 3 : null,
            };
            try
            {
                var result = Sera.FitInMemory(sera, options);
                var saysNegative = result.Warnings.Any(warning => warning.Contains("negative", StringComparison.Ordinal));
                Assert.True(saysNegative || !result.Column("curve", "foi").Any(force => force < 0), $"Survey {index} does not warn.");
                answered++;
            }
            catch (NatHistException refusal)
            {
                Assert.EndsWith(".", refusal.Message, StringComparison.Ordinal);
            }
        }

        Assert.InRange(answered, 120, 240);
    }

    [Theory]
    [InlineData("Piecewise", true, new[] { 0.1, 0.3, 0.05, 0.7, 0.04 })]
    [InlineData("Piecewise", false, new[] { 0.1, 0.3, 0.05, 3.5 })]
    [InlineData("Farrington", false, new[] { 0.1, 0.2, 0.03, 0.7 })]
    [InlineData("Farrington", false, new[] { 0.01, 1e-9, 0.03, 0.7 })]
    [InlineData("Polynomial", false, new[] { 0.1, 0.002, 0.7 })]
    public void HazardModels_SolveTheirDifferentialEquation_AndHaveTheRightSlopes(string kind, bool reverts, double[] values)
    {
        var estimated = new ExtraTerm(Value: null);
        var hazard = new HazardSettings(2, estimated, reverts ? estimated : null, false, FitMethod.Ml, [Optimiser.Marquardt]);
        var settings = new FitSettings(Assay.Perfect, BandRule.Midpoint, [3, 10], null, [], [], hazard, null!);
        var model = new HazardModel(Enum.Parse<ModelKind>(kind), settings, [1]);
        var curve = model.CurveAt(values);
        var slopes = new double[values.Length];
        const double Step = 1e-6;

        foreach (var age in new[] { 0.3, 1, 4, 12, 30 })
        {
            var (positive, negative) = model.At(age, 0, values, slopes);
            var rise = (curve.Prevalence(age + Step).Positive - curve.Prevalence(age - Step).Positive) / (2 * Step);
            Assert.Equal(1, positive + negative, 1e-14);
            Assert.Equal((curve.Force(age) * negative) - (reverts ? values[^1] * positive : 0), rise, 1e-8);
            for (var term = 0; term < values.Length; term++)
            {
                double Moved(double by) =>
                    model.CurveAt([.. values[..term], values[term] + by, .. values[(term + 1)..]]).Prevalence(age).Positive;

                Assert.Equal((Moved(Step) - Moved(-Step)) / (2 * Step), slopes[term], 1e-6 * (1 + Math.Abs(slopes[term])));
            }
        }
    }

    [Fact]
    public void Isotonic_IsTheMaxMinFormula()
    {
        for (var index = 0; index < 30; index++)
        {
            var random = StreamKey.For(1, "isotonic").StreamAt(index);
            SurveyCell[] cells =
            [
                .. from age in Enumerable.Range(1, 12)
                   let tested = 1 + random.Below(9)
                   select new SurveyCell(new AgeBand(age, age), 0, random.Binomial(tested, age / 13.0), tested),
            ];
            double Pooled(int first, int last) =>
                cells[first..(last + 1)].Sum(cell => cell.Positive) / cells[first..(last + 1)].Sum(cell => cell.Tested);

            var settings = new FitSettings(Assay.Perfect, BandRule.Midpoint, [], null, [], [], null!, null!);
            var fitted = new IsotonicFit(new Survey(cells, [], [[]], IsNotified: false), settings).Fitted();

            for (var cell = 0; cell < cells.Length; cell++)
            {
                var expected = Enumerable.Range(0, cell + 1)
                    .Max(first => Enumerable.Range(cell, 12 - cell).Min(last => Pooled(first, last)));
                Assert.Equal(expected, fitted[cell].Positive, 1e-14);
            }
        }
    }

    private static double LogUniform(RandomStream random, double least, double most) => least * Math.Pow(most / least, random.Uniform());

    private static Func<double, double> RandomFarrington(RandomStream random)
    {
        var b2 = LogUniform(random, 0.03, 0.8);
        var b1 = b2 * b2 * LogUniform(random, 0.2, 5);
        var b3 = random.Chance(0.3) ? 0 : LogUniform(random, 0.002, 0.1);
        double Cumulative(double age, double x) =>
            (b1 * (1 - ((1 + x) * Math.Exp(-x))) / (b2 * b2)) + (b3 * (age - ((1 - Math.Exp(-x)) / b2)));

        return age => 1 - Math.Exp(-Cumulative(age, b2 * age));
    }

    private static void AssertReachesTheTruth(string purpose, int surveys, Func<RandomStream, double, Truth> draw)
    {
        var faults = new List<string>();
        for (var index = 0; index < surveys; index++)
        {
            var random = StreamKey.For(1, purpose).StreamAt(index);
            var oldest = 20 + random.Below(50);
            var (options, prevalence) = draw(random, oldest);
            var sera = Sera.Simulate(new Interval(0.5, oldest - 0.5).Grid(oldest), SeraAtEachAge[index % 4], prevalence, random);
            try
            {
                var shortfall = Sera.LogLikelihood(sera, prevalence) - Sera.FitInMemory(sera, options).Column("fit", "log_likelihood")[0];
                if (!(shortfall < 1e-6))
                {
                    faults.Add($"Survey {index} ends {shortfall} below the truth.");
                }
            }
            catch (NoAnswerException error)
            {
                faults.Add($"Survey {index}: {error.Message} {string.Join(' ', sera.Numbers("seropositive"))}");
            }
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    private sealed record Truth(FitOptions Options, Func<double, double> Prevalence);
}
