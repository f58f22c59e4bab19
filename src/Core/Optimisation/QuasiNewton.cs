using NatHist.Core.Numerics;

namespace NatHist.Core.Optimisation;

/// <summary>
/// Updates of B, a stand-in for minus the Hessian, from a step s and the fall y of the gradient along it, after which Bs = y
/// (Nocedal and Wright 2006, chapter 6). An update that would be unstable is skipped.
/// </summary>
internal static class QuasiNewton
{
    public static double[][] Diagonal(double[] entries) =>
        [.. entries.Select((entry, row) => entries.Select((_, column) => row == column ? entry : 0).ToArray())];

    /// <summary>BFGS with Powell's damping, which keeps the matrix positive where the function is not concave.</summary>
    public static double[][] Bfgs(double[][] curvature, double[] step, double[] gradientFall)
    {
        var predictedFall = Times(curvature, step);
        var predicted = VectorAlgebra.Dot(step, predictedFall);
        var observed = VectorAlgebra.Dot(step, gradientFall);
        if (!(predicted > 0) && !(observed > 0))
        {
            return curvature;
        }

        var trust = observed >= 0.2 * predicted ? 1 : 0.8 * predicted / (predicted - observed);
        double[] fall = [.. gradientFall.Zip(predictedFall, (seen, foreseen) => (trust * seen) + ((1 - trust) * foreseen))];
        var along = VectorAlgebra.Dot(step, fall);
        var updated = Array.ConvertAll(curvature, row => row.ToArray());
        AddOuter(updated, fall, fall, along);
        if (predicted > 0)
        {
            AddOuter(updated, predictedFall, predictedFall, -predicted);
        }

        return IfFinite(updated) ?? curvature;
    }

    /// <summary>Davidon, Fletcher and Powell: B + (ryᵀ + yrᵀ)/yᵀs − (rᵀs)yyᵀ/(yᵀs)², with r = y − Bs.</summary>
    public static double[][] Dfp(double[][] curvature, double[] step, double[] gradientFall)
    {
        var observed = VectorAlgebra.Dot(step, gradientFall);
        if (!(observed > 0))
        {
            return curvature;
        }

        var surprise = VectorAlgebra.Difference(gradientFall, Times(curvature, step));
        var updated = Array.ConvertAll(curvature, row => row.ToArray());
        AddOuter(updated, surprise, gradientFall, observed);
        AddOuter(updated, gradientFall, surprise, observed);
        AddOuter(updated, gradientFall, gradientFall, -observed * observed / VectorAlgebra.Dot(surprise, step));
        return IfFinite(updated) ?? curvature;
    }

    /// <summary>The symmetric update of rank one: B + rrᵀ/rᵀs, with r = y − Bs. It may leave the matrix indefinite.</summary>
    public static double[][] RankOne(double[][] curvature, double[] step, double[] gradientFall)
    {
        var surprise = VectorAlgebra.Difference(gradientFall, Times(curvature, step));
        var along = VectorAlgebra.Dot(surprise, step);
        if (!(Math.Abs(along) > 1e-8 * surprise.Zip(step, (r, s) => Math.Abs(r * s)).Sum()))
        {
            return curvature;
        }

        var updated = Array.ConvertAll(curvature, row => row.ToArray());
        AddOuter(updated, surprise, surprise, along);
        return IfFinite(updated) ?? curvature;
    }

    private static double[] Times(double[][] matrix, double[] vector) => Array.ConvertAll(matrix, row => VectorAlgebra.Dot(row, vector));

    private static void AddOuter(double[][] matrix, double[] left, double[] right, double divisor)
    {
        for (var row = 0; row < matrix.Length; row++)
        {
            VectorAlgebra.AddMultiple(matrix[row], left[row] / divisor, right);
        }
    }

    private static double[][]? IfFinite(double[][] matrix) => matrix.All(row => row.All(double.IsFinite)) ? matrix : null;
}
