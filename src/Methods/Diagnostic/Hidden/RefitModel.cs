using NatHist.Core.Resampling;

namespace NatHist.Methods.Diagnostic.Hidden;

/// <summary>A model's terms on a resample, by EM from the full fit.</summary>
[GenerateSerializer, Immutable]
internal sealed record RefitModel(HiddenModel Model, Patterns Rows, double[] FullFit, int Iterations) : IBootstrapStatistic
{
    private const int TypicalIterations = 50;

    // A resample's maximum may lie off a boundary that holds the full fit, and EM cannot leave 0.
    private const double OffBoundary = 1e-4;

    public double Cost => Model.CostOf(TypicalIterations, Rows);

    public TermValues? Evaluate(double[] counts, bool withErrors, CancellationToken cancellation)
    {
        var rows = Rows.Recounted(counts);
        var start = Model.Space.Replace(FullFit, below: ParameterSpace.Boundary, by: OffBoundary);
        if (ModelFit.Best(Model, rows, [Model.Climb(rows, start, Iterations, onPass: null, cancellation)]) is not { Converged: true } fit)
        {
            return null;
        }

        var errors = withErrors ? Array.ConvertAll(new DeltaMethod(Model, fit.Point).Errors(rows).Terms, term => term.StdError) : null;
        return new TermValues([.. Model.Terms(Model.Reported(fit.Point)).Select(term => term.Estimate)], errors);
    }
}
