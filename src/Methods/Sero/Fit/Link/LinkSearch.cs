using NatHist.Core;
using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Regression;
using NatHist.Core.Text;
using NatHist.Methods.Sero.Data;

namespace NatHist.Methods.Sero.Fit.Link;

/// <param name="SearchedPowers">How many of the winner's powers were chosen by the data. Each is a parameter in AIC and BIC.</param>
internal sealed record LinkChoice(CandidateFit Winner, int SearchedPowers)
{
    /// <summary>The fall in deviance from the straight line to the best first degree, where the degree was chosen too.</summary>
    public double Nonlinearity { get; init; } = double.NaN;

    /// <summary>The fall from there to the best second degree.</summary>
    public double SecondDegree { get; init; } = double.NaN;

    public double PenalisedLogLikelihood => Winner.LogLikelihood - Winner.Degree - SearchedPowers;
}

/// <summary>Fits a link model: tries every link and power, and chooses among them.</summary>
internal sealed class LinkSearch(Survey survey, ModelKind kind, FitSettings settings)
{
    // Log-likelihoods this close are a tie, which goes to the earlier candidate.
    private const double Tie = 1e-9;

    public async Task<LinkFit> Run(ICompute compute)
    {
        var candidates = Candidate.AllOf(kind, settings);
        RequireEstimable(new LinkModel(candidates[0], survey, settings));
        compute.BeginStage($"Fitting {kind.Name()}", candidates.Length);
        var work = new FitCandidates(survey, settings, candidates, kind.IsFractional() ? settings.Link.Monotone : MonotoneRule.Off);
        CandidateFit[] fits = [.. await compute.Replicate(candidates.Length, work)];
        var choices = fits.GroupBy(fit => fit.Candidate.Link, (_, own) => kind == ModelKind.Fp ? ChooseDegree([.. own]) : Choose(own));
        var choice = Highest(choices.OfType<LinkChoice>(), found => found.PenalisedLogLikelihood) ?? throw NoWinner(fits);
        var model = new LinkModel(choice.Winner.Candidate, survey, settings);
        return new LinkFit(Criterion.Of(survey, model, settings, FitMethod.Ml), choice, fits);
    }

    /// <summary>That of the free straight line under this link, against which gains are measured; NaN if it cannot be fitted.</summary>
    public double LineLogLikelihood(LinkKind link)
    {
        var free = settings with { Fixed = [], Starts = [] };
        return new FitCandidates(survey, free, [new Candidate(link, [1])], MonotoneRule.Off).Run(0, CancellationToken.None).LogLikelihood;
    }

    /// <summary>The passing candidate with the lowest deviance.</summary>
    public static CandidateFit? Best(IEnumerable<CandidateFit> fits) => Highest(fits.Where(fit => fit.Passes), fit => fit.LogLikelihood);

    private static T? Highest<T>(IEnumerable<T> items, Func<T, double> value)
        where T : class =>
        items.Aggregate(default(T), (best, item) => best is null || value(item) > value(best) + Tie ? item : best);

    private static double Fall(CandidateFit? from, CandidateFit? to) => 2 * (to?.LogLikelihood - from?.LogLikelihood) ?? double.NaN;

    private LinkChoice? Choose(IEnumerable<CandidateFit> fits) => Best(fits) is { } best ? new LinkChoice(best, Searched(best)) : null;

    private int Searched(CandidateFit fit) => kind.IsFractional() && settings.Link.Powers.Length > 1
        ? Candidate.PowerTerms.Take(fit.Degree).Count(name => settings.FixedValue(name) is null)
        : 0;

    // Royston and Altman's (1994) two tests. A degree with no passing candidate is passed over.
    private LinkChoice? ChooseDegree(CandidateFit[] fits)
    {
        var line = fits.First(fit => fit.Candidate.IsStraightLine);
        var first = Best(fits.Where(fit => fit.Degree == 1));
        var second = Best(fits.Where(fit => fit.Degree == 2));
        var (nonlinearity, secondDegree) = (Fall(line, first), Fall(first, second));
        LinkChoice? choice;
        if (first is null || secondDegree > ChiSquare.Quantile(settings.Link.SelectLevel, 2))
        {
            choice = second is null ? null : new LinkChoice(second, Searched(second));
        }
        else
        {
            var isCurved = !line.Passes || nonlinearity > ChiSquare.Quantile(settings.Link.SelectLevel, 1);
            choice = isCurved ? new LinkChoice(first, Searched(first)) : new LinkChoice(line, SearchedPowers: 0);
        }

        return choice is null ? null : choice with { Nonlinearity = nonlinearity, SecondDegree = secondDegree };
    }

    private void RequireEstimable(LinkModel simplest)
    {
        var free = simplest.Terms.Count(term => !term.IsFixed);
        ModelFit.RequireEnoughCells(survey, free);
        if (free < simplest.TermCount)
        {
            return;
        }

        var cells = survey.ByAge();
        var (allNegative, allPositive) = (cells.All(cell => cell.Positive == 0), cells.All(cell => cell.Negative == 0));
        if (allNegative || allPositive)
        {
            throw new NoAnswerException(
                $"All the sera agree: every one is {(allNegative ? "negative" : "positive")}, so no finite estimate exists. " +
                "Give limits with sero prevalence instead.");
        }

        var positives = Array.FindAll(cells, cell => cell.Positive > 0);
        var negatives = Array.FindAll(cells, cell => cell.Negative > 0);
        var isRising = negatives[^1].Age <= positives[0].Age;
        if (cells.Length > 1 && (isRising || positives[^1].Age <= negatives[0].Age))
        {
            throw new NoAnswerException(
                $"Negatives and positives are separated by age, at {(isRising ? positives : negatives)[0].Band}, so no finite estimate " +
                "exists. Use a hazard model, such as constant, or isotonic.");
        }
    }

    private NoAnswerException NoWinner(CandidateFit[] fits)
    {
        if (fits.Any(fit => fit.Converged))
        {
            return new NoAnswerException(
                "There is no monotone candidate: each has a negative force of infection somewhere. Try other --powers, or accept " +
                "that with --monotone off.");
        }

        var culprits = fits[0].Culprits.DefaultIfEmpty("beta_0").ToList();
        var assay = settings.Assay == Assay.Perfect ? "" : ", or as near to it as the assay allows";
        return fits[0].Status switch
        {
            FitStatus.Collinear => Covariance.Singular(culprits),
            FitStatus.Separated => new NoAnswerException(
                $"Negatives and positives are separated{assay}, so {Names.List(culprits)} would run to infinity. Use fewer terms, " +
                "or a hazard model."),
            _ => new NoAnswerException("The regression did not converge. Use fewer terms, or a hazard model."),
        };
    }
}
