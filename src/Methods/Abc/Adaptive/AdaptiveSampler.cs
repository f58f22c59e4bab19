using NatHist.Core;
using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Methods.Abc.Adjustment;
using NatHist.Methods.Abc.Posteriors;
using NatHist.Methods.Abc.Sampling;

namespace NatHist.Methods.Abc.Adaptive;

/// <summary>
/// Spends the simulations over rounds, each of which proposes from a widened normal fit to the adjusted draws of the last.
/// The narrower the proposal, the better a simple regression adjusts them.
/// </summary>
/// <remarks>
/// Adjusted draws follow proposal × likelihood, so the weight prior/proposal is taken where a draw lies after adjustment.
/// Only the last round makes the posterior: an error in an earlier one costs precision, and biases nothing.
/// </remarks>
internal sealed class AdaptiveSampler(SimulatedFit fit, ICompute compute, ICollection<string> warnings)
{
    private const int MostRounds = 8;
    private const double LastRoundShare = 0.4;
    private const double EarlyRate = 0.1;

    // Accepted draws for each coefficient of the regression.
    private const int DrawsPerCoefficient = 25;
    private const int MostCoefficients = 400;

    // The proposal's variance over the posterior's, where the data say much and where they say nothing. Weights stay bounded in
    // effect only if the proposal is the wider in every direction.
    private const double Widening = 4;
    private const double PriorWidening = 1.4;

    // No draw weighs more than this many average ones in the fit of a proposal.
    private const double HeaviestInProposal = 10;

    private const double FewEffectiveDraws = 200;

    private readonly Transform[] _transforms = Array.ConvertAll(fit.ProblemAsAdjusted.Parameters, parameter => parameter.Transform);
    private readonly Rounds _rounds = new(compute);
    private readonly List<double> _spreads = [];

    private int LinearCoefficients => fit.Problem.Observed.Length + 1;

    private int QuadraticCoefficients => LinearCoefficients + (_transforms.Length * (_transforms.Length + 1) / 2);

    // The regression takes squares and products too, if the simulations are enough to fit them.
    private bool IsQuadratic =>
        QuadraticCoefficients <= MostCoefficients && 10 * DrawsPerCoefficient * QuadraticCoefficients <= fit.Simulations / 2;

    private int FewestAccepted => Math.Max(DrawsPerCoefficient * (IsQuadratic ? QuadraticCoefficients : LinearCoefficients), 400);

    public async Task<JointFit> Run()
    {
        var sizes = RoundSizes();
        var prior = PriorAsNormal();
        var ranges = Enumerable.Repeat(Interval.Empty, fit.FromPrior.Width).ToArray();
        var failed = 0;
        NormalProposal? proposal = null;
        while (true)
        {
            var isLast = _rounds.Count == sizes.Length - 1;
            var sample = await Simulate(proposal, sizes[_rounds.Count], isLast);
            failed += sample.Failed;
            ranges = [.. ranges.Zip(sample.Ranges, (range, other) => range.Hull(other))];

            var draws = Weigh(Adjust(sample), proposal, isLast);
            var law = MultivariateNormal.Fit(draws.Draws, draws.Weights);
            _rounds.Add(sample.Epsilon, sample.Simulations, sample.Rows.Count, draws.EffectiveSize);
            _spreads.Add(Math.Exp(law.Scales.Zip(prior.Scales, (scale, before) => Math.Log(scale / before)).Average()));
            if (isLast)
            {
                fit.Problem.WarnIfOutside(ranges[_transforms.Length..], warnings);
                return Finish(draws, sample with { Simulations = fit.Simulations, Failed = failed });
            }

            var restraint = prior.WithVarianceTimes(1 / ((1 / PriorWidening) - (1 / Widening)));
            proposal = new NormalProposal(law.WithVarianceTimes(Widening).WithPrecisionOf(restraint), _transforms, fit.Prior);
        }
    }

    private int[] RoundSizes()
    {
        var fewest = 20 * (LinearCoefficients + 10);
        if (fit.Simulations < fewest)
        {
            throw new InputException($"--sampler adaptive needs at least {fewest:N0} simulations here. Raise --simulations.");
        }

        var early = (int)((1 - LastRoundShare) * fit.Simulations);
        var earlyRounds = Math.Clamp(early / (4 * FewestAccepted), 1, MostRounds - 1);
        return [.. Enumerable.Repeat(early / earlyRounds, earlyRounds), fit.Simulations - (early / earlyRounds * earlyRounds)];
    }

    private MultivariateNormal PriorAsNormal()
    {
        const int Count = 4_000;
        var random = StreamKey.For(fit.Options.Seed, "abc prior moments").StreamAt(0);
        var vectors = Enumerable.Range(0, Count).Select(_ => new double[_transforms.Length]);
        var drawn = vectors.Where(vector => fit.Prior.TryDraw(0, random, vector)).ToList();
        double[][] columns = [.. _transforms.Select((transform, i) => drawn.Select(vector => transform.Apply(vector[i])).ToArray())];
        return MultivariateNormal.Fit(columns, [.. Enumerable.Repeat(1.0 / drawn.Count, drawn.Count)]);
    }

