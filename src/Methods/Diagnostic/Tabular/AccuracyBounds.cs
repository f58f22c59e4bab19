using NatHist.Core.Numerics;

namespace NatHist.Methods.Diagnostic.Tabular;

/// <summary>
/// The range of a test's accuracy when its errors may go with those of a reference of known accuracy, which it does not exceed
/// (Thibodeau 1981). The limits are NaN if the table allows no such test.
/// </summary>
/// <remarks>
/// The unknowns are the four chances P(T+ | R, state). Reproducing f₁₁ confines the two with R+ to a segment, and f₁₀ those with
/// R−, so together they fill a parallelogram. Each inequality cuts it, and a linear function is extreme at a corner of the rest.
/// </remarks>
internal sealed record AccuracyBounds(Interval Sensitivity, Interval Specificity)
{
    private const double Tolerance = 1e-12;

    public bool Exist => !double.IsNaN(Sensitivity.Lower);

    public static AccuracyBounds Of(TwoByTwo table, Assay reference)
    {
        var (s, c) = reference;
        var p = reference.Corrected(table.Diseased / table.Total);
        double SensitivityAt(Corner corner) => (s * corner.Positive.Diseased) + ((1 - s) * corner.Negative.Diseased);

        double SpecificityAt(Corner corner) => 1 - ((1 - c) * corner.Positive.Healthy) - (c * corner.Negative.Healthy);

        var positive = Segment(p * s, (1 - p) * (1 - c), table.TruePositive / table.Total);
        var negative = Segment(p * (1 - s), (1 - p) * c, table.FalsePositive / table.Total);
        List<Corner> corners = Interval.Unit.Surrounds(p)
            ? [new(positive[0], negative[0]), new(positive[1], negative[0]), new(positive[1], negative[1]), new(positive[0], negative[1])]
            : [];
        corners = Cut(corners, corner => corner.Positive.Diseased - corner.Negative.Diseased);
        corners = Cut(corners, corner => corner.Positive.Healthy - corner.Negative.Healthy);
        corners = Cut(corners, corner => s - SensitivityAt(corner));
        corners = Cut(corners, corner => c - SpecificityAt(corner));

        Interval RangeOf(Func<Corner, double> term, double most) => corners.Count == 0
            ? new Interval(double.NaN, double.NaN)
            : new Interval(Math.Clamp(corners.Min(term), 0, most), Math.Clamp(corners.Max(term), 0, most));

        return new AccuracyBounds(RangeOf(SensitivityAt, s), RangeOf(SpecificityAt, c));
    }

    // The ends of diseased·x + healthy·y = share within the unit square.
    private static Chances[] Segment(double diseased, double healthy, double share)
    {
        double Most(double weight) => weight > 0 ? Math.Min(1, share / weight) : 1;

        double Least(double weight, double other) => weight > 0 ? Math.Clamp((share - other) / weight, 0, 1) : 0;

        return [new Chances(Most(diseased), Least(healthy, diseased)), new Chances(Least(diseased, healthy), Most(healthy))];
    }

    // The part of a convex polygon where a linear function is not negative (Sutherland and Hodgman's clipping).
    private static List<Corner> Cut(List<Corner> corners, Func<Corner, double> slack)
    {
        List<Corner> kept = [];
        foreach (var (index, corner) in corners.Index())
        {
            var next = corners[(index + 1) % corners.Count];
            var (here, there) = (slack(corner), slack(next));
            if (here >= -Tolerance)
            {
                kept.Add(corner);
            }

            if (Math.Min(here, there) < -Tolerance && Math.Max(here, there) > 0)
            {
                var share = here / (here - there);
                kept.Add(new Corner(corner.Positive.Towards(next.Positive, share), corner.Negative.Towards(next.Negative, share)));
            }
        }

        return kept;
    }

    /// <summary>P(T+) in each state, at one result of the reference.</summary>
    private readonly record struct Chances(double Diseased, double Healthy)
    {
        public Chances Towards(Chances other, double share) =>
            new(Diseased + (share * (other.Diseased - Diseased)), Healthy + (share * (other.Healthy - Healthy)));
    }

    /// <summary>The chances when the reference is positive, and when it is negative.</summary>
    private readonly record struct Corner(Chances Positive, Chances Negative);
}
