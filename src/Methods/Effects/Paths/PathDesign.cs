using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Resampling;
using NatHist.Methods.Effects.Averaging;
using NatHist.Methods.Effects.Models;

namespace NatHist.Methods.Effects.Paths;

/// <summary>The data of all models of a path analysis. As a bootstrap statistic, it refits them all, and the reference point.</summary>
/// <param name="Background">The columns of w without the intercept, beginning with the exposures' own.</param>
/// <param name="Overrides">The reference point, with NaN where it is the mean.</param>
[GenerateSerializer, Immutable]
internal sealed record PathDesign(
    Response Outcome, Response[] Mediators, double[][] Background, int ExposureCount, double[] Overrides, bool IsOrdered)
    : IBootstrapStatistic
{
    public double Cost => 5e4 + (Outcome.Values.Length * (Mediators.Length + 2.0) * Math.Pow(Background.Length + Mediators.Length + 4, 2));

    public async Task<PathFit> Fit(double[] counts, ICompute compute)
    {
        double[][] With(int mediators) => [.. Background, .. Mediators.Take(mediators).Select(mediator => mediator.Values)];

        var outcome = await FittedModel.Of(Outcome, With(Mediators.Length), counts, compute);
        var mediators = new FittedModel[Mediators.Length];
        for (var index = 0; index < mediators.Length; index++)
        {
            mediators[index] = await FittedModel.Of(Mediators[index], With(IsOrdered ? index : 0), counts, compute);
        }

        return new PathFit(this, counts, outcome, mediators, await FittedModel.Of(Outcome, Background, counts, compute));
    }

    public TermValues? Evaluate(double[] counts, bool withErrors, CancellationToken cancellation)
    {
        int[] drawn = [.. Enumerable.Range(0, counts.Length).Where(row => counts[row] > 0)];
        var resample = this with
        {
            Outcome = Outcome.Take(drawn),
            Mediators = Array.ConvertAll(Mediators, mediator => mediator.Take(drawn)),
            Background = Background.Take(drawn),
        };
        if (!resample.Outcome.Values.AsSpan().ContainsAnyExcept(0.0))
        {
            return null;
        }

        // In process, the task is complete when it is returned.
        var fit = resample.Fit(counts.Take(drawn), new InProcessCompute(cancellation)).GetAwaiter().GetResult();
        return fit.DeterminesEffects ? new TermValues(fit.Values()) : null;
    }
}

/// <summary>The fitted models of a path analysis.</summary>
internal sealed record PathFit(PathDesign Design, double[] Counts, FittedModel Outcome, FittedModel[] Mediators, FittedModel Marginal)
{
    /// <summary>The outcome model, the mediators' and the marginal model.</summary>
    public FittedModel[] All => [Outcome, .. Mediators, Marginal];

    /// <summary>A resample may lack a level of an adjustment, whose column is then dropped. Any other collinearity is a failure.</summary>
    public bool DeterminesEffects =>
        All.All(model => model.Fit.HasMaximum && model.Fit.Culprits.All(term => term >= Design.ExposureCount && term < Width));

    public double[] Reference => field ??=
        [.. Design.Overrides.Select((given, term) => double.IsNaN(given) ? Mediators[0].Fit.Basis.Means[term] : given)];

    public PathModel Model => field ??= Assemble();

    private int Width => Design.Background.Length;

    public double[] Values()
    {
        // Without its baseline level, a factor's other terms and the intercept are measured from another level.
        var bases = Array.ConvertAll(All, model => model.Fit.Basis);
        var interceptMoves = bases.Any(basis => basis.Aliased.Any(term => basis.Means[term] != 0));
        int[] undetermined = [.. bases.SelectMany(basis => basis.Collinear()).Select(term => term + 1)];
        return PathEstimates.Values(
            Model, Reference, Design.ExposureCount, Marginal.Line, interceptMoves ? [0, .. undetermined] : undetermined);
    }

    /// <summary>What the residuals of the linear mediators add to each row's linear predictor.</summary>
    /// <param name="reach">See <see cref="PathModel.Reach"/>.</param>
    public double[] NormalErrors(double[] reach)
    {
        var errors = new double[Counts.Length];
        double[][] columns = [.. Design.Background, .. Design.Mediators.Select(mediator => mediator.Values)];
        foreach (var (index, mediator) in Mediators.Index().Where(item => reach[item.Index] != 0))
        {
            var residuals = mediator.Fit.LinearPredictors(columns[..mediator.Fit.Slopes.Length], errors.Length);
            VectorAlgebra.AddMultiple(residuals, -1, mediator.Response.Values);
            VectorAlgebra.AddMultiple(errors, -reach[index], residuals);
        }

        return errors;
    }

    private PathModel Assemble()
    {
        var outcome = Outcome.Line;
        MediatorEquation EquationOf(FittedModel fitted, int index)
        {
            var line = fitted.Line;
            var onBackground = line with { Slopes = line.Slopes[..Width] };
            return new MediatorEquation(fitted.Response.Model, onBackground, line.Slopes[Width..], outcome.Slopes[Width + index]);
        }

        var direct = outcome with { Slopes = outcome.Slopes[..Width] };
        var model = new PathModel(Outcome.Response.Model, direct, [.. Mediators.Select(EquationOf)]);
        if (model.IsOrdered)
        {
            var variances = model.Reach.Zip(Mediators, (reach, fitted) => reach * reach * fitted.Fit.Dispersion);
            return model with { NormalVariance = variances.Sum() };
        }

        // This is bᵀΣb, with the full covariance Σ of the residuals.
        var errors = NormalErrors(model.Reach);
        var degreesOfFreedom = Counts.Sum() - Mediators[0].Fit.Point.Length;
        return model with { NormalVariance = VectorAlgebra.Dot(errors.Times(Counts), errors) / degreesOfFreedom };
    }
}
