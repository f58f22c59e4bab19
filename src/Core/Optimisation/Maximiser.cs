using NatHist.Core.Numerics;

namespace NatHist.Core.Optimisation;

/// <summary>
/// A trust-region search within bounds (Nocedal and Wright 2006, chapters 4 and 6). Far from the top it uses the objective's
/// own curvature, as Fisher scoring does, and near it BFGS updates. A step to an impossible point is only a step too long.
/// </summary>
internal sealed record Maximiser : IMaximiser
{
    private const double LongestStep = 4;
    private const double ShortestStep = 1e-11;

    // While steps gain more than this, the top is some standard errors away.
    private const double FarGain = 1;

    /// <summary>The search has converged when a step of length 1 or less promises no more gain than this.</summary>
    public double Tolerance { get; init; } = 1e-9;

    public int MostEvaluations { get; init; } = 400;

    /// <summary>Told the value after each step that is taken.</summary>
    public Action<double>? OnStep { get; init; }

    /// <summary>The distinct points among some maxima, highest first. Values this close count as one maximum.</summary>
    public static List<Maximum> Distinct(IEnumerable<Maximum> maxima, double closeness)
    {
        var distinct = new List<Maximum>();
        foreach (var maximum in maxima.Where(found => double.IsFinite(found.Value)).OrderByDescending(found => found.Value))
        {
            if (distinct.Count == 0 || distinct[^1].Value - maximum.Value > closeness)
            {
                distinct.Add(maximum);
            }
            else if (maximum.Converged && !distinct[^1].Converged)
            {
                distinct[^1] = maximum;
            }
        }

        return distinct;
    }

    public Task<Maximum> Run(Objective objective, double[] start) => Run(objective, start, knownCurvature: null);

    /// <param name="knownCurvature">Minus the Hessian near the start, if it is known.</param>
    public async Task<Maximum> Run(Objective objective, double[] start, double[][]? knownCurvature)
    {
        var point = objective.Clamp(start);
        var isFar = knownCurvature is null;
        var here = await objective.Evaluate(point, isFar);
        if (!here.IsFinite)
        {
            return new Maximum(point, double.NegativeInfinity, Converged: false, Evaluations: 1);
        }

        var curvature = knownCurvature ?? here.Curvature ?? QuasiNewton.Diagonal(Array.ConvertAll(point, _ => 1.0));
        var radius = 1.0;
        var steps = 0;
        for (var evaluations = 1; ; evaluations++)
        {
            var model = new QuadraticModel(point, here.Gradient, curvature, objective.Bounds);
            var promise = model.GainWithin(1);
            if (promise <= Tolerance || radius < ShortestStep || evaluations >= MostEvaluations)
            {
                var converged = promise <= Math.Max(Tolerance, Evaluation.TinyGain);
                return new Maximum(point, here.Value, converged, evaluations) { Iterations = steps };
            }

            var next = model.BestWithin(radius);
            var step = VectorAlgebra.Difference(next, point);
            var expected = model.GainOf(step);
            var there = await objective.Evaluate(next, isFar);
            var gain = here.GainTo(there, step, expected);
            radius = NextRadius(radius, Math.Sqrt(VectorAlgebra.Dot(step, step)), gain / expected);
            if (gain > 0)
            {
                curvature = there.Curvature ?? QuasiNewton.Bfgs(curvature, step, VectorAlgebra.Difference(here.Gradient, there.Gradient));
                isFar &= gain > FarGain;
                point = next;
                here = there;
                steps++;
                OnStep?.Invoke(here.Value);
            }
            else if (!isFar && there.IsFinite && gain > -FarGain)
            {
                curvature = QuasiNewton.Bfgs(curvature, step, VectorAlgebra.Difference(here.Gradient, there.Gradient));
            }
        }
    }

    private static double NextRadius(double radius, double length, double shareOfExpected) => shareOfExpected switch
    {
        > 0.7 => Math.Min(Math.Max(radius, 2 * length), LongestStep),
        > 0.1 => radius,
        _ => length / 3,
    };
}
