using NatHist.Core.Numerics;
using NatHist.Core.Optimisation;

namespace NatHist.Methods.Diagnostic.Roc;

/// <summary>
/// The binormal model of ratings, by maximum likelihood: P(X ≤ j) is Φ(cⱼ) for the healthy and Φ(b·cⱼ − a) for the diseased.
/// The coordinates are a, ln b and the cut points.
/// </summary>
internal sealed class OrdinalFit
{
    public const int MostRatings = 101;

    private const int FirstCut = 2;

    private readonly List<double> _healthy = [];
    private readonly List<double> _diseased = [];

    // Neighbouring ratings that only one group uses tell nothing about a and b, and are joined. This is the likelihood of
    // their split.
    private readonly double _withinRuns;

    private OrdinalFit(ValueCounts counts)
    {
        static double CountLog(double count) => count > 0 ? count * Math.Log(count) : 0;

        foreach (var (healthy, diseased) in counts.Healthy.Zip(counts.Diseased).Where(pair => pair.First + pair.Second > 0))
        {
            if (_healthy.Count == 0 || (healthy + _healthy[^1] > 0 && diseased + _diseased[^1] > 0))
            {
                _healthy.Add(0);
                _diseased.Add(0);
            }

            _healthy[^1] += healthy;
            _diseased[^1] += diseased;
            _withinRuns += CountLog(healthy) + CountLog(diseased);
        }

        _withinRuns -= _healthy.Concat(_diseased).Sum(CountLog);
    }

    /// <summary>None if the likelihood has no maximum.</summary>
    public static BinormalCurve Of(ValueCounts counts, bool withErrors) => new OrdinalFit(counts).Fit(withErrors);

    private static double[] SharesUpTo(List<double> counts, double padding)
    {
        var total = counts.Sum() + (padding * counts.Count);
        double sum = 0;
        return [.. counts.SkipLast(1).Select(count => (sum += count + padding) / total)];
    }

    // If the points off one pair of edges share their other coordinate, a flat or upright line fits them all exactly.
    private static bool LieOnOneLine(double[] along, double[] across) =>
        across.Where((_, cut) => Interval.Unit.Surrounds(along[cut])).Distinct().Count() <= 1;

    private BinormalCurve Fit(bool withErrors)
    {
        var healthy = SharesUpTo(_healthy, padding: 0);
        var diseased = SharesUpTo(_diseased, padding: 0);
        if (LieOnOneLine(healthy, diseased) || LieOnOneLine(diseased, healthy))
        {
            return BinormalCurve.None;
        }

        var start = Start();
        var objective = new Objective((point, _) => Task.FromResult(Evaluate(point)), Array.ConvertAll(start, _ => Interval.All));
        var top = new Maximiser { Tolerance = 1e-12 }.Run(objective, start).GetAwaiter().GetResult();
        if (!top.Converged)
        {
            return BinormalCurve.None;
        }

        var curve = new BinormalCurve(top.Point[0], Math.Exp(top.Point[1])) { LogLikelihood = top.Value + _withinRuns };
        return withErrors ? WithErrors(curve, Information.At(objective, top.Point).GetAwaiter().GetResult()) : curve;
    }

    private static BinormalCurve WithErrors(BinormalCurve curve, Information information)
    {
        var spread = 1 + (curve.Slope * curve.Slope);
        var areaGradient = new double[information.Matrix.Length];
        areaGradient[0] = StandardNormal.Density(curve.Intercept / Math.Sqrt(spread)) / Math.Sqrt(spread);
        areaGradient[1] = -areaGradient[0] * curve.Intercept * (spread - 1) / spread;
        return curve with
        {
            InterceptError = information.StandardError(0),
            SlopeError = curve.Slope * information.StandardError(1),
            AreaError = information.Determines(0) && information.Determines(1) ? information.StandardError(areaGradient) : double.NaN,
        };
    }

    // Equal spreads, with each cut between the places that the two groups would give it.
    private double[] Start()
    {
        var healthy = Array.ConvertAll(SharesUpTo(_healthy, padding: 0.25), StandardNormal.Quantile);
        var diseased = Array.ConvertAll(SharesUpTo(_diseased, padding: 0.25), StandardNormal.Quantile);
        var shift = healthy.Average() - diseased.Average();
        return [shift, 0, .. healthy.Zip(diseased, (first, second) => (first + second + shift) / 2)];
    }

    // The curvature is the expected information, so the search is Fisher scoring.
    private Evaluation Evaluate(double[] point)
    {
        var gradient = new double[point.Length];
        var information = Array.ConvertAll(point, _ => new double[point.Length]);
        double logLikelihood = 0;
        foreach (var counts in new[] { _healthy, _diseased })
        {
            var total = counts.Sum();
            var below = new Cut(double.NegativeInfinity, new double[point.Length]);
            for (var rating = 0; rating < counts.Count; rating++)
            {
                var above = CutAt(point, FirstCut + rating, isDiseased: counts == _diseased);
                if (!(above.Deviate > below.Deviate))
                {
                    return Evaluation.Impossible;
                }

                var chance = Math.Max(ChanceBetween(below.Deviate, above.Deviate), double.Epsilon);
                double[] slopes = [.. above.Slopes];
                VectorAlgebra.AddMultiple(slopes, -1, below.Slopes);
                logLikelihood += counts[rating] * Math.Log(chance);
                for (var coordinate = 0; coordinate < slopes.Length; coordinate++)
                {
                    if (slopes[coordinate] != 0)
                    {
                        gradient[coordinate] += counts[rating] * (slopes[coordinate] / chance);
                        VectorAlgebra.AddMultiple(information[coordinate], total * (slopes[coordinate] / chance), slopes);
                    }
                }

                below = above;
            }
        }

        return new Evaluation(logLikelihood, gradient, information);
    }

    private static double ChanceBetween(double lower, double upper) =>
        lower > 0 ? StandardNormal.Cdf(-lower) - StandardNormal.Cdf(-upper) : StandardNormal.Cdf(upper) - StandardNormal.Cdf(lower);

    private static Cut CutAt(double[] point, int coordinate, bool isDiseased)
    {
        var slopes = new double[point.Length];
        if (coordinate == point.Length)
        {
            return new Cut(double.PositiveInfinity, slopes);
        }

        var scale = isDiseased ? Math.Exp(point[1]) : 1;
        var deviate = (scale * point[coordinate]) - (isDiseased ? point[0] : 0);
        var density = StandardNormal.Density(deviate);
        slopes[coordinate] = density * scale;
        slopes[0] = isDiseased ? -density : 0;
        slopes[1] = isDiseased ? density * scale * point[coordinate] : 0;
        return new Cut(deviate, slopes);
    }

    /// <param name="Slopes">The gradient of Φ(deviate).</param>
    private sealed record Cut(double Deviate, double[] Slopes);
}
