using NatHist.Core.Numerics;
using NatHist.Methods.Sparsity.Laws;

namespace NatHist.Methods.Sparsity.Inference;

/// <summary>The chances that the sum is below, at and above the one observed.</summary>
internal readonly record struct Tails(double Below, double At, double Above)
{
    /// <summary>The u, from 0 to 1, below which the randomised test rejects in the lower tail.</summary>
    public double LowerCut(double tail) => Interval.Unit.Clamp((tail - Below) / At);

    /// <summary>The u above which it rejects in the upper tail.</summary>
    public double UpperCut(double tail) => Interval.Unit.Clamp(1 - ((tail - Above) / At));
}

/// <summary>Tests on the sum, and the limits for μ that invert them.</summary>
/// <remarks>
/// The law of the sum is computed once, at the maximum likelihood estimate. At any other λ it is that law tilted by θᵐ, and the
/// smaller tail is the one that the tilt shrinks, so it keeps its digits however small it is.
/// </remarks>
internal sealed class SumTest
{
    private readonly SizeModel _model;
    private readonly long _n;
    private readonly long _m;
    private readonly double _reference;
    private readonly DiscreteLaw _law;

    public SumTest(SizeModel model, long n, long m)
    {
        _model = model;
        _n = n;
        _m = m;

        // At m = 0 the estimate is 0, from which no law can be tilted.
        _reference = model.Mle(Math.Max(m, 0.5) / n);
        _law = model.SumLaw(n, _reference);
    }

    public Tails TailsAt(double lambda)
    {
        var tilt = _model.Law.Theta(lambda) / _model.Law.Theta(_reference);
        var ratio = Math.Exp(_model.LogLikelihoodRatio(_n, _m, lambda, _reference));
        var probabilities = _law.Probabilities;
        var observed = (int)(_m - _law.First);

        // By Horner's rule, from the far end inward.
        var (start, direction, factor) = tilt > 1 ? (0, 1, 1 / tilt) : (probabilities.Length - 1, -1, tilt);
        double sum = 0;
        for (var i = start; i != observed; i += direction)
        {
            sum = (sum + probabilities[i]) * factor;
        }

        var (beyond, at) = (sum * ratio, probabilities[observed] * ratio);
        var rest = Math.Max(0, 1 - beyond - at);
        return tilt > 1 ? new Tails(beyond, at, rest) : new Tails(rest, at, beyond);
    }

    public double PValue(double mu)
    {
        var tails = TailsAt(_model.LambdaOf(mu));
        return Math.Min(1, 2 * (tails.At + Math.Min(tails.Below, tails.Above)));
    }

    /// <summary>Where P(S &lt; s) + u·P(S = s) is this tail.</summary>
    public double LowerLimit(double u, double tail) =>
        Limit(tails => 1 - ((tails.Below + (u * tails.At)) / tail), hasRoot: _m > 0 || u > tail);

    /// <summary>Where P(S &gt; s) + (1 − u)·P(S = s) is this tail.</summary>
    public double UpperLimit(double u, double tail) =>
        Limit(tails => ((tails.Above + ((1 - u) * tails.At)) / tail) - 1, hasRoot: _m > 0 || 1 - u < tail);

    /// <summary>The width of the randomised interval, averaged over u.</summary>
    /// <remarks>A limit falls as u rises, so the cut at μ is its chance of exceeding μ. Its mean is the integral of that.</remarks>
    public double MeanRandomisedWidth(double tail)
    {
        double Mean(Func<double, double, double> limit, Func<Tails, double> cut)
        {
            var range = new Interval(limit(1, tail), limit(0, tail));
            return range.Lower + Quadrature.Integrate(mu => cut(TailsAt(_model.LambdaOf(mu))), range, [], tolerance: 1e-5);
        }

        return Mean(UpperLimit, tails => tails.UpperCut(tail)) - Mean(LowerLimit, tails => tails.LowerCut(tail));
    }

    private double Limit(Func<Tails, double> rising, bool hasRoot) => hasRoot
        ? _model.Mu(LambdaSearch.Root(lambda => rising(TailsAt(lambda)), _reference, step: 2.5 / Math.Sqrt(_m + 1)))
        : _model.Law.LargestMu;
}
