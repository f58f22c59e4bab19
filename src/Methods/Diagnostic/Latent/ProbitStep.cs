using NatHist.Core.Numerics;
using NatHist.Methods.Diagnostic.Hidden;

namespace NatHist.Methods.Diagnostic.Latent;

/// <summary>
/// The M step of tests that share a loading: one Newton step, halved until the expected log-likelihood does not fall.
/// That is enough for EM to rise (generalised EM).
/// </summary>
internal static class ProbitStep
{
    /// <summary>The nodes are 0.4 apart, so they cannot follow a test that is steeper than this.</summary>
    public const double HighestLoading = 10;

    private const double LongestStep = 1;
    private const int MostHalvings = 20;
    private static readonly double FloorProbit = -StandardNormal.Quantile(ParameterSpace.Floor);

    /// <param name="counts">Each test's expected results at the nodes.</param>
    /// <param name="isHeld">Whether each test's marginal chance is held.</param>
    public static ProbitNodes[] From(ProbitNodes[] now, ArraySegment<double>[] counts, bool[] isHeld)
    {
        double Height(ProbitNodes[] tests) => tests.Select((nodes, i) => nodes.LogLikelihood(counts[i])).Sum();

        ProbitSlopes[] slopes = [.. now.Select((nodes, i) => nodes.Slopes(counts[i]))];
        bool IsPinned(int i) => Math.Abs(now[i].Probit) >= FloorProbit - 1e-6 && slopes[i].Probit * now[i].Probit >= 0;
        bool CanMove(int i) => !isHeld[i] && slopes[i].ProbitTwice > 0 && !IsPinned(i);

        // Each probit meets only the loading in the Hessian, so the probits are eliminated one by one.
        double pull = 0, curvature = 0;
        foreach (var (i, slope) in slopes.Index())
        {
            var ratio = CanMove(i) ? slope.Cross / slope.ProbitTwice : 0;
            pull += slope.Loading - (ratio * slope.Probit);
            curvature += slope.LoadingTwice - (ratio * slope.Cross);
        }

        var loading = now[0].Loading;
        var wanted = curvature > 1e-6 ? Math.Clamp(pull / curvature, -LongestStep, LongestStep) : 0;
        var loadingStep = Math.Clamp(loading + wanted, -HighestLoading, HighestLoading) - loading;
        double Moved(int i, double share)
        {
            var step = Math.Clamp((slopes[i].Probit - (slopes[i].Cross * loadingStep)) / slopes[i].ProbitTwice, -LongestStep, LongestStep);
            return CanMove(i) ? Math.Clamp(now[i].Probit + (share * step), -FloorProbit, FloorProbit) : now[i].Probit;
        }

        // The height is negative, and its last digits are rounding.
        var least = Height(now) * (1 + 1e-13);
        for (var halvings = 0; halvings <= MostHalvings; halvings++)
        {
            var share = Math.ScaleB(1, -halvings);
            ProbitNodes[] trial = [.. now.Select((_, i) => new ProbitNodes(Moved(i, share), loading + (share * loadingStep)))];
            if (Height(trial) >= least)
            {
                return trial;
            }
        }

        return now;
    }
}
