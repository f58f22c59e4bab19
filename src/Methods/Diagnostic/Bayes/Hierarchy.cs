using MathNet.Numerics;
using NatHist.Core.Mcmc;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;

namespace NatHist.Methods.Diagnostic.Bayes;

/// <summary>Prevalences drawn from Beta(μψ, (1 − μ)ψ) (Hanson et al. 2003). Its state is logit μ and ln ψ.</summary>
/// <param name="Mean">The prior of μ. That of ψ is Gamma, with this shape and rate.</param>
[GenerateSerializer, Immutable]
internal sealed record Hierarchy(BetaPrior Mean, double Shape, double Rate)
{
    public const string MeanTerm = "mean_prevalence";
    public const string ConcentrationTerm = "concentration";

    public static BetaPrior PriorOfPrevalence(double[] state) =>
        new(Logistic.Of(state[0]) * Math.Exp(state[1]), Logistic.Of(-state[0]) * Math.Exp(state[1]));

    /// <param name="isSwapped">The classes were relabelled.</param>
    public static TermEstimate[] Terms(double[] state, bool isSwapped) =>
    [
        new(MeanTerm, Logistic.Of(isSwapped ? -state[0] : state[0]), Interval.Unit),
        new(ConcentrationTerm, Math.Exp(state[1]), Interval.Positive),
    ];

    public double[] Centre() => [Mean.LogitOfMean, Math.Log(Shape / Rate)];

    /// <summary>The prevalences are integrated out, so that herds free of disease cannot pin the chain. They must be drawn next.</summary>
    public void Update(double[] state, double[] healthy, double[] diseased, RandomStream random)
    {
        double LogPosterior(double[] trial)
        {
            var (a, b) = PriorOfPrevalence(trial);
            if (!(a > 0 && b > 0))
            {
                return double.NegativeInfinity;
            }

            var sum = Mean.LogDensity(LogChance.Of(trial[0])) + (Shape * trial[1]) - (Rate * (a + b));
            sum -= healthy.Length * SpecialFunctions.BetaLn(a, b);
            for (var population = 0; population < healthy.Length; population++)
            {
                sum += SpecialFunctions.BetaLn(a + diseased[population], b + healthy[population]);
            }

            return sum;
        }

        SliceSampler.Sweep(state, LogPosterior, random);
    }
}
