using MathNet.Numerics.LinearAlgebra;
using NatHist.Core.Numerics;
using NatHist.Core.Text;

namespace NatHist.Methods.Simfit.Estimation;

/// <summary>All that the estimator needs of the simulations: each distinct point's means, and the cross-products within points.</summary>
internal sealed class SimulationMoments(string[] parameters, string[] summaries)
{
    private readonly OrderedDictionary<double[], PointTally> _points = new(new SameValues());
    private readonly double[][] _within = PointTally.NoProducts(summaries.Length);

    public string[] Parameters { get; } = parameters;

    public string[] Summaries { get; } = summaries;

    /// <summary>Those at which every simulation failed included.</summary>
    public IReadOnlyList<PointTally> Points => _points.Values;

    public Matrix<double> Within =>
        Matrix<double>.Build.Dense(_within.Length, _within.Length, (i, j) => _within[Math.Max(i, j)][Math.Min(i, j)]);

    /// <summary>Adds one simulation, which has failed unless all its summaries are finite.</summary>
    public void Add(double[] point, double[] values)
    {
        if (Array.TrueForAll(values, double.IsFinite))
        {
            At(point).Absorb(1, values, _within);
        }
        else
        {
            At(point).Failed++;
        }
    }

    public void Add(double[] point, PointBlock block)
    {
        var tally = At(point);
        tally.Failed += block.Failed;
        tally.Absorb(block.Count, block.Means, _within);
        foreach (var (total, part) in _within.Zip(block.Products))
        {
            VectorAlgebra.AddMultiple(total, 1, part);
        }
    }

    /// <summary>The runs that are left when most fail are no fair sample of the model.</summary>
    public void RequireMostRunsUsable(string remedy)
    {
        if (Points.FirstOrDefault(point => point.Failed > point.Count) is { } poor)
        {
            throw new UnfittableException(
                $"Over half of the runs failed at {PointText.Of(Parameters, poor.Parameters)}: {poor.Failed:N0} of " +
                $"{poor.Failed + poor.Count:N0} left a summary undefined. {remedy}");
        }
    }

    private PointTally At(double[] point)
    {
        if (!_points.TryGetValue(point, out var tally))
        {
            _points.Add(point, tally = new PointTally(point, Summaries.Length));
        }

        return tally;
    }

    private sealed class SameValues : IEqualityComparer<double[]>
    {
        public bool Equals(double[]? x, double[]? y) => x.AsSpan().SequenceEqual(y);

        public int GetHashCode(double[] values)
        {
            var hash = default(HashCode);
            foreach (var value in values)
            {
                hash.Add(value);
            }

            return hash.ToHashCode();
        }
    }
}

internal static class PointText
{
    public static string Of(string[] names, double[] values) =>
        Names.List(names.Zip(values, (name, value) => $"{name} = {NumberText.Rounded(value, 4)}"));
}
