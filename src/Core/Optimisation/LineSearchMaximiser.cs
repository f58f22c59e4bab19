using NatHist.Core.Numerics;

namespace NatHist.Core.Optimisation;

/// <summary>What stands in for minus the Hessian in choosing a direction.</summary>
internal enum Optimiser
{
    /// <summary>Minus the Hessian itself, by differences of the gradient.</summary>
    Newton,

    /// <summary>The objective's own curvature, with a damping that falls while steps succeed.</summary>
    Marquardt,

    /// <summary>The objective's own curvature, which for a likelihood is Fisher scoring.</summary>
    GaussNewton,
    Bfgs,
    Dfp,
    RankOne,

    /// <summary>The diagonal alone.</summary>
    SteepestDescent,
}

/// <summary>
/// The classical optimisers within bounds. They differ only in their direction, and share one line search and one test of
/// convergence, so that their iterations can be compared. The coordinates may have any units.
/// </summary>
/// <remarks>Where the objective has no curvature of its own, the Hessian is taken by differences at every step.</remarks>
internal sealed record LineSearchMaximiser(Optimiser Method) : IMaximiser
{
    private const double FirstDamping = 1e-4;

    /// <summary>The search has converged when a Gauss-Newton step promises no more gain than this.</summary>
    public double Tolerance { get; init; } = 1e-10;

    public int MostIterations { get; init; } = Method == Optimiser.SteepestDescent ? 20_000 : 500;

    public async Task<Maximum> Run(Objective objective, double[] start)
    {
        var point = objective.Clamp(start);
        var here = await objective.Evaluate(point, withCurvature: true);
        if (!here.IsFinite)
        {
            return new Maximum(point, double.NegativeInfinity, Converged: false, Evaluations: 1);
        }

        var search = new LineSearch(objective);
        var scales = new double[point.Length];
        var damping = FirstDamping;
        double[][]? learnt = null;
        for (var steps = 0; ; steps++)
        {
            var curvature = here.Curvature ?? await Hessian(objective, point, scales);
            Widen(scales, curvature);
            var ascent = new Ascent(point, here.Gradient, objective.Bounds, scales);
            var scoring = ascent.Given(curvature);
            var promise = VectorAlgebra.Dot(here.Gradient, scoring) / 2;

            Move? move = null;
            if (promise > Tolerance && steps < MostIterations)
            {
                var direction = Method switch
                {
                    Optimiser.Newton => ascent.Given(await Hessian(objective, point, scales)),
                    Optimiser.Marquardt => ascent.Given(curvature, damping),
                    Optimiser.GaussNewton => scoring,
                    _ => learnt is null ? ascent.Steepest() : ascent.Given(learnt),
                };
                move = await search.Along(point, here, direction);
                damping = Math.Max(search.Overshot ? 4 * damping : damping / 10, Ascent.LeastDamping);
                if (move is null)
                {
                    learnt = null;
                    move = await search.Along(point, here, ascent.Steepest());
                }
            }

            if (move is null)
            {
                var converged = promise <= Math.Max(Tolerance, Evaluation.TinyGain);
                return new Maximum(point, here.Value, converged, search.Evaluations + 1) { Iterations = steps };
            }

            learnt = Learn(learnt, ascent, move);
            (point, here) = (move.Point, move.There);
        }
    }

    // The largest curvature so far, as in Moré (1978): a coordinate that has gone flat must not take a step without end.
    private static void Widen(double[] scales, double[][] curvature)
    {
        for (var coordinate = 0; coordinate < scales.Length; coordinate++)
        {
            scales[coordinate] = Math.Max(scales[coordinate], Math.Abs(curvature[coordinate][coordinate]));
        }
    }

    private static Task<double[][]> Hessian(Objective objective, double[] point, double[] scales) =>
        Information.MatrixAt(objective, point, Array.ConvertAll(scales, scale => scale > 0 ? 1 / Math.Sqrt(scale) : 1));

    private double[][]? Learn(double[][]? learnt, Ascent from, Move move)
    {
        Func<double[][], double[], double[], double[][]>? update = Method switch
        {
            Optimiser.Bfgs => QuasiNewton.Bfgs,
            Optimiser.Dfp => QuasiNewton.Dfp,
            Optimiser.RankOne => QuasiNewton.RankOne,
            _ => null,
        };
        return update?.Invoke(
            learnt ?? QuasiNewton.Diagonal(from.Scales),
            VectorAlgebra.Difference(move.Point, from.Point),
            VectorAlgebra.Difference(from.Gradient, move.There.Gradient));
    }
}
