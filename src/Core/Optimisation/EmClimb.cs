namespace NatHist.Core.Optimisation;

/// <summary>
/// The climb from one start, by SQUAREM (Varadhan and Roland 2008): two EM steps, then a leap along the curve that they begin.
/// A leap that lowers the likelihood is dropped. The climb asks for one step at a time, so that many can share a pass.
/// </summary>
internal sealed class EmClimb(IEmSpace space, int mostIterations, double[] start)
{
    // The share of a long sum of logarithms that is rounding.
    private const double Rounding = 1e-14;
    private const double LeapGrowth = 4;

    private Phase _phase = Phase.Start;
    private double[] _plain = start;
    private double _leap;
    private double _longestLeap = LeapGrowth;
    private int _iterations;

    private enum Phase
    {
        Start,
        First,
        Second,
        Leap,
    }

    /// <summary>The point at which the next E step is wanted.</summary>
    public double[] Asked { get; private set; } = start;

    /// <summary>The last point that was accepted.</summary>
    public double[] Reached { get; private set; } = start;

    /// <summary>The log-likelihood there. That of the start is not counted, since a start may be a mere device.</summary>
    public double Height { get; private set; } = double.NegativeInfinity;

    public Maximum? End { get; private set; }

    public void GoOnFrom(double[] point) => Ask(point, Phase.First);

    public void Take(EmStep step)
    {
        _iterations++;
        var next = double.IsFinite(step.LogLikelihood) ? step.Next : null;
        if (_phase == Phase.Leap && (next is null || step.LogLikelihood < Height - (Rounding * Math.Abs(Height))))
        {
            _longestLeap = Math.Max(LeapGrowth, _leap / 2);
            Ask(_plain, Phase.First);
        }
        else if (next is null)
        {
            Height = double.NegativeInfinity;
            End = new Maximum(Asked, Height, Converged: false, _iterations);
        }
        else if (_phase == Phase.Start)
        {
            Ask(next, Phase.First);
            return;
        }
        else
        {
            Advance(step.LogLikelihood, next);
        }

        End ??= _iterations >= mostIterations ? new Maximum(Reached, Height, Converged: false, _iterations) : null;
    }

    private void Advance(double height, double[] next)
    {
        var before = Reached;
        Reached = Asked;
        Height = height;
        if (IsSettled(next))
        {
            End = new Maximum(next, height, Converged: true, _iterations);
        }
        else if (_phase == Phase.Second && Leap(before, next) is { } leap)
        {
            _plain = next;
            Ask(leap, Phase.Leap);
        }
        else
        {
            Ask(next, _phase == Phase.First ? Phase.Second : Phase.First);
        }
    }

    private bool IsSettled(double[] next)
    {
        for (var i = 0; i < next.Length; i++)
        {
            if (!(Math.Abs(next[i] - Reached[i]) < Em.Tolerance))
            {
                return false;
            }
        }

        return !space.IsLeavingBoundary(Reached, next);
    }

    // With r the first step and v the second less the first, the leap is to θ + 2αr + α²v, where α = |r|/|v|. At α = 1 it is EM.
    private double[]? Leap(double[] before, double[] next)
    {
        double Step(int i) => Reached[i] - before[i];
        double Bend(int i) => next[i] - Reached[i] - Step(i);

        double steps = 0, bends = 0;
        for (var i = 0; i < next.Length; i++)
        {
            steps += Step(i) * Step(i);
            bends += Bend(i) * Bend(i);
        }

        _leap = Math.Sqrt(steps / bends);
        if (_leap >= _longestLeap)
        {
            _leap = _longestLeap;
            _longestLeap *= LeapGrowth;
        }

        for (; _leap > 1; _leap /= 2)
        {
            var leap = new double[next.Length];
            for (var i = 0; i < leap.Length; i++)
            {
                leap[i] = before[i] + (2 * _leap * Step(i)) + (_leap * _leap * Bend(i));
            }

            if (space.Admit(leap, next) is { } admitted)
            {
                return admitted;
            }
        }

        return null;
    }

    private void Ask(double[] point, Phase phase)
    {
        Asked = point;
        _phase = phase;
    }
}
