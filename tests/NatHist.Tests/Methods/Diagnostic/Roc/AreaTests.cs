using CsCheck;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Methods.Diagnostic;
using NatHist.Methods.Diagnostic.Roc;
using NatHist.Tests.Support;

namespace NatHist.Tests.Methods.Diagnostic.Roc;

public sealed class AreaTests
{
    // Values tie often, and both groups have two subjects or more.
    private static readonly Gen<MarkerRows> Samples =
        from values in Gen.OneOf(Gen.Int[-4, 4].Select(value => value * 0.5), Gen.Const(-0.0), Gen.Double[-3, 3]).Array[4, 80]
        from states in Gen.Int[0, 1].Array[values.Length - 4]
        select new MarkerRows(values, [0, 0, 1, 1, .. states]);

    [Fact]
    public void AreaAndDeLongVariance_AreThoseOfAllPairs() => Samples.Holds(rows =>
    {
        double[] GroupOf(int state) => [.. rows.Values.Where((_, row) => rows.Disease[row] == state)];

        static double Score(double diseased, double healthy) => (Math.Sign(diseased - healthy) + 1) / 2.0;

        var ofDiseased = Moments.Of([.. GroupOf(1).Select(x => GroupOf(0).Average(y => Score(x, y)))]);
        var ofHealthy = Moments.Of([.. GroupOf(0).Select(y => GroupOf(1).Average(x => Score(x, y)))]);
        var roc = CurveOf(rows);

        Assert.Equal(ofDiseased.Mean, roc.Area, 1e-12);
        var isDiseased = Array.ConvertAll(rows.Disease, state => state == 1);
        Assert.Equal(roc.Area, RankedMarker.Of(rows.Values).Area(isDiseased, Array.ConvertAll(rows.Values, _ => 3.0)));
        var variance = new[] { ofDiseased, ofHealthy }.Sum(group => Math.Pow(group.StandardDeviation, 2) / group.Count);
        Assert.Equal(variance, roc.Variance(AreaVariance.Delong), 1e-12);
    });

    [Fact]
    public void Area_IsUnchangedByAnIncreasingTransform() => Samples.Holds(rows =>
    {
        // Whole powers of two keep distinct values distinct.
        var stretched = rows with { Values = Array.ConvertAll(rows.Values, x => x > 1 ? x * 1024 : x < -1 ? x * 8 : x) };

        Assert.Equal(CurveOf(rows).Area, CurveOf(stretched).Area);
    });

    [Fact]
    public void Counts_OfShardsInAnyOrder_MergeToThoseOfTheWhole() => Samples.Holds(rows =>
    {
        var whole = CurveOf(rows).Counts;

        var parts = new NatHist.Core.Compute.IndexRange(0, rows.RowCount).Split(7).Select(part => CurveOf(rows.Slice(part)).Counts);
        var merged = ValueCounts.Merge([.. parts.Reverse()]);

        Assert.Equal([whole.Values, whole.Healthy, whole.Diseased], new[] { merged.Values, merged.Healthy, merged.Diseased });
    });

    [Fact]
    public void Cutoffs_AreTheBestOfAllThresholds() => Samples.Holds(rows =>
    {
        var key = new CurveKey("x", null, Direction.Higher);
        var fit = new AreaMethod(null, null, 0.95).Fit(key, CurveOf(rows), withErrors: false);
        double Share(int state, double from) =>
            rows.Values.Where((_, row) => rows.Disease[row] == state).Average(x => x >= from == (state == 1) ? 1 : 0);

        double[] all = [.. rows.Values.Append(double.PositiveInfinity).Distinct().Order()];
        double Cost(double x) => 7 + (0.2 * 3 * (1 - Share(1, x))) + (0.8 * (1 - Share(0, x)));

        var found = new CutoffRules(0.2, new Costs(1, 3, 0, 0, 7), 0.7).Find(fit, new OperatingPoints(key, fit.Roc), null).ToLookup(
            cutoff => cutoff.Criterion, cutoff => double.IsNaN(cutoff.Threshold) ? double.PositiveInfinity : cutoff.Threshold);

        var least = all.Min(Cost);
        Assert.Equal(all.Where(x => Cost(x) < least + 1e-10), found["cost"]);
        Assert.Equal([all.Where(x => Share(0, x) >= 0.7).MaxBy(x => (Share(1, x), Share(0, x)))], found["specificity"]);
    }, cases: 60);

