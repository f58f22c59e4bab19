using NatHist.Core;
using NatHist.Core.Optimisation;
using NatHist.Methods.Sero.Data;

namespace NatHist.Methods.Sero.Fit.Hazard;

/// <summary>Fits a hazard model: finds the best start, and runs each optimiser from it.</summary>
internal sealed class HazardSearch
{
    private const double Tie = 1e-6;

    // Values of the criterion this close are one maximum, of which the end that converged is preferred.
    private const double Near = 1e-3;

    // A resample moves the log-likelihood by a few units, so a rival this far down stays down.
    private const double OutOfReach = 15;

    // This leaves an error of about a thousandth of a standard error, far below the noise of a bootstrap.
    private const double ResampleTolerance = 1e-6;

    private static readonly double[] BarrierCounts = [1e-1, 1e-3, 1e-5, 1e-7];

    private readonly Survey _survey;
    private readonly FitSettings _settings;
    private readonly HazardModel _model;
    private readonly Criterion _criterion;

    public HazardSearch(Survey survey, ModelKind kind, FitSettings settings)
    {
        _survey = survey;
        _settings = settings;
        _model = new HazardModel(kind, settings, Array.ConvertAll(survey.Cells, cell => cell.Age));
        _criterion = Criterion.Of(survey, _model, settings, settings.Hazard.Method);
    }

    public async Task<HazardFit> Run()
    {
        RequireEstimable();
        var start = await ChooseStart();
        if (!_criterion.Evaluate(start.Values).IsFinite)
        {
            throw new NoAnswerException(
                "The starting values give a prevalence that the data rule out, or that is not between 0 and 1. Change --start or --fix.");
        }

        var runs = await Task.WhenAll(_settings.Hazard.Optimisers.Select(optimiser => Climb(new(optimiser), start.Values)));
        var fit = new HazardFit(_criterion, Best(runs.Where(run => run.End.Converged).DefaultIfEmpty(Best(runs))), runs, start.IsClearCut);
        if (fit.Best.End.Converged)
        {
            return fit;
        }

        // A search that runs along a ridge is better explained by the terms that it cannot tell apart.
        fit.RequireLevel();
        _ = new Covariance(fit);
        throw new NoAnswerException(
            "The search did not converge. Try another --optimizer or --start, hold a term with --fix, or choose a simpler model.");
    }

    /// <summary>For a resample of a survey whose own fit was clear-cut.</summary>
    public async Task<HazardFit> RunFrom(double[] estimates)
    {
        var run = await Climb(new(_settings.Hazard.Optimisers[0]) { Tolerance = ResampleTolerance }, estimates);
        return run.End.Converged ? new HazardFit(_criterion, run, [run], isClearCut: true) : await Run();
    }

    private static OptimiserRun Best(IEnumerable<OptimiserRun> runs) => runs.Aggregate(Better);

    private static OptimiserRun Better(OptimiserRun first, OptimiserRun second)
    {
        var margin = second.End.Converged == first.End.Converged ? Tie : second.End.Converged ? -Near : Near;
        return second.End.Value > first.End.Value + margin ? second : first;
    }

    private void RequireEstimable()
    {
        var free = _model.Terms.Count(term => !term.IsFixed);
        ModelFit.RequireEnoughCells(_survey, free);
        if (free > 0 && !_survey.IsNotified && _survey.Cells.All(cell => cell.Positive >= _settings.Assay.Sensitivity * cell.Tested))
        {
            throw new NoAnswerException(
                "At every age, as many sera are positive as the assay can show, so the force of infection has no finite estimate. " +
                "It takes younger subjects to measure it.");
        }
    }

    private async Task<Start> ChooseStart()
    {
        var given = Array.ConvertAll(_model.Terms, term => term.IsFixed ? term.Bounds.Lower : _settings.StartValue(term.Name));
        if (Array.TrueForAll(given, value => value is not null))
        {
            return new Start(_criterion.Objective.Clamp(Array.ConvertAll(given, value => value!.Value)), IsClearCut: true);
        }

        var starts = new HazardStarts(_criterion, _model, _settings);
        var profile = await starts.Profile();
        var found = profile.Length == 0 ? new Start(starts.From(profile).Single(), IsClearCut: true) : await BestOf(starts, profile);
        return found with { Values = _criterion.Objective.Clamp([.. given.Zip(found.Values, (chosen, own) => chosen ?? own)]) };
    }

