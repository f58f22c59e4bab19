using NatHist.Core.Numerics;
using NatHist.Core.Optimisation;
using NatHist.Methods.Sero.Data;

namespace NatHist.Methods.Sero.Fit.Hazard;

/// <summary>
/// Starting values from the data alone. With b₂, the maternal age and the rate of reversion held, Λ is about linear in the other
/// terms and the criterion has one maximum. So those three are profiled on a grid, and each peak of the profile is a start.
/// </summary>
internal sealed class HazardStarts(Criterion criterion, HazardModel model, FitSettings settings)
{
    private const int MostPeaks = 4;
    private const double DecayRatio = 1.4;

    private static readonly LineSearchMaximiser Rough = new(Optimiser.GaussNewton) { Tolerance = 1e-3, MostIterations = 40 };

    private readonly Survey _survey = criterion.Survey;

    // Never 0, since it sets the scale of rates.
    private readonly double _meanAge =
        Math.Max(criterion.Survey.Cells.Sum(cell => cell.Age * Math.Max(cell.Tested, cell.Positive)) / criterion.Survey.Subjects, 1e-6);

    /// <summary>The best fit at each point of the grid; empty if the model needs none.</summary>
    public async Task<Maximum[]> Profile()
    {
        List<Objective> grid = [criterion.Objective];
        var axes = Axes().Where(axis => !model.Terms[axis.Term].IsFixed).ToList();
        foreach (var axis in axes)
        {
            grid = [.. from objective in grid from value in axis.Values select objective.Holding(axis.Term, value)];
        }

        return axes.Count == 0 ? [] : await Task.WhenAll(grid.Select(objective => Rough.Run(objective, Guess(objective))));
    }

    public IEnumerable<double[]> From(Maximum[] profile)
    {
        if (profile.Length == 0)
        {
            return [Guess(criterion.Objective)];
        }

        bool IsPeak(Maximum point, int index) =>
            point.Value >= profile[Math.Max(index - 1, 0)].Value && point.Value >= profile[Math.Min(index + 1, profile.Length - 1)].Value;

        IEnumerable<Maximum> Highest(IEnumerable<Maximum> points) => points.OrderByDescending(point => point.Value).Take(MostPeaks);

        // Corners in the maternal age can hide one maximum beside another, so the runners-up are tried too.
        var runnersUp = model.Maternal is { } maternal && !model.Terms[maternal].IsFixed ? Highest(profile) : [];
        var peaks = Highest(profile.Where(IsPeak)).Union(runnersUp).Select(peak => peak.Point).ToList();
        return model.Form is FarringtonForm && !_survey.IsNotified && FromLinearised(peaks[0]) is { } line ? [.. peaks, line] : peaks;
    }

    private IEnumerable<Axis> Axes()
    {
        if (model.Maternal is { } maternal)
        {
            // Each early positive that may be false can make a maximum of its own.
            var (limit, points) = (FirstInfectedAge(), settings.Assay.Specificity < 1 ? 16 : 3);
            yield return new Axis(maternal, [.. Enumerable.Range(0, points).Select(point => limit * (point + 0.5) / points)]);
        }

        if (model.Seroreversion is { } reversion)
        {
            yield return new Axis(reversion, [0, 0.3 / _meanAge, 1 / _meanAge, 3 / _meanAge]);
        }

        if (model.Form is FarringtonForm)
        {
            // From a decay that hardly shows by the oldest age, to one that is over by the youngest.
            var fastest = model.Form.Terms[FarringtonForm.Decay].Bounds.Upper;
            List<double> decays = settings.Hazard.Unconstrained ? [] : [0];
            for (var decay = 0.25 / Math.Max(_survey.Ages.Upper, _meanAge); decay < fastest; decay *= DecayRatio)
            {
                decays.Add(decay);
            }

            yield return new Axis(FarringtonForm.Decay, [.. decays, fastest]);
        }
    }

    // The first with more positives than the assay's errors would explain.
    private double FirstInfectedAge()
    {
        bool IsInfected(SurveyCell cell)
        {
            var falsePositives = cell.Tested * (1 - settings.Assay.Specificity);
            return cell.Positive > (falsePositives > 0 ? falsePositives + (4 * Math.Sqrt(falsePositives)) + 1 : 0);
        }

        return _survey.ByAge().Where(IsInfected).Select(cell => cell.Age).FirstOrDefault(_meanAge);
    }

    // A rate that gives about the overall prevalence, raised or lowered if that is impossible beside the terms that are held.
    private double[] Guess(Objective objective)
    {
        var overall = settings.Assay.Corrected(_survey.Cells.Sum(cell => cell.Positive) / _survey.Subjects);
        var rate = (_survey.IsNotified ? 1 : -Math.Log(1 - Math.Clamp(overall, 0.1 / _survey.Subjects, 0.99))) / _meanAge;
        double[] Scaled(double factor)
        {
            var values = objective.Clamp(new double[model.Terms.Length]);
            model.Form.Guess(values, factor * rate, _meanAge);
            return objective.Clamp(values);
        }

        double[] factors = [1, 0.25, 4, 0.03, 30, 0.001, 1000];
        return factors.Select(Scaled).FirstOrDefault(values => criterion.Evaluate(values).IsFinite) ?? Scaled(1);
    }

    // With b₃ = 0, −ln(λ/a) = −ln b₁ + b₂a (Del Fava 2007, equation 3.17).
    private double[]? FromLinearised(double[] others)
    {
        var rows = Array.FindAll(Empirical.Of(_survey, settings.Assay), row => double.IsFinite(row.Linearised));
        if (rows.Length < 2)
        {
            return null;
        }

        var line = new LeastSquares([Array.ConvertAll(rows, row => row.Age)], Array.ConvertAll(rows, _ => 1.0))
            .Fit(Array.ConvertAll(rows, row => row.Linearised));
        return line.Slopes[0] > 0 ? [Math.Exp(-line.Intercept), line.Slopes[0], 0, .. others[model.Form.Terms.Length..]] : null;
    }

    private sealed record Axis(int Term, double[] Values);
}
