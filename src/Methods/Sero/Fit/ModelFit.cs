using NatHist.Core;
using NatHist.Core.Compute;
using NatHist.Core.Optimisation;
using NatHist.Methods.Sero.Data;
using NatHist.Methods.Sero.Fit.Hazard;
using NatHist.Methods.Sero.Fit.Link;

namespace NatHist.Methods.Sero.Fit;

/// <summary>A model fitted to a survey. Errors and measures of fit are left to others, since a bootstrap needs neither.</summary>
internal abstract class ModelFit
{
    public abstract AgeCurve Curve { get; }

    /// <summary>The terms that were estimated, those on a bound among them.</summary>
    public abstract int Parameters { get; }

    public virtual double[] Estimates => [];

    /// <exception cref="NoAnswerException">The model cannot be fitted to these cells.</exception>
    public static async Task<ModelFit> Of(Survey survey, ModelKind kind, FitSettings settings, ICompute compute)
    {
        if (kind.IsHazard())
        {
            return await new HazardSearch(survey, kind, settings).Run();
        }

        return kind.IsLink() ? await new LinkSearch(survey, kind, settings).Run(compute) : new IsotonicFit(survey, settings);
    }

    /// <summary>Each cell's chance of testing positive, or its share of the cases.</summary>
    public abstract Chance[] Fitted();

    public static void RequireEnoughCells(Survey survey, int terms)
    {
        var cells = survey.Cells.Length - (survey.IsNotified ? 1 : 0);
        if (cells < terms)
        {
            throw new NoAnswerException(
                $"There are fewer cells than terms: {cells} to estimate {terms}. Choose a simpler model, or hold a term with --fix.");
        }
    }
}

internal abstract class ParametricFit(Criterion criterion, double[] estimates) : ModelFit
{
    public Criterion Criterion { get; } = criterion;

    public Term[] Terms => Criterion.Model.Terms;

    public override double[] Estimates { get; } = estimates;

    public override AgeCurve Curve => field ??= Criterion.Model.CurveAt(Estimates);

    public override int Parameters => Terms.Count(term => !term.IsFixed);

    public override Chance[] Fitted() => Criterion.Fitted(Estimates);

    public virtual bool IsOnBound(int term) => !Terms[term].IsFixed && !Terms[term].Bounds.Surrounds(Estimates[term]);
}

/// <summary>Where one optimiser ended.</summary>
/// <param name="Kink">The term that had to be held at a corner of the likelihood, if any.</param>
/// <param name="IsOnEdge">The search had to follow the edge where a fitted chance is 0.</param>
internal sealed record OptimiserRun(Optimiser Optimiser, Maximum End, int? Kink = null, bool IsOnEdge = false);

/// <param name="isClearCut">There is one maximum, well inside, so a survey like this one will have its own nearby.</param>
internal sealed class HazardFit(Criterion criterion, OptimiserRun best, OptimiserRun[] runs, bool isClearCut)
    : ParametricFit(criterion, best.End.Point)
{
    private const double FewestInfected = 1e-4;

    public OptimiserRun Best { get; } = best;

    public OptimiserRun[] Runs { get; } = runs;

    public bool IsClearCut { get; } = isClearCut;

    public override bool IsOnBound(int term) => base.IsOnBound(term) || term == Best.Kink;

    /// <summary>Cases show the level of λ only by the susceptibles running out. If they do not, the fit slides to a level of 0.</summary>
    public void RequireLevel()
    {
        var survey = Criterion.Survey;
        if (survey.IsNotified && Parameters > 0 && Math.Abs(Curve.Prevalence(survey.Cells[^1].Band.To).Positive) < FewestInfected)
        {
            throw new NoAnswerException(
                "The cases do not fall off with age as they would if the susceptibles ran out, so the level of the force of infection " +
                "runs to its bound of 0. Add older ages, or hold a term with --fix.");
        }
    }
}

internal sealed class LinkFit(Criterion criterion, LinkChoice choice, CandidateFit[] candidates)
    : ParametricFit(criterion, choice.Winner.Coefficients)
{
    public LinkChoice Choice { get; } = choice;

    public CandidateFit[] Candidates { get; } = candidates;
}
