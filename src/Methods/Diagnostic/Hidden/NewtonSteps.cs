using NatHist.Core.Optimisation;

namespace NatHist.Methods.Diagnostic.Hidden;

/// <summary>Trust-region steps on the likelihood itself, for a ridge along which even accelerated EM crawls. None goes down.</summary>
internal static class NewtonSteps
{
    /// <summary>Every step decomposes a matrix, which for more parameters than this costs more than it saves.</summary>
    public const int MostParameters = 80;

    private static readonly Maximiser Maximiser = new() { MostEvaluations = 60, Tolerance = 1e-12 };

    /// <summary>The coordinates of the search are the model's moves at the start, so probabilities on a boundary are left to EM.</summary>
    public static double[] From(double[] start, HiddenModel model, Patterns rows)
    {
        Move[] moves = [.. model.Moves(start)];
        double[] PointAt(double[] distances)
        {
            double[] point = [.. start];
            for (var move = 0; move < moves.Length; move++)
            {
                moves[move].Apply(point, distances[move] / Move.Size);
            }

            return point;
        }

        Task<Evaluation> Evaluate(double[] distances, bool withCurvature)
        {
            var point = PointAt(distances);
            var isValid = point.Take(model.Space.Probabilities).All(probability => probability >= 0);
            if (!isValid || model.Expect(rows, point) is not { } sums || !double.IsFinite(sums[^1]))
            {
                return Task.FromResult(Evaluation.Impossible);
            }

            var score = model.Score(point, sums);
            return Task.FromResult(new Evaluation(sums[^1], Array.ConvertAll(moves, move => move.Along(score) / Move.Size)));
        }

        // Every evaluation is complete when it returns, so nothing waits here.
        var objective = new Objective(Evaluate, Array.ConvertAll(moves, move => move.Reach));
        var origin = new double[moves.Length];
        var curvature = Information.At(objective, origin).GetAwaiter().GetResult().Matrix;
        return PointAt(Maximiser.Run(objective, origin, curvature).GetAwaiter().GetResult().Point);
    }
}
