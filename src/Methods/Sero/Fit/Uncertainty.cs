using NatHist.Core.Numerics;
using NatHist.Core.Resampling;

namespace NatHist.Methods.Sero.Fit;

internal readonly record struct Spread(double StdError, Interval Limits)
{
    public static Spread Unknown => new(double.NaN, new Interval(double.NaN, double.NaN));
}

/// <summary>The errors and limits of each of the <see cref="CurveValues"/>.</summary>
internal sealed record Uncertainty(Spread[] Terms, Spread[] Prevalence, Spread[] Force, Spread[] Derived)
{
    public static Uncertainty Unknown(CurveValues values)
    {
        static Spread[] For(double[] estimates) => Array.ConvertAll(estimates, _ => Spread.Unknown);

        return new Uncertainty(For(values.Terms), For(values.Prevalence), For(values.Force), For(values.Derived));
    }

    /// <param name="critical">The z or t of the limits.</param>
    public static Uncertainty ByDeltaMethod(ParametricFit fit, Covariance covariance, CurveSummary summary, double critical)
    {
        // A value that does not move with the free terms is known only in that it rests on a bound or a knot.
        Spread Around(double estimate, double error) =>
            error > 0 ? new Spread(error, new Interval(estimate - (critical * error), estimate + (critical * error))) : Spread.Unknown;

        Spread[] Spreads(Func<AgeCurve, double[]> read, Func<double, double, Spread> spread) =>
            [.. read(fit.Curve).Zip(covariance.StandardErrors(values => read(fit.Criterion.Model.CurveAt(values))), spread)];

        Spread OfPrevalence(double linked, double error)
        {
            var margin = double.IsInfinity(linked) ? 0 : critical * error;
            return new Spread(double.NaN, new Interval(fit.Curve.Unlinked(linked - margin), fit.Curve.Unlinked(linked + margin)));
        }

        Spread OfForce(double force, double error)
        {
            var lower = force - (critical * error);
            return new Spread(error, new Interval(force >= 0 ? Math.Max(lower, 0) : lower, force + (critical * error)));
        }

        return new Uncertainty(
            [.. fit.Estimates.Select((estimate, term) => Around(estimate, covariance.StandardError(term)))],
            Spreads(curve => Array.ConvertAll(summary.Ages, curve.Linked), OfPrevalence),
            Spreads(summary.Force, OfForce),
            Spreads(summary.Derived, Around));
    }

    /// <param name="withTerms">The terms mean the same in every replicate.</param>
    public Uncertainty ReplacedBy(CurveValues[] replicates, bool withTerms, double level)
    {
        Spread[] Spreads(Spread[] own, Func<CurveValues, double[]> part) =>
        [
            .. from index in Enumerable.Range(0, own.Length)
               let values = Array.ConvertAll(replicates, replicate => part(replicate)[index])
               select new Spread(Bootstrap.StandardError(values.Where(double.IsFinite)), Bootstrap.PercentileInterval(values, level)),
        ];

        return new Uncertainty(
            withTerms ? Spreads(Terms, replicate => replicate.Terms) : Terms,
            Spreads(Prevalence, replicate => replicate.Prevalence),
            Spreads(Force, replicate => replicate.Force),
            Spreads(Derived, replicate => replicate.Derived));
    }
}
