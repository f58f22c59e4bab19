using System.Numerics;
using System.Runtime.CompilerServices;
using NatHist.Core.Numerics;
using NatHist.Methods.Diagnostic.Hidden;

namespace NatHist.Methods.Diagnostic.Latent;

/// <summary>
/// One test in one class, at each node h of the subjects' random effect: P(+ | h) = Φ(η), with η = m√(1 + b²) + bh.
/// The loading is b, and Φ(m) is the chance of a positive result over all subjects.
/// </summary>
internal sealed class ProbitNodes
{
    /// <summary>The 60 points of the rule, and 4 of no weight that fill the last vector.</summary>
    public const int Count = 64;

    private const int Points = 60;
    private static readonly GaussHermite Rule = GaussHermite.Of(Points);

    // The nodes of a negative result, and then those of a positive one.
    private readonly double[] _logChances = new double[2 * Count];
    private readonly double[] _slopes = new double[2 * Count];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ProbitNodes(double probit, double loading)
    {
        Probit = probit;
        Loading = loading;
        var nodes = Memberships.Lanes(Nodes);
        var logChances = Memberships.Lanes(_logChances);
        var slopes = Memberships.Lanes(_slopes);
        var intercept = new Vector<double>(probit * Spread);
        for (var i = 0; i < logChances.Length; i++)
        {
            var predictor = intercept + (nodes[i % nodes.Length] * loading);
            var tail = VectorMath.LogCdf(i < nodes.Length ? -predictor : predictor);
            logChances[i] = tail.Value;
            slopes[i] = tail.Slope;
        }
    }

    public static double[] Nodes { get; } = [.. Rule.Nodes, .. new double[Count - Points]];

    public static double[] Weights { get; } = [.. Rule.Weights, .. new double[Count - Points]];

    public double Probit { get; }

    public double Loading { get; }

    private double Spread => Math.Sqrt(1 + (Loading * Loading));

    public ReadOnlySpan<double> LogChances(int result) => _logChances.AsSpan(result * Count, Count);

    /// <param name="counts">The expected negative results at each node, and then the positive ones.</param>
    public double LogLikelihood(ReadOnlySpan<double> counts) => VectorAlgebra.Dot(_logChances, counts);

    /// <summary>The gradient of <see cref="LogLikelihood"/>, and its curvature as if η were linear in m and b.</summary>
    public ProbitSlopes Slopes(ReadOnlySpan<double> counts)
    {
        var spread = Spread;
        double pull = 0, loadingPull = 0, weight = 0, crossWeight = 0, loadingWeight = 0;
        for (var node = 0; node < Points; node++)
        {
            var predictor = (Probit * spread) + (Loading * Nodes[node]);
            var byLoading = (Probit * Loading / spread) + Nodes[node];
            var down = counts[node] * _slopes[node];
            var up = counts[Count + node] * _slopes[Count + node];
            var bend = (down * (_slopes[node] - predictor)) + (up * (_slopes[Count + node] + predictor));
            pull += up - down;
            loadingPull += (up - down) * byLoading;
            weight += bend;
            crossWeight += bend * byLoading;
            loadingWeight += bend * byLoading * byLoading;
        }

        return new ProbitSlopes(pull * spread, loadingPull, weight * spread * spread, crossWeight * spread, loadingWeight);
    }
}

/// <summary>First derivatives by the probit and the loading, and minus the second ones.</summary>
internal readonly record struct ProbitSlopes(double Probit, double Loading, double ProbitTwice, double Cross, double LoadingTwice);
