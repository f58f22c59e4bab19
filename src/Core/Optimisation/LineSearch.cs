using NatHist.Core.Numerics;

namespace NatHist.Core.Optimisation;

/// <summary>A step that improves the objective.</summary>
/// <param name="Length">As a multiple of the direction.</param>
internal sealed record Move(double[] Point, Evaluation There, double Length, double Gain);

/// <summary>
/// Looks along a direction for a step that meets the strong Wolfe conditions (Nocedal and Wright 2006, chapter 3). It stops at the
/// first bound in its way. A step to an impossible point is only a step too long.
/// </summary>
internal sealed class LineSearch(Objective objective)
{
    private const double LeastGainShare = 1e-4;

    // The share of the slope that may be left. DFP needs a fairly exact search.
    private const double SlopeShare = 0.25;
    private const int MostTrials = 60;
    private const int MostRefinements = 8;

    public int Evaluations { get; private set; }

    /// <summary>The last search tried a point that was possible, but too far to be good.</summary>
    public bool Overshot { get; private set; }

    /// <summary>Null if no step improves.</summary>
    public async Task<Move?> Along(double[] point, Evaluation here, double[] direction)
    {
        var start = new Probe(0, VectorAlgebra.Dot(here.Gradient, direction));
        var longest = LongestStep(point, direction);
        var (near, far) = (start, new Probe(double.PositiveInfinity, double.NaN));
        var length = Math.Min(1, longest);
        Move? best = null;
        Overshot = false;
        for (int trial = 0, refinements = 0; start.Slope > 0 && trial < MostTrials && refinements < MostRefinements; trial++)
        {
            var next = Advance(point, direction, length);
            var there = await objective.Evaluate(next, withCurvature: true);
            Evaluations++;
            var gain = here.GainTo(there, VectorAlgebra.Difference(next, point), length * start.Slope);
            var isPossible = double.IsFinite(gain);
            var probe = new Probe(length, isPossible ? VectorAlgebra.Dot(there.Gradient, direction) : double.NaN);
            var improves = gain >= LeastGainShare * length * start.Slope && gain > (best?.Gain ?? 0);
            best = improves ? new Move(next, there, length, gain) : best;
            Overshot |= isPossible && !improves;

            var isLevel = Math.Abs(probe.Slope) <= SlopeShare * start.Slope;
            if (improves ? isLevel || (length == longest && probe.Slope > 0) : !isPossible && best is not null)
            {
                break;
            }

            (near, far) = improves && probe.Slope > 0 ? (probe, far) : (near, probe);
            length = double.IsFinite(far.Length) ? Between(near, far) : Math.Min(Beyond(start, near), longest);
            refinements += best is null ? 0 : 1;
        }

        return best;
    }

    // Where the slope would vanish if it were linear, kept away from both ends.
    private static double Between(Probe near, Probe far)
    {
        var share = far.Slope < 0 ? Math.Clamp(near.Slope / (near.Slope - far.Slope), 0.1, 0.9) : 0.5;
        return near.Length + (share * (far.Length - near.Length));
    }

    private static double Beyond(Probe start, Probe near) =>
        near.Length * (near.Slope < start.Slope ? Math.Min(start.Slope / (start.Slope - near.Slope), 4) : 4);

    private double BoundAhead(int coordinate, double move) =>
        move > 0 ? objective.Bounds[coordinate].Upper : objective.Bounds[coordinate].Lower;

    private double Room(double[] point, double[] direction, int coordinate) => direction[coordinate] == 0
        ? double.PositiveInfinity
        : (BoundAhead(coordinate, direction[coordinate]) - point[coordinate]) / direction[coordinate];

    private double LongestStep(double[] point, double[] direction)
    {
        var longest = double.PositiveInfinity;
        for (var coordinate = 0; coordinate < point.Length; coordinate++)
        {
            longest = Math.Min(longest, Room(point, direction, coordinate));
        }

        return longest;
    }

    // A step as far as a bound lands on it exactly.
    private double[] Advance(double[] point, double[] direction, double length)
    {
        var next = new double[point.Length];
        for (var coordinate = 0; coordinate < next.Length; coordinate++)
        {
            next[coordinate] = Room(point, direction, coordinate) <= length
                ? BoundAhead(coordinate, direction[coordinate])
                : objective.Bounds[coordinate].Clamp(point[coordinate] + (length * direction[coordinate]));
        }

        return next;
    }

    private readonly record struct Probe(double Length, double Slope);
}
