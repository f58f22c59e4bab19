using System.Buffers;
using System.Runtime.CompilerServices;
using NatHist.Core.Numerics;
using NatHist.Core.Resampling;

namespace NatHist.Methods.Diagnostic.Roc;

/// <param name="Values">The distinct values, in increasing order.</param>
/// <param name="Ranks">Each cell's position among them; -1 for a cell of another population.</param>
[GenerateSerializer, Immutable]
internal sealed record RankedMarker(double[] Values, int[] Ranks)
{
    public static RankedMarker Of(double[] distinct, double[] values) =>
        new(distinct, Array.ConvertAll(values, value => double.IsNaN(value) ? -1 : distinct.AsSpan().BinarySearch(value)));

    public static RankedMarker Of(double[] values) => Of(ValueCounts.Of(values, new double[values.Length]).Values, values);

    /// <summary>The curve when the cells have these weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public EmpiricalRoc Curve(bool[] isDiseased, double[] weights)
    {
        var healthy = new double[Values.Length];
        var diseased = new double[Values.Length];
        for (var cell = 0; cell < Ranks.Length; cell++)
        {
            if (Ranks[cell] >= 0)
            {
                (isDiseased[cell] ? diseased : healthy)[Ranks[cell]] += weights[cell];
            }
        }

        return new EmpiricalRoc(new ValueCounts(Values, healthy, diseased));
    }

    /// <summary>The area of <see cref="Curve"/>, with no allocation, for the many resamples that need no more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Area(bool[] isDiseased, double[] weights)
    {
        var ranks = Ranks;
        var rented = ArrayPool<double>.Shared.Rent(Values.Length + 1);
        var healthyBelow = rented.AsSpan(0, Values.Length + 1);
        healthyBelow.Clear();
        for (var cell = 0; cell < ranks.Length; cell++)
        {
            if (!isDiseased[cell] && ranks[cell] >= 0)
            {
                healthyBelow[ranks[cell] + 1] += weights[cell];
            }
        }

        double healthy = 0, diseased = 0, twiceOrderedPairs = 0;
        foreach (ref var count in healthyBelow)
        {
            count = healthy += count;
        }

        for (var cell = 0; cell < ranks.Length; cell++)
        {
            if (isDiseased[cell] && ranks[cell] >= 0)
            {
                twiceOrderedPairs += weights[cell] * (healthyBelow[ranks[cell]] + healthyBelow[ranks[cell] + 1]);
                diseased += weights[cell];
            }
        }

        ArrayPool<double>.Shared.Return(rented);
        return twiceOrderedPairs / (2 * healthy * diseased);
    }
}

/// <summary>The rows of one or two curves, ranked once so that a resample only has to reweight them.</summary>
/// <remarks>Like rows are joined into cells, in the order of state, first rank and second rank. Repeated measures stay rows.</remarks>
/// <param name="SubjectOf">Each cell's subject for repeated measures, and otherwise null.</param>
/// <param name="Units">What a bootstrap draws: the cells, or else the subjects.</param>
[GenerateSerializer, Immutable]
internal sealed record RankedSample(RankedMarker[] Markers, bool[] IsDiseased, int[]? SubjectOf, CountedSample Units)
{
    private const int RankBits = 31;

    /// <summary>For repeated measures, how often each cell counts within its subject; null for once.</summary>
    [Id(0)]
    public double[]? Repeats { get; init; }

    public static RankedSample Of(MarkerStudy study, IReadOnlyList<MarkerRows> rows, IReadOnlyList<EmpiricalRoc> curves)
    {
        RankedMarker[] markers = [.. curves.Zip(rows, (curve, own) => RankedMarker.Of(curve.Counts.Values, own.Values))];
        var isDiseased = Array.ConvertAll(study.Disease, state => state == 1);
        if (study.Subjects is not { } subjects)
        {
            return InCells(markers, isDiseased, study.Counts);
        }

        var units = study.SampleOfSubjects(Array.ConvertAll(markers[0].Ranks, PopulationOf));
        return new RankedSample(markers, isDiseased, subjects.Codes, units) { Repeats = study.Counts };
    }

