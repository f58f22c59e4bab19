using NatHist.Core.Numerics;
using NatHist.Core.Optimisation;

namespace NatHist.Core.Regression;

/// <summary>Newton's method with step halving, for the log-likelihood of a regression in a <see cref="DesignBasis"/>.</summary>
/// <remarks>
/// In that basis the length of a step is the root mean square change of the linear predictor. At a maximum the steps vanish.
/// Under separation they do not, and the information along them vanishes instead, which tells the two apart.
/// </remarks>
internal sealed class NewtonSearch
{
    private const int MostEvaluations = 300;
    private const double Tolerance = 1e-8;
    private const double LongestFirstStep = 4;

    // A step must gain this share of what its slope promises, which also damps the swings of Fisher scoring.
    private const double LeastGainShare = 0.2;

    // Gains below this share of the log-likelihood are near its rounding, and are measured by the scores.
    private const double TinyGain = 1e-9;

    // Information counts as none below this share of what there was at the start.
    private const double Flat = 1e-11;

    // A search that is still climbing this far out has been stopped by overflow on its way to infinity.
    private const double Absurd = 20;

    private double[] _trial;
    private double _fraction;
    private double _firstInformation;
    private int _evaluations;

    private NewtonSearch(double[] start)
    {
        Point = _trial = start;
        Step = new double[start.Length];
    }

    public FitStatus Status { get; private set; } = FitStatus.NotConverged;

    public double[] Point { get; private set; }

    /// <summary>The last full step. Under separation it points the way to infinity.</summary>
    public double[] Step { get; private set; }

    /// <summary>At <see cref="Point"/>, to within the tolerance.</summary>
    public Evaluation Best { get; private set; } = Evaluation.Impossible;

    /// <summary>The log-likelihood at the start.</summary>
    public double FirstValue { get; private set; }

    /// <param name="evaluate">The log-likelihood, the score and the information.</param>
    public static NewtonSearch Run(double[] start, Func<double[], Evaluation> evaluate)
    {
        var search = new NewtonSearch(start);
        for (var goesOn = true; goesOn;)
        {
            goesOn = search.Take(evaluate(search._trial));
        }

        return search;
    }

    /// <summary>The same search, where an evaluation is a pass over shards.</summary>
    public static async Task<NewtonSearch> RunAsync(double[] start, Func<double[], Task<Evaluation>> evaluate)
    {
        var search = new NewtonSearch(start);
        for (var goesOn = true; goesOn;)
        {
            goesOn = search.Take(await evaluate(search._trial));
        }

        return search;
    }

    private static double Length(double[] vector) => Math.Sqrt(VectorAlgebra.Dot(vector, vector));

    // False when the search is over.
    private bool Take(Evaluation there)
    {
        var isFirst = _evaluations++ == 0;
        if (_evaluations > MostEvaluations || (isFirst && !double.IsFinite(there.Value)))
        {
            Status = !isFirst && Length(Point) > Absurd ? FitStatus.Separated : FitStatus.NotConverged;
            return false;
        }

        if (isFirst)
        {
            FirstValue = there.Value;
            _firstInformation = there.Curvature!.Select((row, index) => row[index]).Append(1).Max();
        }
        else if (!Improves(there))
        {
            Aim(_fraction / 2);
            return true;
        }

        Point = _trial;
        Best = there;
        return PlanStep(isFirst);
    }

    private bool Improves(Evaluation there)
    {
        if (!double.IsFinite(there.Value))
        {
            return false;
        }

        var promised = _fraction * VectorAlgebra.Dot(Best.Gradient, Step);
        var gain = there.Value - Best.Value;
        if (Math.Max(promised, Math.Abs(gain)) < TinyGain * (1 + Math.Abs(Best.Value)))
        {
            gain = (promised + (_fraction * VectorAlgebra.Dot(there.Gradient, Step))) / 2;
        }

        return gain >= LeastGainShare * promised;
    }

    private bool PlanStep(bool isFirst)
    {
        if (InformationFactor.Of(Best.Curvature!, Flat * _firstInformation / 100) is not { } information)
        {
            Status = isFirst ? FitStatus.Collinear : FitStatus.Separated;
            Step = isFirst ? FlattestDirection() : Step;
            return false;
        }

        Step = information.Solve(Best.Gradient);
        var length = Length(Step);
        if (length <= Tolerance * (1 + Length(Point)))
        {
            Aim(1);
            Point = _trial;
            Status = FitStatus.Converged;
            return false;
        }

        if (VectorAlgebra.Dot(Best.Gradient, Step) < Flat * _firstInformation * length * length)
        {
            Status = FitStatus.Separated;
            return false;
        }

        Aim(Math.Min(1, Math.Max(LongestFirstStep, Length(Point)) / length));
        return true;
    }

    private double[] FlattestDirection() =>
        SymmetricEigen.Of(Best.Curvature!, [.. Enumerable.Range(0, Point.Length)]).MinBy(axis => axis.Value)!.Vector;

    private void Aim(double fraction)
    {
        _fraction = fraction;
        _trial = [.. Point];
        VectorAlgebra.AddMultiple(_trial, fraction, Step);
    }
}
