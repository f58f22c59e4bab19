using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;

namespace NatHist.Methods.Diagnostic.Hidden;

/// <summary>How many parameters a design can determine: the rank of the Jacobian of its patterns' probabilities.</summary>
internal static class Identifiability
{
    // The rank is the same at almost every point, but one may by chance lie too near an exception.
    private const int Points = 3;

    // The scores are good to about 10⁻¹³ of the largest.
    private const double Negligible = 1e-9;

    /// <summary>It does not depend on the seed of the job.</summary>
    public static int Rank(HiddenModel model, Patterns rows)
    {
        var random = StreamKey.For(1, "rank check").StreamAt(0);
        if (model.PossibleRows(rows, random) is not { } possible)
        {
            return model.Space.Freedom;
        }

        var rank = 0;
        for (var tried = 0; tried < Points && rank < model.Space.Freedom; tried++)
        {
            rank = Math.Max(rank, RankOf(Jacobian(model, possible, model.InteriorPoint(random))));
        }

        return rank;
    }

    // By column. Differentiating the logarithms only scales the rows. A pattern that --fix makes impossible keeps a row of zeros.
    private static List<double[]> Jacobian(HiddenModel model, Patterns possible, double[] point)
    {
        Move[] moves = [.. model.Moves(point)];
        List<double[]> columns = [.. moves.Select(_ => new double[possible.RowCount])];
        for (var row = 0; row < possible.RowCount; row++)
        {
            var sums = model.Expect(possible.Slice(new IndexRange(row, 1)), point);
            if (double.IsFinite(sums[^1]))
            {
                var score = model.Score(point, sums);
                for (var move = 0; move < moves.Length; move++)
                {
                    columns[move][row] = moves[move].Along(score);
                }
            }
        }

        return columns;
    }

    // Gram-Schmidt, always on the longest column that is left.
    private static int RankOf(List<double[]> columns)
    {
        static double Length(double[] column) => Math.Sqrt(VectorAlgebra.Dot(column, column));

        var least = Negligible * columns.Select(Length).Append(Move.Size).Max();
        var rank = 0;
        while (columns.MaxBy(Length) is { } pivot && Length(pivot) > least)
        {
            columns.Remove(pivot);
            var square = VectorAlgebra.Dot(pivot, pivot);
            columns.ForEach(column => VectorAlgebra.AddMultiple(column, -VectorAlgebra.Dot(column, pivot) / square, pivot));
            rank++;
        }

        return rank;
    }
}
