using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Methods.Diagnostic.Hidden;
using NatHist.Methods.Diagnostic.Latent;
using NatHist.Methods.Diagnostic.Mixture;

namespace NatHist.Methods.Diagnostic.Bayes;

/// <summary>A model of two classes with its priors.</summary>
/// <param name="Likelihood">The same model without priors, in whose layout the draws are reported.</param>
/// <param name="Prevalences">Each population's prior, unless there is a hierarchy.</param>
/// <param name="ClassPriors">For each class, the priors of the probabilities in its law's state.</param>
/// <param name="Relabels">No prior gives the classes a meaning, so each draw is put in order.</param>
[GenerateSerializer, Immutable]
internal sealed record BayesModel(
    HiddenModel Likelihood, Dependence? Dependence, BetaPrior[] Prevalences, BetaPrior[][] ClassPriors, Hierarchy? Hierarchy, bool Relabels)
{
    /// <summary>The tests' part of the model; null for markers.</summary>
    public LatentClassModel? OfTests => Likelihood as LatentClassModel ?? (Likelihood as RandomEffectModel)?.Marginal;

    /// <summary>The terms of a draw, for their names and keys alone.</summary>
    public TermEstimate[] Labels =>
    [
        .. Terms(
            Likelihood.InteriorPoint(StreamKey.For(1, "labels").StreamAt(0)),
            Hierarchy is null ? [] : Hierarchy.Terms(Hierarchy.Centre(), isSwapped: false)),
    ];

    /// <param name="results">The distinct results, whatever their population.</param>
    public ClassLaw LawOf(int latent, Patterns results) => Likelihood switch
    {
        NormalMixture normal => new NormalLaw(normal, latent, results),
        RandomEffectModel effect => new RandomEffectLaw(effect, latent, ClassPriors[latent], results),
        _ when Dependence is null => new IndependentLaw(OfTests!, latent, ClassPriors[latent], results),
        _ when Dependence is Bayes.Dependence.Covariance => new CovarianceLaw(OfTests!.FirstCell(latent, 0), ClassPriors[latent], results),
        _ => new ConditionalLaw(OfTests!.FirstCell(latent, 0), ClassPriors[latent], results),
    };

    /// <summary>The terms of one draw. The class shares are left out, since they only repeat the prevalence.</summary>
    /// <param name="hierarchy">The terms of the hierarchy, if there is one.</param>
    public IEnumerable<TermEstimate> Terms(double[] point, TermEstimate[] hierarchy)
    {
        var own = Likelihood.Terms(point).Where(term => term.Term != ClassShares.ShareTerm);
        return Dependence switch
        {
            null when hierarchy.Length == 0 => own,
            Bayes.Dependence.Random => [.. hierarchy, .. own, .. RandomEffectLaw.Dependence((RandomEffectModel)Likelihood, point)],
            Bayes.Dependence.Conditional => [.. hierarchy, .. own, .. Conditionals(point)],
            _ => [.. hierarchy, .. own],
        };
    }

    // The chance that the second test is right, when the first is right (lambda) and when it is wrong (gamma).
    private IEnumerable<TermEstimate> Conditionals(double[] point)
    {
        TermEstimate Term(string name, int latent, int first)
        {
            var cell = OfTests!.FirstCell(latent, 0) + (2 * first);
            return new TermEstimate(name, point[cell + latent] / (point[cell] + point[cell + 1]), Interval.Unit) { Class = latent + 1 };
        }

        return Enumerable.Range(0, 2).SelectMany(latent => new[] { Term("lambda", latent, latent), Term("gamma", latent, 1 - latent) });
    }
}