    private Task<AcceptedSample> Simulate(NormalProposal? proposal, int simulations, bool isLast)
    {
        compute.BeginStage($"{fit.Stage}, round {_rounds.Count + 1}", simulations);
        var source = proposal is null
            ? fit.FromPrior
            : new RowSource(fit.Simulator, proposal, StreamKey.For(fit.Options.Seed, $"abc round {_rounds.Count + 1}"));

        var asked = fit.Options.Acceptances()[0].Rate * fit.Simulations;
        var wanted = Math.Max(FewestAccepted, isLast ? asked : Math.Min(asked, EarlyRate * simulations));
        var scaling = new ScalingRule(Scaling.Mad, Project: true);
        var sampler = new RejectionSampler(source, fit.ProblemAsAdjusted, scaling, isLast ? warnings : [])
        {
            ReportsProgress = false,
        };
        return sampler.Run(compute, simulations, new Acceptance(Math.Min(wanted / simulations, 0.5)));
    }

    // The transformed draws, moved by their regression on all the summaries. Their spread is left alone: rescaling each
    // parameter by itself would bend the correlations on which the weights depend.
    private double[][] Adjust(AcceptedSample sample)
    {
        var rows = sample.Rows;
        var offsets = Predictors(sample);
        var regression = new LeastSquares(offsets, [.. Enumerable.Repeat(1.0, rows.Count)]);
        var freedom = rows.Count - 1 - (offsets.Length - regression.Dropped.Count);
        if (freedom <= _transforms.Length)
        {
            throw new NoAnswerException(
                $"Round {_rounds.Count + 1} left {rows.Count} usable draws, too few for a regression on {offsets.Length} terms. " +
                "Raise --simulations, or narrow the priors so that fewer fail.");
        }

        // Residuals are smaller than errors, by the share of the degrees of freedom that the fit took.
        var inflation = Math.Sqrt((double)rows.Count / freedom);
        double[] Adjusted(Transform transform, int parameter)
        {
            var values = Array.ConvertAll(sample.Draws(parameter), transform.Apply);
            var line = regression.Fit(values);
            var trend = line.SlopeTerms(offsets, rows.Count);
            return [.. values.Select((value, row) => line.Intercept + (inflation * (value - line.Intercept - trend[row])))];
        }

        return [.. _transforms.Select(Adjusted)];
    }

    // The summaries, and the products of the predicted parameters, which follow a curved ridge. All are 0 at the data.
    private double[][] Predictors(AcceptedSample sample)
    {
        var linear = fit.Problem.Observed.Select((observed, i) => sample.Rows.Select(row => row.Summaries[i] - observed.Value).ToArray());
        var predicted = IsQuadratic ? sample.Offsets() : [];
        var products = from i in Enumerable.Range(0, predicted.Length)
                       from j in Enumerable.Range(0, i + 1)
                       select predicted[i].Zip(predicted[j], (first, second) => first * second).ToArray();
        return [.. linear, .. products];
    }

    private Posterior Weigh(double[][] draws, NormalProposal? proposal, bool isLast)
    {
        var count = draws[0].Length;
        double LogWeight(int row) => proposal?.LogWeight(Array.ConvertAll(draws, column => column[row])) ?? 0;

        double[] logWeights = [.. Enumerable.Range(0, count).Select(LogWeight)];
        if (logWeights.Count(double.IsFinite) <= draws.Length)
        {
            throw new NoAnswerException(
                $"Round {_rounds.Count + 1} moved its draws to where the prior allows none: the data lie too far from the simulations. " +
                "Check the model and the priors, or use --sampler rejection.");
        }

        // A cap of 1/√n leaves the estimates consistent (Ionides 2008), and seldom touches more than a stray draw.
        var largestShare = isLast ? 1 / Math.Sqrt(count) : HeaviestInProposal / count;
        return Posterior.From(fit.Problem.ParameterNames, draws, ImportanceWeights.Capped(logWeights, largestShare));
    }

    private JointFit Finish(Posterior transformed, AcceptedSample sample)
    {
        var posterior = transformed with
        {
            Draws = [.. transformed.Draws.Zip(_transforms, (draws, transform) => Array.ConvertAll(draws, transform.Undo))],
        };
        if (posterior.EffectiveSize < Math.Min(FewEffectiveDraws, sample.Rows.Count / 4.0))
        {
            warnings.Add(
                $"The weights of the last round are uneven, leaving {posterior.EffectiveSize:0} effective draws, so the intervals " +
                "are rough. Use more --simulations or a larger --rate.");
        }

        var regression = $"regression on the summaries{(IsQuadratic ? " and the products of those predictions" : "")}";
        var method = $"{fit.Simulations:N0} simulations were spent over {_rounds.Count} rounds, each drawn from a widened normal fit " +
            $"to the adjusted draws of the one before. Of the last round, the {sample.Rows.Count:N0} whose regression-predicted " +
            $"parameters were nearest those of the data were accepted, adjusted in mean by {regression}, " +
            "and weighted by prior over proposal.";
        return new JointFit(
            posterior, FitRow.Of(sample, posterior.EffectiveSize), sample.Axes, method, [AbcReferences.Rejection, AbcReferences.Projection])
        {
            Tables = [_rounds.Table],
            Figures =
            [
                _rounds.Figure(
                    "The spread is the typical posterior standard deviation over the prior's. If it is still falling at the end, " +
                    "more simulations would sharpen the posterior. Each round has its own scales, so the tolerance need not fall.",
                    Rounds.Panel("Spread", "share of the prior's", _spreads)),
            ],
        };
    }
}
