using NatHist.Core.Numerics;

namespace NatHist.Core.Optimisation;

/// <summary>A log-likelihood at one point. Where the point is impossible, the value is not finite.</summary>
/// <param name="Curvature">
/// If asked for, a cheap stand-in for minus the Hessian that is never indefinite: the expected information, or the outer
/// product of the subjects' scores. Null if the objective has none.
/// </param>
[GenerateSerializer, Immutable]
internal sealed record Evaluation(double Value, double[] Gradient, double[][]? Curvature = null)
{
    /// <summary>A gain below this is lost in the rounding of a long sum, so it is measured by the gradients.</summary>
    public const double TinyGain = 1e-6;

    public static Evaluation Impossible { get; } = new(double.NegativeInfinity, []);

    public bool IsFinite => double.IsFinite(Value) && AreFinite(Gradient) && Array.TrueForAll(Curvature ?? [], AreFinite);

    /// <summary>The evaluation of two independent sets of subjects together.</summary>
    public Evaluation Plus(Evaluation other) =>
        new(Value + other.Value, Sum(Gradient, other.Gradient), Curvature?.Zip(other.Curvature!, Sum).ToArray());

    /// <summary>What a step to another point has gained, where <paramref name="expected"/> was hoped for.</summary>
    public double GainTo(Evaluation there, double[] step, double expected)
    {
        if (!there.IsFinite)
        {
            return double.NegativeInfinity;
        }

        var gain = there.Value - Value;
        return Math.Max(expected, Math.Abs(gain)) > TinyGain
            ? gain
            : (VectorAlgebra.Dot(Gradient, step) + VectorAlgebra.Dot(there.Gradient, step)) / 2;
    }

    private static bool AreFinite(double[] values) => Array.TrueForAll(values, double.IsFinite);

    private static double[] Sum(double[] first, double[] second) => [.. first.Zip(second, (x, y) => x + y)];
}

internal delegate Task<Evaluation> Evaluator(double[] point, bool withCurvature);

/// <summary>A log-likelihood to be maximised within bounds.</summary>
/// <remarks>Scale each coordinate so that a change of 1 is large but not absurd, as it is for a logit or the logarithm of a rate.</remarks>
/// <param name="Evaluate">Asynchronous, so that it can be a pass over shards.</param>
internal sealed record Objective(Evaluator Evaluate, Interval[] Bounds)
{
    public Objective Holding(int coordinate, double value)
    {
        Interval[] bounds = [.. Bounds];
        bounds[coordinate] = new Interval(value, value);
        return this with { Bounds = bounds };
    }

    public double[] Clamp(double[] point) => [.. point.Zip(Bounds, (value, range) => range.Clamp(value))];
}

/// <summary>Where a search ended.</summary>
[GenerateSerializer, Immutable]
internal sealed record Maximum(double[] Point, double Value, bool Converged, int Evaluations)
{
    /// <summary>The steps that were taken.</summary>
    [Id(0)]
    public int Iterations { get; init; }
}

/// <summary>A search for the maximum: <see cref="Maximiser"/> in a trust region, or <see cref="LineSearchMaximiser"/>.</summary>
internal interface IMaximiser
{
    Task<Maximum> Run(Objective objective, double[] start);
}
