using NatHist.Core;
using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Optimisation;
using NatHist.Core.Randomness;
using NatHist.Methods.History.Likelihood;
using NatHist.Methods.History.Mle;

namespace NatHist.Methods.History.Exact;

/// <summary>Starts chains from the modes of a cohort's posterior. Its likelihood is too costly to temper, but has a gradient.</summary>
internal sealed class CohortModes(PosteriorTarget target, ExaminedCohort cohort)
{
    private const int WarmUp = 25;
    private const double SameMode = 0.05;
    private const double WorthCovering = 10;

    // The coordinates have prior standard deviations near 1, and no direction is taken to be wider than twice that.
    private const double LeastCurvature = 0.25;

    private readonly double[][] _starts = StartsFor(target, cohort);

    public async Task<ChainStart> Run(ICompute compute)
    {
        var shards = await compute.Shard(cohort.Women);
        var evaluations = 0;
        Task<Evaluation> Counted(double[] point, bool withCurvature)
        {
            Interlocked.Increment(ref evaluations);
            return Evaluate(shards, point, withCurvature);
        }

        var objective = new Objective(Counted, Array.ConvertAll(target.Coordinates, _ => Interval.All));
        var maxima = new List<Maximum>();
        foreach (var start in _starts)
        {
            maxima.Add(await new Maximiser { Tolerance = 1e-3, MostEvaluations = 150 }.Run(objective, start));
        }

        var modes = Maximiser.Distinct(maxima, SameMode);
        if (modes.Count == 0)
        {
            throw new NoAnswerException(
                $"Under {target.Prior.Joint.Model.Name}, some woman's record has no chance at any starting point. " +
                "Check --prior and --fix; history mle names the woman.");
        }

        modes = modes.FindAll(mode => mode.Value > modes[0].Value - WorthCovering);
        var weights = modes.ConvertAll(mode => Math.Max(Math.Exp(mode.Value - modes[0].Value), 0.05));
        var parts = new List<StudentPart>();
        foreach (var (mode, weight) in modes.Zip(weights))
        {
            parts.Add(StudentPart.Of(NormalAt(mode.Point, (await Information.At(objective, mode.Point)).Matrix), weight / weights.Sum()));
        }

        // A chain that starts with no density takes the first possible proposal, which spreads the chains out.
        var nowhere = new ChainState(modes[0].Point, double.NegativeInfinity, double.NegativeInfinity);
        var proposal = new Proposal(new StudentMixture([.. parts]), StepSize: 0.6, JumpShare: 0.7);
        return new ChainStart([.. Enumerable.Repeat(nowhere, ChainSampler.Chains)], proposal, WarmUp, evaluations);
    }

    // Those of maximum likelihood, moved inside the priors, and a draw from the priors in case those are far from them.
    private static double[][] StartsFor(PosteriorTarget target, ExaminedCohort cohort)
    {
        var prior = target.Prior.Joint;
        var held = Array.ConvertAll(prior.Priors, law => law.IsConstant ? law.First : double.NaN);
        var space = ParameterSpace.Of(prior.Model, held, [.. cohort.Terms.Select((_, term) => TermScale.Of(cohort.Study.Groups, term))]);
        var drawn = new double[held.Length];
        prior.TrySample(StreamKey.For(0, "history posterior start").StreamAt(0), drawn);
        return [.. StartingPoints.For(space, cohort).Select(space.ParametersAt).Append(drawn).Select(start => target.PointOf(start, 0.02))];
    }

    // Points on both sides of the mode along each axis have the covariance that the curvature implies.
    private static MultivariateNormal NormalAt(double[] mode, double[][] curvature)
    {
        var points = from axis in SymmetricEigen.Of(curvature, [.. Enumerable.Range(0, mode.Length)])
                     from side in new[] { -1, 1 }
                     let reach = side * Math.Sqrt(mode.Length / Math.Max(axis.Value, LeastCurvature))
                     select mode.Zip(axis.Vector, (centre, direction) => centre + (reach * direction)).ToArray();
        return StudentMixture.Fit([.. points], parts: 1).Parts[0].Shape;
    }

    private async Task<Evaluation> Evaluate(IShards<Women> shards, double[] point, bool withCurvature)
    {
        const double Nudge = 1e-5;
        var vector = target.ParametersAt(point);
        var logPrior = target.Coordinates.Zip(point, (axis, z) => axis.LogPrior(z)).Sum();
        if (!double.IsFinite(logPrior) || !target.Prior.Joint.IsPossible(vector))
        {
            return Evaluation.Impossible;
        }

        var sum = (await shards.Reduce(new SumLikelihood(target.Prior.Joint.Model, vector, withCurvature))).Total;
        var free = target.Prior.Free;
        int[] all = [.. Enumerable.Range(0, free.Length)];
        var slopes = Array.ConvertAll(all, i => Math.Exp(target.Coordinates[i].LogSlope(point[i])));
        double PriorSlope(int i) =>
            (target.Coordinates[i].LogPrior(point[i] + Nudge) - target.Coordinates[i].LogPrior(point[i] - Nudge)) / (2 * Nudge);
        double Curvature(int i, int j) => (slopes[i] * sum.Curvature![free[i]][free[j]] * slopes[j]) + (i == j ? 1 : 0);
        return new Evaluation(
            sum.Value + logPrior,
            Array.ConvertAll(all, i => (slopes[i] * sum.Gradient[free[i]]) + PriorSlope(i)),
            withCurvature ? Array.ConvertAll(all, i => Array.ConvertAll(all, j => Curvature(i, j))) : null);
    }
}
