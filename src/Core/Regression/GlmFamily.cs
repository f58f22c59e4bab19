using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics;
using NatHist.Core.Numerics;
using static NatHist.Core.Numerics.VectorMath;
using Doubles = System.Numerics.Vector<double>;

namespace NatHist.Core.Regression;

/// <summary>The link, which also names the law: normal for the identity, Poisson for the log, and otherwise binomial.</summary>
internal enum GlmLink
{
    Identity,
    Log,
    Logit,
    Probit,
    Cloglog,
}

/// <summary>The log-likelihood of one trial, and its first and minus its second derivative by the linear predictor.</summary>
internal readonly record struct RowTerms(Doubles LogLikelihood, Doubles Score, Doubles Information);

/// <summary>The law of a generalised linear model's response (McCullagh and Nelder 1989).</summary>
/// <param name="Sensitivity">
/// For a binomial response seen through an imperfect test: a trial succeeds with probability se·F + (1 − sp)(1 − F).
/// </param>
[GenerateSerializer, Immutable]
internal sealed record GlmFamily(GlmLink Link, double Sensitivity = 1, double Specificity = 1)
{
    public static GlmFamily Normal { get; } = new(GlmLink.Identity);

    public static GlmFamily Poisson { get; } = new(GlmLink.Log);

    public static GlmFamily Logit { get; } = new(GlmLink.Logit);

    public static GlmFamily Probit { get; } = new(GlmLink.Probit);

    /// <summary>Steps use the observed information, which converges faster, so the expected one needs a pass of its own.</summary>
    public bool StepsByObservedInformation => Link is GlmLink.Probit or GlmLink.Cloglog && IsPerfectTest;

    private bool IsPerfectTest => Sensitivity == 1 && Specificity == 1;

    /// <summary>The inverse link F, before any error of the test.</summary>
    public double Mean(double linear) => Link switch
    {
        GlmLink.Identity => linear,
        GlmLink.Log => Math.Exp(linear),
        GlmLink.Logit => Logistic.Of(linear),
        GlmLink.Probit => StandardNormal.Cdf(linear),
        _ => -Exponentials.MinusOne(-Math.Exp(linear)),
    };

    /// <summary>The inverse of <see cref="Mean"/>.</summary>
    public double Linked(double mean) => Link switch
    {
        GlmLink.Identity => mean,
        GlmLink.Log => Math.Log(mean),
        GlmLink.Logit => Math.Log(mean / (1 - mean)),
        GlmLink.Probit => StandardNormal.Quantile(mean),
        _ => Math.Log(-SpecialFunctions.Log1p(-mean)),
    };

    /// <summary>For the Poisson and binomial laws. Terms that are free of the linear predictor are left out.</summary>
    /// <param name="response">A count, or the share of trials that succeeded.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RowTerms Terms(Doubles linear, Doubles response, bool expected)
    {
        if (Link == GlmLink.Log)
        {
            var mean = Exp(linear);
            return new RowTerms((response * linear) - mean, response - mean, mean);
        }

        var chances = Link switch
        {
            GlmLink.Logit => LogitChances(linear),
            GlmLink.Probit => ProbitChances(linear),
            _ => CloglogChances(linear),
        };
        var (success, failure) = IsPerfectTest ? chances : ThroughTest(chances);
        var failed = All(1) - response;
        return new RowTerms(
            (response * success.LogLikelihood) + (failed * failure.LogLikelihood),
            (response * success.Score) + (failed * failure.Score),
            expected || !StepsByObservedInformation
                ? -success.Score * failure.Score
                : (response * success.Information) + (failed * failure.Information));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Chances LogitChances(Doubles linear)
    {
        var odds = Exp(-Vector.Abs(linear));
        var larger = All(1) / (All(1) + odds);
        var smaller = odds * larger;
        var logLarger = -Log1P(odds);
        var isLikely = Vector.GreaterThan(linear, Doubles.Zero);
        var above = Vector.ConditionalSelect(isLikely, linear, Doubles.Zero);
        return new Chances(
            new RowTerms(logLarger + (linear - above), Vector.ConditionalSelect(isLikely, smaller, larger), default),
            new RowTerms(logLarger - above, -Vector.ConditionalSelect(isLikely, larger, smaller), default));
    }

    private static Chances ProbitChances(Doubles linear)
    {
        var below = LogCdf(linear);
        var above = LogCdf(-linear);
        return new Chances(
            new RowTerms(below.Value, below.Slope, below.Slope * (below.Slope + linear)),
            new RowTerms(above.Value, -above.Slope, above.Slope * (above.Slope - linear)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Chances CloglogChances(Doubles linear)
    {
        var hazard = Exp(linear);
        var t = Vector.MinNative(hazard, All(600));
        var survival = Exp(-t);

        // 1 − e⁻ᵗ cancels for small t, where its series takes over.
        var tail = All(1.0 / 24) - (t * (All(1.0 / 120) - (t * (1.0 / 720))));
        var series = t * (All(1) - (t * (All(0.5) - (t * (All(1.0 / 6) - (t * tail))))));
        var chance = Vector.ConditionalSelect(Vector.LessThan(t, All(0.02)), series, All(1) - survival);
        var slope = t * survival / chance;
        return new Chances(new RowTerms(Log(chance), slope, slope * (slope + t - All(1))), new RowTerms(-hazard, -hazard, hazard));
    }

    // The observed information of this mixture can be negative, so only the expected one is used.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Chances ThroughTest(Chances truth)
    {
        var present = Exp(truth.Success.LogLikelihood);
        var absent = Exp(truth.Failure.LogLikelihood);
        var positive = (present * Sensitivity) + (absent * (1 - Specificity));
        var negative = (present * (1 - Sensitivity)) + (absent * Specificity);
        var slope = present * truth.Success.Score * (Sensitivity + Specificity - 1);
        return new Chances(new RowTerms(Log(positive), slope / positive, default), new RowTerms(Log(negative), -slope / negative, default));
    }

    private readonly record struct Chances(RowTerms Success, RowTerms Failure);
}