    /// <summary>The cells' weights, given the counts of the <see cref="Units"/>.</summary>
    public double[] Weights(double[] counts)
    {
        if (SubjectOf is null)
        {
            return counts;
        }

        var weights = new double[SubjectOf.Length];
        for (var cell = 0; cell < weights.Length; cell++)
        {
            weights[cell] = counts[SubjectOf[cell]] * (Repeats?[cell] ?? 1);
        }

        return weights;
    }

    /// <summary>Null if a curve lacks one of the groups.</summary>
    public EmpiricalRoc[]? Curves(double[] weights)
    {
        var curves = Array.ConvertAll(Markers, marker => marker.Curve(IsDiseased, weights));
        return Array.TrueForAll(curves, curve => curve.SmallerGroup > 0) ? curves : null;
    }

    private static int PopulationOf(int firstRank) => firstRank < 0 ? 1 : 0;

    private static RankedSample InCells(RankedMarker[] markers, bool[] isDiseased, double[]? rowCounts)
    {
        // A row's key holds its state and then each rank plus 1, so that sorting brings like rows together.
        var keys = Array.ConvertAll(isDiseased, state => state ? 1UL : 0);
        foreach (var marker in markers)
        {
            for (var row = 0; row < keys.Length; row++)
            {
                keys[row] = (keys[row] << RankBits) | (uint)(marker.Ranks[row] + 1);
            }
        }

        ulong[] sorted = [.. keys];
        RadixSort.Sort(sorted, new ulong[keys.Length]);
        ulong[] cells = [.. sorted.Where((key, row) => row == 0 || key != sorted[row - 1])];

        // Rows that count once can be taken in sorted order, which needs no search.
        var counts = new double[cells.Length];
        for (int row = 0, cell = 0; row < keys.Length; row++)
        {
            cell = rowCounts is null ? cell + (sorted[row] == cells[cell] ? 0 : 1) : cells.AsSpan().BinarySearch(keys[row]);
            counts[cell] += rowCounts?[row] ?? 1;
        }

        int FieldOf(ulong key, int fromEnd) => (int)((key >> (fromEnd * RankBits)) & int.MaxValue);

        int[] RanksOf(int marker) => Array.ConvertAll(cells, key => FieldOf(key, markers.Length - 1 - marker) - 1);

        RankedMarker[] ranked = [.. markers.Select((marker, index) => marker with { Ranks = RanksOf(index) })];
        var states = Array.ConvertAll(cells, key => FieldOf(key, markers.Length));
        int[] strata = [.. states.Zip(ranked[0].Ranks, (state, rank) => state + (2 * PopulationOf(rank)))];
        return new RankedSample(ranked, Array.ConvertAll(states, state => state == 1), SubjectOf: null, new CountedSample(counts, strata));
    }
}

/// <summary>The terms of one marker's curve.</summary>
[GenerateSerializer, Immutable]
internal sealed record MarkerStatistic(RankedSample Sample, CurveKey Key, AreaMethod Method) : IBootstrapStatistic
{
    public double Cost => Method.CostFor(Sample.Markers[0].Values.Length) + (3.0 * Sample.IsDiseased.Length);

    public TermValues? Evaluate(double[] counts, bool withErrors, CancellationToken cancellation)
    {
        var weights = Sample.Weights(counts);
        if (Method.Model is null && !withErrors)
        {
            var area = Sample.Markers[0].Area(Sample.IsDiseased, weights);
            return double.IsNaN(area) ? null : new TermValues([area]);
        }

        return Sample.Curves(weights) is [var roc] ? TermEstimate.ValuesOf(Method.Terms(Method.Fit(Key, roc, withErrors))) : null;
    }
}
