using NatHist.Core.Numerics;
using NatHist.Core.Results;
using NatHist.Methods.Diagnostic.Hidden;
using NatHist.Methods.Diagnostic.Latent;
using static NatHist.Methods.Diagnostic.Hidden.ClassShares;

namespace NatHist.Methods.Diagnostic.Mixture;

/// <summary>What a point of a normal mixture says about the markers, in their own units.</summary>
internal sealed class NormalTerms(NormalMixture model, double[] point)
{
    public const string AreaDifference = "auc_difference";

    private const int CurvePoints = 101;
    private const double CurveReach = 3.5;
    private const int HistogramPoints = 160;

    // The overlap is the share of the diseased that a threshold with this specificity misses (Choi et al. 2006).
    private static readonly double OverlapScore = StandardNormal.Quantile(0.95);

    private int Sign => model.Direction == Direction.Higher ? 1 : -1;

    /// <summary>The ROC curve of each marker, averaged over some points, at thresholds that span the classes of a central one.</summary>
    public CurveRow[] Curves(params IReadOnlyList<double[]> points)
    {
        NormalTerms[] all = [.. points.Select(other => new NormalTerms(model, other))];
        return
        [
            .. from marker in Enumerable.Range(0, model.Classes == 2 ? model.Markers.Length : 0)
               from threshold in Thresholds(marker)
               select new CurveRow(
                   model.Markers[marker].Name,
                   threshold,
                   all.Average(terms => StandardNormal.Cdf(-terms.ScoreOf(threshold, Diseased, marker))),
                   all.Average(terms => StandardNormal.Cdf(terms.ScoreOf(threshold, Healthy, marker)))),
        ];
    }

    public IEnumerable<TermEstimate> All()
    {
        for (var latent = 0; latent < model.Classes; latent++)
        {
            for (var marker = 0; marker < model.Markers.Length; marker++)
            {
                yield return Term(NormalMixture.MeanTerm, Mean(latent, marker), Interval.All, marker) with { Class = latent + 1 };
                yield return Term("sd", Sd(latent, marker), Interval.Positive, marker) with { Class = latent + 1 };
            }

            for (var first = 0; first < model.Markers.Length; first++)
            {
                for (var second = first + 1; second < model.Markers.Length; second++)
                {
                    yield return Correlation(latent, first, second);
                }
            }
        }

        for (var marker = 0; model.Classes == 2 && marker < model.Markers.Length; marker++)
        {
            var missed = ((OverlapScore * Spread(Healthy, marker)) - Separation(marker)) / Spread(Diseased, marker);
            yield return Term(TestTerms.Area, Area(marker), Interval.Unit, marker);
            yield return Term("overlap", StandardNormal.Cdf(missed), Interval.Unit, marker);
        }

        if (model.Classes == 2 && model.Markers.Length > 1)
        {
            yield return new TermEstimate(AreaDifference, Area(0) - Area(1), new Interval(-1, 1));
        }
    }

    /// <summary>The fitted classes over a histogram of each marker.</summary>
    public Figure OverHistograms(Patterns rows)
    {
        var shares = MixtureFigures.PooledShares(model.Shares, point, rows);
        var bins = (int)Math.Clamp(3 * Math.Cbrt(rows.Subjects), 10, 80);
        Panel PanelOf(Marker marker, int index)
        {
            var range = marker.Range.Intersect(Reach(index, 5));
            var x = range.Grid(HistogramPoints);
            double[] Density(int latent) =>
                Array.ConvertAll(x, value => shares[latent] * StandardNormal.Density(ScoreOf(value, latent, index)) / Sd(latent, index));

            var bars = HiddenFigures.Histogram("", rows.Columns[index], rows.Counts, range, bins);
            return new CurvePanel(marker.Name, marker.Name, "density", [bars, .. MixtureFigures.Classes(model.Shares, x, Density)]);
        }

        return MixtureFigures.Fitted([.. model.Markers.Take(HiddenFigures.MostPanels).Select(PanelOf)]);
    }

    private TermEstimate Term(string name, double value, Interval range, int marker) =>
        new(name, value, range) { Variable = model.Markers[marker].Name };

    private TermEstimate Correlation(int latent, int first, int second)
    {
        var correlation = point[model.CovarianceIndex(latent, first, second)] / Spread(latent, first) / Spread(latent, second);
        return new TermEstimate("correlation", correlation, new Interval(-1, 1))
        {
            Variable = $"{model.Markers[first].Name}:{model.Markers[second].Name}",
            Class = latent + 1,
        };
    }

    // These two are on the standardised scale.
    private double Spread(int latent, int marker) => Math.Sqrt(point[model.CovarianceIndex(latent, marker, marker)]);

    private double Separation(int marker) => Sign * (point[model.MeanIndex(Diseased, marker)] - point[model.MeanIndex(Healthy, marker)]);

    private double Mean(int latent, int marker) =>
        model.Markers[marker].Mean + (model.Markers[marker].Scale * point[model.MeanIndex(latent, marker)]);

    private double Sd(int latent, int marker) => model.Markers[marker].Scale * Spread(latent, marker);

    private double Area(int marker) =>
        StandardNormal.Cdf(Separation(marker) / double.Hypot(Spread(Healthy, marker), Spread(Diseased, marker)));

    // SDs from a class's mean, towards disease.
    private double ScoreOf(double value, int latent, int marker) => Sign * (value - Mean(latent, marker)) / Sd(latent, marker);

    private Interval Reach(int marker, double sds) => Enumerable.Range(0, model.Classes).Aggregate(
        Interval.Empty,
        (range, latent) => range
            .Including(Mean(latent, marker) - (sds * Sd(latent, marker)))
            .Including(Mean(latent, marker) + (sds * Sd(latent, marker))));

    private IEnumerable<double> Thresholds(int marker) =>
        Reach(marker, CurveReach).Grid(CurvePoints).OrderBy(threshold => Sign * threshold);
}
