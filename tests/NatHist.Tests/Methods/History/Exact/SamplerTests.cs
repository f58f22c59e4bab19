using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Methods.Abc;
using NatHist.Methods.Abc.Posteriors;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Exact;
using NatHist.Methods.History.Inference;
using NatHist.Methods.History.Models;
using NatHist.Methods.History.Simulation;
using static NatHist.Tests.Methods.History.Law.Designs;

namespace NatHist.Tests.Methods.History.Exact;

public sealed class SamplerTests
{
    private readonly InProcessCompute _compute = new(TestContext.Current.CancellationToken);

    // A beta onset with a mean near 90 exists for only some standard deviations, so the prior is cut down, and must be scaled up.
    [Fact]
    public async Task PosteriorAndMarginalLikelihood_AreThoseOfAGrid()
    {
        const int Points = 90;
        var prior = PriorOf(Model("beta+constant"), Prior.Uniform(55, 99), Prior.Uniform(5, 45), Prior.Constant(0.8), Prior.Constant(-1.5));
        var likelihood = new TableLikelihood(Usual(600), prior.Model, [new GroupOutcome(600, 8, 15, 63.21, 66.47)]);
        var at = likelihood.Start(TestContext.Current.CancellationToken);
        var grid = (from i in Enumerable.Range(0, Points)
                    from j in Enumerable.Range(0, Points)
                    select new[] { 55 + (44 * (i + 0.5) / Points), 5 + (40 * (j + 0.5) / Points), 0.8, -1.5, 1, 0 })
            .Where(point => prior.IsPossible(point)).ToList();
        var heights = grid.ConvertAll(point => Math.Exp(at(point)));

        var sample = await Sample(prior, likelihood, wanted: 2_000, seed: 1, []);
        var evidence = await MarginalLikelihood.Of(_compute, prior, sample, seed: 1);

        Assert.InRange(grid.Count, 0.5 * Points * Points, 0.9 * Points * Points);
        Assert.InRange(evidence.StdError, 0.001, 0.03);
        Assert.Equal(Math.Log(heights.Average()), evidence.Log, 4 * evidence.StdError);
        for (var i = 0; i < 2; i++)
        {
            var exact = new WeightedSample(grid.Select(point => point[i]), heights);
            Assert.Equal(exact.Mean, sample.Pooled().Marginal(i).Mean, 0.08 * exact.StandardDeviation);
            Assert.Equal(exact.StandardDeviation, sample.Pooled().Marginal(i).StandardDeviation, 0.08 * exact.StandardDeviation);
        }
    }

    [Fact]
    public async Task Intervals_AreCalibrated_OnTablesSimulatedWomanByWoman()
    {
        const int Tables = 40;
        var design = Usual(4_000);
        var model = Model("gamma+constant");
        var prior = PriorOf(model, [.. new ModelParameters(model).All.SkipLast(2).Select(parameter => parameter.DefaultPrior)]);
        var ranks = new List<double>();
        var truth = new double[model.ParameterCount];
        for (var table = 0; table < Tables; table++)
        {
            var random = StreamKey.For(table, "calibration").StreamAt(0);
            prior.TrySample(random, truth);
            var observed = CohortSimulator.For(design, model).Simulate(truth, random).ToArray();
            var posterior = (await Sample(prior, new TableLikelihood(design, model, observed), wanted: 100, table, [])).Pooled();
            ranks.AddRange(prior.Free.Select((position, i) => posterior.Marginal(i).RankOf(truth[position])));
        }

        Assert.InRange(ranks.Count(rank => rank is > 0.025 and < 0.975) / (double)ranks.Count, 0.9, 0.99);
        Assert.InRange(KolmogorovSmirnov.FromUniform([.. ranks.Order()]), 0, 0.12);
    }

    [Fact]
    public async Task Chains_WeighTwoModesRightly()
    {
        static double TwoModes(double[] x) =>
            Math.Log((0.25 * StandardNormal.Density(x[0] - 50)) + (0.75 * StandardNormal.Density(x[0] - 70)));

        var sample = await Sample(OfOnsetMean, new Formula(TwoModes, 1_000), wanted: 2_000, seed: 1, []);

        Assert.Equal(0.25, sample.Pooled().Marginal(0).RankOf(60), 0.04);
    }

    [Fact]
    public async Task Chains_ThatCannotMix_StopAndWarn()
    {
        static double Rough(double[] x) => 300 * Math.Sin(1e7 * x[0]) * Math.Sin(3e5 * x[0]);
        var warnings = new List<string>();

        var sample = await Sample(OfOnsetMean, new Formula(Rough, 5), wanted: 1_000, seed: 1, warnings);

        Assert.InRange(sample.Evaluations, 5_000, 100_000);
        Assert.Contains("have not mixed", Assert.Single(warnings));
        Assert.Contains("onset_mean", warnings[0]);
    }

    private static JointPrior OfOnsetMean =>
        PriorOf(Model("normal+constant"), Prior.Uniform(40, 80), Prior.Constant(9), Prior.Constant(1), Prior.Constant(0));

    private static JointPrior PriorOf(DiseaseModel model, params Prior[] priors) =>
        new([[]], model, [.. new ModelParameters(model).All], [.. priors, Prior.Constant(1), Prior.Constant(0)]);

    private Task<ChainSample> Sample(JointPrior prior, IStudyLikelihood likelihood, int wanted, long seed, List<string> warnings) =>
        new ExactFit(PosteriorTarget.Of(prior, likelihood), Modes: null).Sample(_compute, wanted, seed, warnings);

    private sealed record Formula(LogLikelihood LogLikelihood, int MostEvaluationsPerDraw) : IStudyLikelihood
    {
        public int EvaluationsPerUnit => 300;

        public LogLikelihood Start(CancellationToken cancellation) => LogLikelihood;
    }
}
