using MathNet.Numerics.RootFinding;

namespace NatHist.Methods.Sparsity.Laws;

internal static class LambdaSearch
{
    private const double LogSmallest = -300;

    /// <summary>The root of a function that rises with λ, or 0 if it stays positive. The search is on ln λ.</summary>
    /// <param name="step">The first stride, which doubles until the root is passed.</param>
    public static double Root(Func<double, double> rising, double start, double step)
    {
        double AtLog(double log) => rising(Math.Exp(log));

        var near = Math.Log(start);
        var isTooHigh = AtLog(near) > 0;
        while (near > LogSmallest)
        {
            // A larger λ costs more to evaluate, so upward strides stay short.
            var far = isTooHigh ? near - step : near + Math.Min(step, 1);
            if (AtLog(far) > 0 != isTooHigh)
            {
                // It also says no when rounding stops it short of the accuracy, and the root is then as good as it can be.
                _ = Brent.TryFindRoot(AtLog, Math.Min(near, far), Math.Max(near, far), 1e-14, 200, out var root);
                return Math.Exp(root);
            }

            near = far;
            step *= 2;
        }

        return 0;
    }
}
