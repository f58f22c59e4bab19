using NatHist.Core.Numerics;
using NatHist.Core.Randomness;

namespace NatHist.Core.Optimisation;

/// <summary>The observed information at a maximum: the errors of the coordinates, and which of them the data do not determine.</summary>
internal sealed class Information
{
    /// <summary>A standard error of 10, on a scale where 1 is a large change, says nothing at all.</summary>
    public const double Flat = 0.01;

    // Differences of gradients are good to about this share of the largest curvature.
    private const double Resolution = 1e-8;
    private const double DifferenceStep = 1e-4;

    // A coordinate belongs to a flat direction if it moves at least this share as far as the one that moves most.
    private const double LeastLoading = 0.05;

    private readonly Eigenpair[] _axes;

    /// <param name="onBound">Coordinates that are held, whatever their curvature.</param>
    public Information(double[][] matrix, IEnumerable<int> onBound)
    {
        Matrix = matrix;
        var all = Enumerable.Range(0, matrix.Length);
        Held = [.. all.Where(coordinate => Math.Abs(matrix[coordinate][coordinate]) < Flat).Union(onBound).Order()];
        var axes = SymmetricEigen.Of(matrix, [.. all.Except(Held)]);
        var least = Math.Max(Flat, Resolution * axes.Select(axis => axis.Value).DefaultIfEmpty().Max());
        _axes = [.. axes.Where(axis => axis.Value >= least)];
        Confounded = [.. axes.Where(axis => axis.Value < least).SelectMany(MovedAlong).Distinct().Order()];
    }

    /// <summary>Minus the Hessian.</summary>
    public double[][] Matrix { get; }

    /// <summary>Coordinates on a bound, or on which the likelihood does not depend. The others' errors take them as known.</summary>
    public int[] Held { get; }

    /// <summary>Coordinates that can change together without lowering the likelihood.</summary>
    public int[] Confounded { get; }

    public static async Task<Information> At(Objective objective, double[] point)
    {
        var matrix = await MatrixAt(objective, point, Array.ConvertAll(point, _ => 1.0));
        var all = Enumerable.Range(0, point.Length);
        return new Information(matrix, all.Where(coordinate => !objective.Bounds[coordinate].Surrounds(point[coordinate])));
    }

    /// <summary>By central differences of the gradient, all asked for at once. They are one-sided next to an impossible point.</summary>
    /// <param name="units">A large change in each coordinate.</param>
    public static async Task<double[][]> MatrixAt(Objective objective, double[] point, double[] units)
    {
        var centre = await objective.Evaluate(point, withCurvature: false);
        async Task<Probe> Moved(int coordinate, double by)
        {
            double[] moved = [.. point];
            moved[coordinate] = objective.Bounds[coordinate].Clamp(point[coordinate] + by);
            var there = moved[coordinate] == point[coordinate] ? centre : await objective.Evaluate(moved, withCurvature: false);
            return there.IsFinite ? new Probe(moved[coordinate], there.Gradient) : new Probe(point[coordinate], centre.Gradient);
        }

        async Task<double[]> Row(int coordinate)
        {
            var step = DifferenceStep * units[coordinate];
            var ends = await Task.WhenAll(Moved(coordinate, -step), Moved(coordinate, step));
            var width = ends[1].Position - ends[0].Position;
            return [.. ends[0].Gradient.Zip(ends[1].Gradient, (below, above) => width > 0 ? (below - above) / width : 0)];
        }

        var rows = await Task.WhenAll(Enumerable.Range(0, point.Length).Select(Row));
        return [.. rows.Select((row, i) => row.Select((value, j) => (value + rows[j][i]) / 2).ToArray())];
    }

    public bool Determines(int coordinate) => !Held.Contains(coordinate) && !Confounded.Contains(coordinate);

    /// <summary>NaN for a coordinate that is held or confounded.</summary>
    public double StandardError(int coordinate) =>
        Determines(coordinate) ? Math.Sqrt(_axes.Sum(axis => axis.Vector[coordinate] * axis.Vector[coordinate] / axis.Value)) : double.NaN;

    /// <summary>The delta method, for a function with this gradient. NaN if it depends on a confounded coordinate.</summary>
    public double StandardError(double[] gradient) => Confounded.Any(coordinate => gradient[coordinate] != 0)
        ? double.NaN
        : Math.Sqrt(_axes.Sum(axis => Math.Pow(VectorAlgebra.Dot(axis.Vector, gradient), 2) / axis.Value));

    /// <summary>A draw from the normal law of the estimate around this centre.</summary>
    public double[] Draw(double[] centre, RandomStream random)
    {
        double[] draw = [.. centre];
        foreach (var axis in _axes)
        {
            VectorAlgebra.AddMultiple(draw, random.Normal() / Math.Sqrt(axis.Value), axis.Vector);
        }

        return draw;
    }

    private static IEnumerable<int> MovedAlong(Eigenpair axis)
    {
        var most = axis.Vector.Max(Math.Abs);
        return Enumerable.Range(0, axis.Vector.Length).Where(coordinate => Math.Abs(axis.Vector[coordinate]) >= LeastLoading * most);
    }

    private sealed record Probe(double Position, double[] Gradient);
}
