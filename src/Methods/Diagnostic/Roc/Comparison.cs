using NatHist.Core.Numerics;
using NatHist.Core.Resampling;

namespace NatHist.Methods.Diagnostic.Roc;

/// <summary>Which two curves are compared, and how.</summary>
[GenerateSerializer, Immutable]
internal sealed record ComparisonMethod(CurveKey[] Keys, AreaMethod Areas, CorrelationKind Correlation)
{
    public bool IsPaired => Keys[0].Population is null;

    public bool IsHanleyPair => IsPaired && Areas.Variance == AreaVariance.Hanley;

    public string InWords => Areas.InWords + Areas.Variance switch
    {
        null => " The difference was tested against its bootstrap error.",
        _ when !IsPaired => " The groups are independent, so their variances add.",
        AreaVariance.Delong => " The variance of the difference comes from each subject's difference of placements.",
        _ => $" The areas' correlation comes from the markers' mean {Correlation} correlation within the disease groups.",
    };
}

/// <summary>The terms that compare two curves: of two markers in the same subjects, or of one marker in two populations.</summary>
[GenerateSerializer, Immutable]
internal sealed record Comparison(RankedSample Sample, ComparisonMethod Method) : IBootstrapStatistic
{
    public const string Difference = "auc_difference";

    private static readonly Interval SignedUnit = new(-1, 1);

    public double Cost =>
        Sample.Markers.Sum(marker => Areas.CostFor(marker.Values.Length)) + (Sample.IsDiseased.Length * (Method.IsHanleyPair ? 100.0 : 10));

    private AreaMethod Areas => Method.Areas;

    private bool IsPaired => Method.IsPaired;

    public TermValues? Evaluate(double[] counts, bool withErrors, CancellationToken cancellation)
    {
        var weights = Sample.Weights(counts);
        return Sample.Curves(weights) is { } curves ? TermEstimate.ValuesOf(Terms(Fit(curves, withErrors), weights)) : null;
    }

    public CurveFit[] Fit(IEnumerable<EmpiricalRoc> curves, bool withErrors) =>
        [.. curves.Zip(Method.Keys, (roc, key) => Areas.Fit(key, roc, withErrors))];

    /// <summary>The differences have errors where the fits have.</summary>
    /// <param name="weights">Of the cells.</param>
    public TermEstimate[] Terms(CurveFit[] fits, double[] weights)
    {
        var (first, second) = (fits[0].Area, fits[1].Area);
        List<TermEstimate> terms = [first, second];
        if (Method.IsHanleyPair)
        {
            var within = (CorrelationWithin(diseased: true, weights) + CorrelationWithin(diseased: false, weights)) / 2;
            var correlation = AreaCorrelation.Of(within, (first.Estimate + second.Estimate) / 2);
            terms.Add(Subtract(Difference, first, second, VarianceOfDifference(first, second, correlation)));
            terms.Add(new TermEstimate("auc_correlation", correlation, SignedUnit));
        }
        else
        {
            var independent = VarianceOfDifference(first, second, correlation: 0);
            var variance = IsPaired && !double.IsNaN(independent) ? PairedVariance(fits, weights) : independent;
            terms.Add(Subtract(Difference, first, second, variance));
        }

        if (Areas.Model is not null)
        {
            var smooth = Array.ConvertAll(fits, fit => Areas.SmoothArea(fit.Key, fit.Smooth!));
            var variance = IsPaired ? double.NaN : VarianceOfDifference(smooth[0], smooth[1], correlation: 0);
            terms.AddRange([.. smooth, Subtract("binormal_auc_difference", smooth[0], smooth[1], variance)]);
        }

        return [.. terms];
    }

    // An area with no variance has no correlation either, and needs none.
    private static double VarianceOfDifference(TermEstimate first, TermEstimate second, double correlation)
    {
        var product = first.StdError * second.StdError;
        var gap = first.StdError - second.StdError;
        return (gap * gap) + (product == 0 ? 0 : 2 * (1 - correlation) * product);
    }

    private TermEstimate Subtract(string term, TermEstimate first, TermEstimate second, double variance) =>
        new TermEstimate(term, first.Estimate - second.Estimate, SignedUnit) { Variable = IsPaired ? null : first.Variable }
            .WithError(Math.Sqrt(variance), Areas.Level);

    private double[] WeightsWithin(bool diseased, double[] weights) =>
        [.. weights.Select((weight, cell) => Sample.IsDiseased[cell] == diseased ? weight : 0)];

    private double CorrelationWithin(bool diseased, double[] weights) =>
        AreaCorrelation.OfMarkers(Method.Correlation, Sample.Markers[0], Sample.Markers[1], WeightsWithin(diseased, weights));

    // DeLong's formula on the differences of each subject's two placements.
    private double PairedVariance(CurveFit[] fits, double[] weights)
    {
        double PartOf(bool diseased)
        {
            var (first, second) = (fits[0].Roc.Placements(diseased), fits[1].Roc.Placements(diseased));
            double[] differences = [.. Sample.Markers[0].Ranks.Zip(Sample.Markers[1].Ranks, (i, j) => first[i] - second[j])];
            var group = EmpiricalRoc.MomentsOf(differences, WeightsWithin(diseased, weights));
            return group.SquaredDeviations / (group.Count - 1) / group.Count;
        }

        return PartOf(diseased: true) + PartOf(diseased: false);
    }
}
