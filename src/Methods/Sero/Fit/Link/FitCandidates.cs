using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Optimisation;
using NatHist.Core.Regression;
using NatHist.Methods.Sero.Data;

namespace NatHist.Methods.Sero.Fit.Link;

/// <param name="RisesOverRange">η′ is nowhere negative from the youngest age to the oldest.</param>
/// <param name="Passes">It converged, and meets the rule of --monotone if the model is subject to it.</param>
/// <param name="Culprits">The terms that are collinear, or that run to infinity.</param>
[GenerateSerializer, Immutable]
internal sealed record CandidateFit(
    Candidate Candidate, FitStatus Status, double[] Coefficients, double LogLikelihood, bool RisesOverRange, bool Passes, string[] Culprits)
{
    public bool Converged => Status == FitStatus.Converged;

    public int Degree => Candidate.Powers.Length;
}

/// <summary>Fits each candidate by itself, so that no result depends on which others share its unit of work.</summary>
[GenerateSerializer, Immutable]
internal sealed record FitCandidates(Survey Survey, FitSettings Settings, Candidate[] Candidates, MonotoneRule Rule)
    : IReplicateWork<CandidateFit>
{
    private const int CellsInBatch = 50_000;

    public int BatchSize => Math.Max(1, CellsInBatch / Survey.Cells.Length / (Settings.Bands == BandRule.Average ? 30 : 1));

    public CandidateFit Run(int index, CancellationToken cancellation)
    {
        var candidate = Candidates[index];
        var model = new LinkModel(candidate, Survey, Settings);
        int[] free = [.. Enumerable.Range(1, model.TermCount - 1).Where(term => Settings.Fixed.Length == 0 || !model.Terms[term].IsFixed)];
        var regression = Regress(model, free);
        if (regression.Status != FitStatus.Converged && (Settings.Fixed.Length == 0 || !model.Terms[0].IsFixed))
        {
            var culprits = Array.ConvertAll(regression.Culprits, position => model.Terms[free[position]].Name);
            return new CandidateFit(candidate, regression.Status, [], double.NaN, RisesOverRange: false, Passes: false, culprits);
        }

        var top = Finish(model, free, regression);
        var rises = model.Basis.TestAges(Survey.Ages).All(age => !(model.LinearSlope(age, top.Point) < 0));
        var passes = Rule switch
        {
            MonotoneRule.Range => rises,
            MonotoneRule.Ages => RisesFromCellToCell(model, top.Point),
            _ => true,
        };
        return top.Converged
            ? new CandidateFit(candidate, FitStatus.Converged, top.Point, top.Value, rises, passes, [])
            : new CandidateFit(candidate, FitStatus.NotConverged, [], double.NaN, RisesOverRange: false, Passes: false, []);
    }

    // From a start far in a tail, the information is nil and the data would seem to be separated.
    private RegressionFit Regress(LinkModel model, int[] free)
    {
        var rows = Rows(model, free);
        return StartOf(model, free) is { } start && Glm.Fit(model.Family, rows, start) is { Status: FitStatus.Converged } started
            ? started
            : Glm.Fit(model.Family, rows);
    }

    private GlmRows Rows(LinkModel model, int[] free)
    {
        var cells = Survey.Cells;
        double[] Column(int term) => Array.ConvertAll(cells, cell => model.Predictor(term, cell.Age, cell.Group));

        double[]? offset = null;
        for (var term = 1; term < model.TermCount; term++)
        {
            if (!free.Contains(term))
            {
                VectorAlgebra.AddMultiple(offset ??= new double[cells.Length], model.Terms[term].Bounds.Lower, Column(term));
            }
        }

        return new GlmRows(Array.ConvertAll(free, Column), Array.ConvertAll(cells, cell => cell.Positive))
        {
            Trials = Array.ConvertAll(cells, cell => cell.Tested),
            Offset = offset,
        };
    }

    private double[]? StartOf(LinkModel model, int[] free)
    {
        double?[] given = Settings.Starts.Length == 0
            ? []
            : [.. free.Prepend(0).Select(term => Settings.StartValue(model.Terms[term].Name))];
        return given.Any(value => value is not null) ? Array.ConvertAll(given, value => value ?? 0) : null;
    }

    // A mean over bands, or a fixed intercept, is no longer a linear model. Fisher scoring goes on from the regression.
    private Maximum Finish(LinkModel model, int[] free, RegressionFit regression)
    {
        var isWhole = Settings.Fixed.Length == 0;
        var values = isWhole ? regression.Coefficients : Array.ConvertAll(model.Terms, term => term.IsFixed ? term.Bounds.Lower : 0);
        if (!isWhole && regression.Status == FitStatus.Converged)
        {
            foreach (var (term, coefficient) in free.Prepend(0).Zip(regression.Coefficients))
            {
                values[term] = coefficient;
            }
        }

        if (Settings.Bands == BandRule.Midpoint && (isWhole || !model.Terms[0].IsFixed))
        {
            return new Maximum(values, regression.LogLikelihood, Converged: true, Evaluations: 0);
        }

        var objective = Criterion.Of(Survey, model, Settings, FitMethod.Ml).Objective;
        return new LineSearchMaximiser(Optimiser.GaussNewton).Run(objective, values).GetAwaiter().GetResult();
    }

    private bool RisesFromCellToCell(LinkModel model, double[] values)
    {
        var linear = Array.ConvertAll(Survey.Cells, cell => model.Linear(cell.Age, values));
        return Enumerable.Range(1, linear.Length - 1).All(cell => linear[cell] >= linear[cell - 1]);
    }
}
