using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Optimisation;

namespace NatHist.Methods.Diagnostic.Roc;

/// <summary>
/// A logistic model with a normal intercept u for each subject. A subject adds ℓ(û) − û²/2σ² − ½ln(1 + σ²Σp(1 − p)), at the mode û.
/// </summary>
/// <remarks>
/// The coordinates are the coefficients in the rows' basis, and then ln(1 + σ²). In σ itself, 0 would always be a stationary point.
/// </remarks>
/// <param name="Counts">How often each subject counts.</param>
[GenerateSerializer, Immutable]
internal sealed record LaplaceLikelihood(RiskRows Rows, double[] Counts, double[] Start) : IReplicateWork<Maximum>
{
    private const double LargestSd = 100;
    private const int MostSteps = 200;

    public static double VarianceAt(double[] point) => Math.Exp(point[^1]) - 1;

    /// <summary>A search that runs off to a huge σ has not converged.</summary>
    public Maximum Run(int index, CancellationToken cancellation)
    {
        Task<Evaluation> Evaluator(double[] point, bool withCurvature)
        {
            cancellation.ThrowIfCancellationRequested();
            return Task.FromResult(Evaluate(point));
        }

        var variances = new Interval(0, Math.Log(1 + (LargestSd * LargestSd)));
        var objective = new Objective(Evaluator, [.. Rows.Design.Select(_ => Interval.All), variances]);
        var top = new Maximiser().Run(objective, Start).GetAwaiter().GetResult();
        return top with { Converged = top.Converged && top.Point[^1] < variances.Upper };
    }

    /// <summary>Each cell's linear predictor, without the subject's intercept.</summary>
    public double[] FixedPart(double[] point)
    {
        var linear = new double[Rows.Counts.Length];
        for (var column = 0; column < Rows.Design.Length; column++)
        {
            VectorAlgebra.AddMultiple(linear, point[column], Rows.Design[column]);
        }

        return linear;
    }

    /// <summary>The root of u = σ²(Σy − Σp), by Newton's method within a shrinking bracket.</summary>
    /// <remarks>It depends on the outcomes only through their sum, so subjects who must tie do so to the last bit.</remarks>
    public double Mode(int subject, double[] linear, double variance)
    {
        var (first, end) = (Rows.Starts[subject], Rows.Starts[subject + 1]);
        var counts = Rows.Counts.AsSpan(first..end);
        var cases = VectorAlgebra.Dot(counts, Rows.Response.AsSpan(first..end));
        var bracket = new Interval(variance * (cases - VectorAlgebra.Dot(counts, Rows.Design[0].AsSpan(first..end))), variance * cases);
        double u = 0, lastStep = double.PositiveInfinity;
        for (var steps = 0; steps < MostSteps; steps++)
        {
            double expected = 0, information = 0;
            for (var cell = first; cell < end; cell++)
            {
                // Cells with the same covariates are summed as one, however their outcomes are split.
                var count = Rows.Counts[cell] + (cell + 1 < end && linear[cell + 1] == linear[cell] ? Rows.Counts[++cell] : 0);
                var p = Logistic.Of(linear[cell] + u);
                expected += count * p;
                information += count * p * (1 - p);
            }

            var step = ((variance * (cases - expected)) - u) / (1 + (variance * information));
            if (Math.Abs(step) < 1e-8)
            {
                return u + step;
            }

            bracket = step > 0 ? bracket with { Lower = u } : bracket with { Upper = u };
            var next = bracket.Contains(u + step) && Math.Abs(step) < 0.9 * lastStep ? u + step : bracket.Middle;
            lastStep = Math.Abs(next - u);
            u = next;
        }

        return u;
    }

    /// <summary>The curvature is the outer product of the subjects' scores.</summary>
    public Evaluation Evaluate(double[] point)
    {
        var linear = FixedPart(point);
        var gradient = new double[point.Length];
        var curvature = Array.ConvertAll(point, _ => new double[point.Length]);
        var score = new double[point.Length];
        var risks = new double[linear.Length];
        double total = 0;
        for (var subject = 0; subject < Counts.Length; subject++)
        {
            if (Counts[subject] == 0)
            {
                continue;
            }

            total += Counts[subject] * Contribution(subject, linear, VarianceAt(point), risks, score);
            VectorAlgebra.AddMultiple(gradient, Counts[subject], score);
            for (var row = 0; row < score.Length; row++)
            {
                VectorAlgebra.AddMultiple(curvature[row], Counts[subject] * score[row], score);
            }
        }

        return new Evaluation(total, gradient, curvature);
    }

    // With τ = σ², r = Σ(y − p), w = p(1 − p), W = Σw, T = Σw(1 − 2p) and D = 1 + τW: û = τr, ∂û/∂β = −τΣwx/D and ∂û/∂τ = r/D.
    private double Contribution(int subject, double[] linear, double variance, double[] risks, double[] score)
    {
        var (first, end) = (Rows.Starts[subject], Rows.Starts[subject + 1]);
        var u = Mode(subject, linear, variance);
        double logLikelihood = 0, residual = 0, information = 0, skew = 0;
        for (var cell = first; cell < end; cell++)
        {
            var count = Rows.Counts[cell];
            var p = risks[cell] = Logistic.Of(linear[cell] + u);
            logLikelihood += count * Math.Log(Rows.IsDiseased[cell] ? p : Logistic.Of(-linear[cell] - u));
            residual += count * (Rows.Response[cell] - p);
            information += count * p * (1 - p);
            skew += count * p * (1 - p) * (1 - (2 * p));
        }

        var spread = 1 + (variance * information);
        var throughMode = variance * skew / spread;
        Array.Clear(score);
        for (var cell = first; cell < end; cell++)
        {
            var p = risks[cell];
            var slope = Rows.Response[cell] - p - (variance * p * (1 - p) * (1 - (2 * p) - throughMode) / (2 * spread));
            for (var column = 0; column < Rows.Design.Length; column++)
            {
                score[column] += Rows.Counts[cell] * slope * Rows.Design[column][cell];
            }
        }

        score[^1] = (1 + variance) * ((residual * residual) - ((information + (throughMode * residual)) / spread)) / 2;
        return logLikelihood - (((u * residual) + Math.Log(spread)) / 2);
    }
}
