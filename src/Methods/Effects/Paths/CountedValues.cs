using NatHist.Core.Numerics;

namespace NatHist.Methods.Effects.Paths;

/// <summary>Values of which each stands for a whole number of subjects.</summary>
internal sealed class CountedValues
{
    private readonly double[] _sorted;
    private readonly double[] _ranks;

    public CountedValues(double[] values, double[] counts)
    {
        _sorted = [.. values];
        _ranks = [.. counts];
        Array.Sort(_sorted, _ranks);
        for (var row = 1; row < _ranks.Length; row++)
        {
            _ranks[row] += _ranks[row - 1];
        }
    }

    public double Count => _ranks[^1];

    /// <summary>The value of a rank, counted from 1.</summary>
    public double AtRank(double rank) => Array.BinarySearch(_ranks, rank) is var found && found >= 0 ? _sorted[found] : _sorted[~found];

    /// <summary>As R gives them by default (type 7).</summary>
    public double[] Quantiles(double[] shares) => Array.ConvertAll(shares, share =>
    {
        var rank = 1 + ((Count - 1) * share);
        var between = new Interval(AtRank(Math.Floor(rank)), AtRank(Math.Ceiling(rank)));
        return between.Lower + (between.Width * (rank - Math.Floor(rank)));
    });
}
