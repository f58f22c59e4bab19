using NatHist.Core.Numerics;

namespace NatHist.Core.Optimisation;

/// <summary>Directions that lead uphill from one point, and that do not leave its bounds at once.</summary>
/// <param name="Scales">A typical curvature of each coordinate, so that no direction depends on the units.</param>
internal readonly record struct Ascent(double[] Point, double[] Gradient, Interval[] Bounds, double[] Scales)
{
    /// <summary>Enough to solve along a ridge, and too little to matter elsewhere.</summary>
    public const double LeastDamping = 1e-12;

    private const double MostDamping = 1e30;

    public double[] Steepest() => Given(QuasiNewton.Diagonal(Scales));

    /// <summary>(B + μD)⁻¹g, with D the scales. The damping μ is raised until the matrix is positive definite.</summary>
    public double[] Given(double[][] curvature, double damping = LeastDamping)
    {
        var isHeld = new bool[Point.Length];
        HoldBlocked(isHeld, Gradient);
        while (damping < MostDamping)
        {
            if (InformationFactor.Of(Damped(curvature, damping, isHeld)) is not { } factor)
            {
                damping *= 4;
                continue;
            }

            var pull = new double[Point.Length];
            for (var coordinate = 0; coordinate < pull.Length; coordinate++)
            {
                pull[coordinate] = isHeld[coordinate] ? 0 : Gradient[coordinate];
            }

            var direction = factor.Solve(pull);
            if (!HoldBlocked(isHeld, direction))
            {
                return direction;
            }
        }

        return new double[Point.Length];
    }

    // True if one more coordinate is held.
    private bool HoldBlocked(bool[] isHeld, double[] direction)
    {
        var found = false;
        for (var i = 0; i < isHeld.Length; i++)
        {
            var isBlocked = direction[i] > 0 ? Point[i] >= Bounds[i].Upper : Point[i] <= Bounds[i].Lower;
            found |= isBlocked && !isHeld[i];
            isHeld[i] |= isBlocked;
        }

        return found;
    }

    // The lower triangle, in which a held coordinate has a row of the identity.
    private double[][] Damped(double[][] curvature, double damping, bool[] isHeld)
    {
        var matrix = new double[Point.Length][];
        for (var i = 0; i < matrix.Length; i++)
        {
            matrix[i] = new double[i + 1];
            for (var j = 0; j < i; j++)
            {
                matrix[i][j] = isHeld[i] || isHeld[j] ? 0 : curvature[i][j];
            }

            matrix[i][i] = isHeld[i] ? 1 : curvature[i][i] + (damping * (Scales[i] > 0 ? Scales[i] : 1));
        }

        return matrix;
    }
}