    [Theory]
    [InlineData(1.5, 1.0)]
    [InlineData(1.5, 0.4)]
    [InlineData(0.8, 2.5)]
    [InlineData(-0.5, 0.7)]
    public void Crossing_HasTheHighestYoudenIndexOfTheModel(double intercept, double slope)
    {
        var curve = new BinormalCurve(intercept, slope);

        var best = new Interval(-6, 6).Grid(12_001).MaxBy(z => curve.SensitivityAt(z) + StandardNormal.Cdf(z));

        Assert.Equal(best, curve.Crossing(), 1e-3);
    }

    [Fact]
    public void Kendall_IsTauBOverAllPairs() => Samples.Holds(rows =>
    {
        double[] x = [.. rows.Values.Order()];
        var y = rows.Values;
        var weights = Array.ConvertAll(rows.Disease, state => 1 + (2 * state));
        double Sum(double[] u, double[] v) => Enumerable.Range(0, x.Length).Sum(i =>
            Enumerable.Range(0, i).Sum(j => weights[i] * weights[j] * Math.Sign(u[i] - u[j]) * Math.Sign(v[i] - v[j])));

        var tau = AreaCorrelation.OfMarkers(CorrelationKind.Kendall, RankedMarker.Of(x), RankedMarker.Of(y), weights);

        Assert.Equal(Sum(x, y) / Math.Sqrt(Sum(x, x) * Sum(y, y)), tau, 1e-12);
    });

    // At an area of ½, G is the arcsine.
    [Theory]
    [InlineData(-0.6)]
    [InlineData(0.0)]
    [InlineData(0.9)]
    public void AreaCorrelation_OfUselessMarkers_IsSpearmans(double correlation) =>
        Assert.Equal(6 / Math.PI * Math.Asin(correlation / 2), AreaCorrelation.Of(correlation, 0.5), 1e-9);

    [Theory]
    [InlineData(5, 200_000, 1.4, 0.6)]
    [InlineData(60, 300, 2.0, 1.3)]
    [InlineData(12, 3_000, -0.7, 2.5)]
    public void OrdinalFit_RecoversTheCurve(int ratings, int subjects, double intercept, double slope)
    {
        var random = StreamKey.For(1, "ratings").StreamAt(ratings);
        double[] states = [.. Enumerable.Range(0, subjects).Select(subject => subject % 2.0)];
        var latent = Array.ConvertAll(states, state => state == 1 ? (random.Normal() + intercept) / slope : random.Normal());
        var values = Array.ConvertAll(latent, x => Math.Clamp(Math.Floor((x + 2) * ratings / 5), 0, ratings - 1));

        var curve = OrdinalFit.Of(ValueCounts.Of(values, states), withErrors: true);

        Assert.Equal(intercept, curve.Intercept, 3 * curve.InterceptError);
        Assert.Equal(slope, curve.Slope, 3 * curve.SlopeError);
        Assert.InRange(curve.AreaError, 0, 1 / Math.Sqrt(subjects));
    }

    [Fact]
    public void OrdinalFit_HasAMaximumUnlessTheTableIsDegenerate()
    {
        double[] ratings = [1, 2, 3, 4];

        Assert.False(OrdinalFit.Of(new ValueCounts(ratings, [7, 3, 0, 0], [2, 3, 4, 1]), withErrors: true).Exists);
        Assert.False(OrdinalFit.Of(new ValueCounts(ratings, [7, 3, 0, 0], [0, 0, 4, 1]), withErrors: true).Exists);
        Assert.True(OrdinalFit.Of(new ValueCounts(ratings, [4, 3, 3, 0], [0, 2, 3, 5]), withErrors: true).SlopeError > 0);
    }

    private static EmpiricalRoc CurveOf(MarkerRows rows) => new(ValueCounts.Of(rows.Values, rows.Disease));
}
