using System.Runtime.CompilerServices;
using NatHist.Core.Numerics;
using NatHist.Core.Tables;

namespace NatHist.Methods.Diagnostic.Roc;

/// <summary>The points of a ROC curve: one for each observed value as the threshold, and a last at which nobody is positive.</summary>
internal sealed class OperatingPoints
{
    private readonly CurveKey _key;
    private readonly double[] _values;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public OperatingPoints(CurveKey key, EmpiricalRoc roc)
    {
        _key = key;
        _values = roc.Counts.Values;
        Thresholds = GC.AllocateUninitializedArray<double>(Count);
        Sensitivity = GC.AllocateUninitializedArray<double>(Count);
        Specificity = GC.AllocateUninitializedArray<double>(Count);
        Thresholds[^1] = double.NaN;
        Sensitivity[^1] = 0;
        Specificity[^1] = 1;
        double truePositives = 0, trueNegatives = roc.Healthy;
        for (var point = Count - 2; point >= 0; point--)
        {
            truePositives += roc.Counts.Diseased[point];
            trueNegatives -= roc.Counts.Healthy[point];
            Thresholds[point] = key.Orient(_values[point]);
            Sensitivity[point] = truePositives / roc.Diseased;
            Specificity[point] = trueNegatives / roc.Healthy;
        }
    }

    public int Count => _values.Length + 1;

    /// <summary>On the marker's own scale. The last is NaN.</summary>
    public double[] Thresholds { get; }

    public double[] Sensitivity { get; }

    public double[] Specificity { get; }

    /// <summary>The point that calls the same subjects positive as this threshold does.</summary>
    public int PointAt(double threshold)
    {
        var found = _values.AsSpan().BinarySearch(_key.Orient(threshold));
        return found >= 0 ? found : ~found;
    }

    /// <summary>All points if there are no more than <paramref name="most"/>, and else up to so many, evenly along the curve.</summary>
    public int[] Spread(int most)
    {
        if (Count <= most)
        {
            return [.. Enumerable.Range(0, Count)];
        }

        // Sp − Se rises from −1 to 1 along the curve. The points on both sides of each mark are kept, so that long jumps stay.
        var after = new Interval(-1, 1).Grid(most / 2).Select(FirstReaching);
        return [.. after.SelectMany(point => new[] { point - 1, point }).Where(point => point >= 0).Distinct()];
    }

    public Table ToTable() => Table.Of(
        "thresholds",
        new NumberColumn("threshold", Thresholds),
        new NumberColumn("sensitivity", Sensitivity),
        new NumberColumn("specificity", Specificity));

    private int FirstReaching(double mark)
    {
        int low = 0, high = Count - 1;
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = Specificity[middle] - Sensitivity[middle] < mark ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
