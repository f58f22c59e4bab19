using NatHist.Core.Numerics;

namespace NatHist.Methods.Simfit.Estimation;

/// <summary>The simulations at one point so far: how many are usable, and the means of their summaries.</summary>
internal sealed class PointTally(double[] parameters, int summaries)
{
    public double[] Parameters { get; } = parameters;

    public double[] Means { get; } = new double[summaries];

    public int Count { get; private set; }

    public int Failed { get; set; }

    public static double[][] NoProducts(int summaries) => [.. Enumerable.Range(0, summaries).Select(_ => new double[summaries])];

    /// <summary>Takes in more rows, and adds what the gap between their means and its own gives to the centred cross-products.</summary>
    /// <remarks>The update of Chan, Golub and LeVeque (1983), which never subtracts two large sums.</remarks>
    public void Absorb(int count, ReadOnlySpan<double> means, double[][] products)
    {
        if (count == 0)
        {
            return;
        }

        var gaps = means.Length <= 1_024 ? stackalloc double[means.Length] : new double[means.Length];
        for (var i = 0; i < gaps.Length; i++)
        {
            gaps[i] = means[i] - Means[i];
        }

        var share = (double)count / (Count + count);
        for (var i = 0; i < gaps.Length; i++)
        {
            VectorAlgebra.AddMultiple(products[i], Count * share * gaps[i], gaps);
            Means[i] += share * gaps[i];
        }

        Count += count;
    }
}

/// <summary>What a worker returns for a block of runs at one point.</summary>
/// <param name="Products">The centred cross-products of the summaries over the <paramref name="Count"/> usable runs.</param>
/// <param name="Rows">If they were asked for, every run's parameters and all its summaries, row after row.</param>
[GenerateSerializer, Immutable]
internal sealed record PointBlock(int Point, int Failed, int Count, double[] Means, double[][] Products, double[] Rows);