    private async Task<Start> BestOf(HazardStarts starts, Maximum[] profile)
    {
        double[][] points = [.. starts.From(profile)];
        var trials = await Task.WhenAll(points.Select(point => Climb(new(Optimiser.Marquardt), point)));
        var best = Best(trials);
        var shortfalls = trials.Select(trial => best.End.Value - trial.End.Value);
        var isClearCut = shortfalls.All(shortfall => shortfall is < Near or > OutOfReach)
            && best.End.Value - Math.Max(profile[0].Value, profile[^1].Value) > OutOfReach;
        return new Start(points[Array.IndexOf(trials, best)], isClearCut);
    }

    private async Task<OptimiserRun> Climb(LineSearchMaximiser search, double[] start)
    {
        var optimiser = search.Method;
        var run = new OptimiserRun(optimiser, Settled(await search.Run(_criterion.Objective, start)));
        if (!run.End.Converged && _model.Form is FarringtonForm && _model.Terms[FarringtonForm.Rise] is { IsFixed: false, Bounds.Lower: 0 })
        {
            run = Better(run, new OptimiserRun(optimiser, await AtFold(search, run.End)));
        }

        if (!run.End.Converged && _model.Maternal is { } maternal && !_model.Terms[maternal].IsFixed)
        {
            run = Better(run, new OptimiserRun(optimiser, await AtCorner(search, run.End, maternal), maternal));
        }

        return !run.End.Converged && _model.CanFallBelowZero && _criterion.Method == FitMethod.Ml
            ? Better(run, new OptimiserRun(optimiser, await AlongEdge(search, start), IsOnEdge: true))
            : run;
    }

    // At b₁ = 0 the slopes by b₁ and b₂ are parallel, so scoring only creeps towards a maximum there.
    private Task<Maximum> AtFold(LineSearchMaximiser search, Maximum stalled) => GoOnHolding(search, stalled, FarringtonForm.Rise, 0);

    // The criterion has a corner wherever protection ends at an age of the data, and no gradient vanishes at a corner.
    private Task<Maximum> AtCorner(LineSearchMaximiser search, Maximum stalled, int maternal)
    {
        var corners = _survey.Cells.SelectMany(cell => new[] { cell.Band.From, cell.Age }).Concat(_model.Form.Knots);
        return GoOnHolding(search, stalled, maternal, corners.MinBy(age => Math.Abs(age - stalled.Point[maternal])));
    }

    private async Task<Maximum> GoOnHolding(LineSearchMaximiser search, Maximum stalled, int term, double value)
    {
        var end = Settled(await search.Run(_criterion.Objective.Holding(term, value), stalled.Point));
        return end with { Iterations = stalled.Iterations + end.Iterations };
    }

    // The best curve may touch 0 at an age with no positives, where shortened steps jam. A fraction of a positive there is a
    // logarithmic barrier, which leads the search along that edge as it shrinks (Nocedal and Wright 2006, chapter 19).
    private async Task<Maximum> AlongEdge(LineSearchMaximiser search, double[] start)
    {
        var fitted = _criterion.Fitted(start);
        var end = new Maximum(start, double.NegativeInfinity, Converged: false, Evaluations: 0);
        foreach (var fraction in BarrierCounts)
        {
            var cells = _survey.Cells.Zip(
                fitted, (cell, chance) => cell.Positive == 0 && chance.Positive > 0 ? cell with { Positive = fraction } : cell);
            var barred = Criterion.Of(_survey with { Cells = [.. cells] }, _model, _settings, FitMethod.Ml);
            var next = await search.Run(barred.Objective, end.Point);
            end = next with { Iterations = end.Iterations + next.Iterations };
        }

        return end with { Value = _criterion.Evaluate(end.Point).Value };
    }

    private Maximum Settled(Maximum end)
    {
        double[] values = [.. end.Point];
        _model.Form.Settle(values, _model.Onset(values));
        if (values.AsSpan().SequenceEqual(end.Point))
        {
            return end;
        }

        values = _criterion.Objective.Clamp(values);
        var value = _criterion.Evaluate(values).Value;
        return value >= end.Value - Tie ? end with { Point = values, Value = value } : end;
    }

    private sealed record Start(double[] Values, bool IsClearCut);
}
