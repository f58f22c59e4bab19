using NatHist.Core.Numerics;
using NatHist.Core.Randomness;

namespace NatHist.Methods.Diagnostic.Hidden;

/// <summary>Probabilities that add up to a total. A cell on its own is therefore held at that total.</summary>
internal sealed record Simplex(int[] Cells, double Total = 1)
{
    public int Freedom => Total > 0 ? Cells.Length - 1 : 0;

    public static Simplex Run(int start, int count) => new([.. Enumerable.Range(start, count)]);

    /// <summary>The chances of no and of yes, side by side. Yes is held at <paramref name="held"/> unless that is NaN.</summary>
    public static Simplex[] Binary(int start, double held) =>
        double.IsNaN(held) ? [Run(start, 2)] : [new([start], 1 - held), new([start + 1], held)];
}

/// <summary>A small change of some coordinates that keeps a point valid. The moves of a model span its free parameters.</summary>
internal sealed record Move(int[] Coordinates, double[] Steps)
{
    /// <summary>The size of a move, beside the scale of what it changes. Central differences are then good to about 10⁻⁸.</summary>
    public const double Size = 1e-4;

    /// <summary>How far a search may follow it, in units of that scale.</summary>
    public Interval Reach { get; init; } = Interval.All;

    /// <summary>What it changes is taken as known when errors are computed.</summary>
    public bool IsOnBoundary { get; init; }

    /// <summary>Changes the point, and returns it.</summary>
    public double[] Apply(double[] point, double times)
    {
        for (var i = 0; i < Steps.Length; i++)
        {
            point[Coordinates[i]] += times * Steps[i];
        }

        return point;
    }

    /// <summary>The change of a function with this gradient.</summary>
    public double Along(double[] gradient)
    {
        var change = 0.0;
        for (var i = 0; i < Steps.Length; i++)
        {
            change += gradient[Coordinates[i]] * Steps[i];
        }

        return change;
    }
}

/// <summary>The layout of a model's point: first probabilities, each in one simplex, and then any real numbers.</summary>
internal sealed class ParameterSpace(Simplex[] simplices, int reals = 0)
{
    /// <summary>A probability this near 0 or 1 is on the boundary.</summary>
    public const double Boundary = 1e-5;

    /// <summary>EM could never leave 0, so it keeps an estimated probability at least this far from it.</summary>
    public const double Floor = 1e-12;

    // A leap may cut a probability to this share of what EM made it, and no further.
    private const double DeepestCut = 0.1;
    private const double VisibleGrowth = 1.001;

    public Simplex[] Simplices { get; } = simplices;

    public int Probabilities { get; } = simplices.Sum(simplex => simplex.Cells.Length);

    public int Size => Probabilities + reals;

    /// <summary>The number of free parameters.</summary>
    public int Freedom => Simplices.Sum(simplex => simplex.Freedom) + reals;

    /// <summary>Probabilities from flat Dirichlet laws, or with <paramref name="margin"/>, from ones that shun the boundary.</summary>
    public double[] Draw(RandomStream random, double margin = 0) =>
        Rescale([.. Enumerable.Range(0, Size).Select(index => index < Probabilities ? margin + random.Exponential() : 0)]);

    /// <summary>The M step: each probability in proportion to its expected count. A simplex with no counts stays as it is.</summary>
    public double[] Maximise(double[] point, double[] counts)
    {
        double[] next = [.. point];
        foreach (var simplex in Simplices)
        {
            var total = Sum(simplex, counts);
            if (total > 0 && simplex.Freedom > 0)
            {
                foreach (var cell in simplex.Cells)
                {
                    next[cell] = Math.Max(counts[cell] / total, Floor);
                }
            }
        }

        return Rescale(next);
    }

    /// <summary>The gradient of the log-likelihood by the probabilities, which is count over probability (Fisher's identity).</summary>
    public double[] Score(double[] point, double[] counts)
    {
        var score = new double[Size];
        for (var cell = 0; cell < Probabilities; cell++)
        {
            score[cell] = counts[cell] / point[cell];
        }

        return score;
    }

    public double[] Admit(double[] leap, double[] plain)
    {
        for (var cell = 0; cell < Probabilities; cell++)
        {
            leap[cell] = Math.Max(leap[cell], Math.Max(DeepestCut * plain[cell], Floor));
        }

        return Rescale(leap);
    }

    public bool IsLeavingBoundary(double[] point, double[] next) =>
        Enumerable.Range(0, Probabilities).Any(cell => next[cell] > VisibleGrowth * point[cell]);

    /// <summary>The point with each estimated probability below a limit set to another value.</summary>
    public double[] Replace(double[] point, double below, double by)
    {
        double[] changed = [.. point];
        foreach (var simplex in Simplices)
        {
            foreach (var cell in simplex.Cells.Where(cell => point[cell] < below * simplex.Total))
            {
                changed[cell] = by * simplex.Total;
            }
        }

        return Rescale(changed);
    }

    /// <summary>The estimated probabilities that are on the boundary at 0.</summary>
    public int CountOnBoundary(double[] point) =>
        Simplices.Where(simplex => simplex.Freedom > 0).Sum(simplex => simplex.Cells.Count(cell => point[cell] < Boundary));

    /// <summary>Each probability that is off the boundary, traded against the largest of its simplex.</summary>
    public IEnumerable<Move> Moves(double[] point) =>
        from simplex in Simplices
        let largest = simplex.Cells.MaxBy(cell => point[cell])
        from cell in simplex.Cells
        where cell != largest && point[cell] >= Boundary
        select new Move([cell, largest], [Move.Size * point[cell], -Move.Size * point[cell]])
        {
            Reach = new Interval(DeepestCut - 1, double.PositiveInfinity),
        };

    private static double Sum(Simplex simplex, double[] values)
    {
        var sum = 0.0;
        foreach (var cell in simplex.Cells)
        {
            sum += values[cell];
        }

        return sum;
    }

    private double[] Rescale(double[] point)
    {
        foreach (var simplex in Simplices)
        {
            var sum = Sum(simplex, point);
            foreach (var cell in simplex.Cells)
            {
                point[cell] = simplex.Freedom > 0 ? point[cell] / sum * simplex.Total : simplex.Total;
            }
        }

        return point;
    }
}
