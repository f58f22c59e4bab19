using NatHist.Core.Compute;
using NatHist.Methods.Diagnostic.Hidden;
using NatHist.Methods.Diagnostic.Latent;
using static NatHist.Methods.Diagnostic.Hidden.ClassShares;

namespace NatHist.Methods.Diagnostic.Bayes;

/// <summary>Where the chains begin. With many subjects they never swap the classes, so the start decides which is the diseased.</summary>
internal static class ChainStart
{
    // The chains need only be near the best maximum.
    private const int Starts = 20;
    private const int Iterations = 500;

    // A fit on a boundary would give a prior no density, or an infinite one.
    private const double Edge = 0.01;

    /// <summary>Each row's chance of disease at the EM fit, or null to start at the prior means.</summary>
    public static async Task<double[]?> Find(ICompute compute, BayesDesign design, Patterns rows, bool isIdentifiable, long seed)
    {
        var model = design.Model;

        // From priors that are alike in both classes, each chain would take either for the diseased.
        if (!isIdentifiable && (model.Relabels || !model.ClassPriors[Healthy].SequenceEqual(model.ClassPriors[Diseased])))
        {
            return null;
        }

        var likelihood = model.Likelihood;
        var ends = await (await EmSearch.On(compute, rows)).Climb(likelihood, new SearchPlan(Starts, Iterations, seed));
        return ModelFit.Best(likelihood, rows, ends) is { } fit
            ? likelihood.FitOfRows(rows, fit.Point).Memberships[PriorsSwap(design, fit.Point) ? Healthy : Diseased]
            : null;
    }

    // EM orders the classes by all results. They are swapped if that leaves the tests with priors worse than chance, against those priors.
    private static bool PriorsSwap(BayesDesign design, double[] point)
    {
        var terms = design.Model.Likelihood.Terms(point).Where(term => term.Term is DiscreteTest.Sensitivity or DiscreteTest.Specificity);
        double youden = 0, gain = 0;
        foreach (var ofTest in terms.Chunk(2))
        {
            var priors = Array.ConvertAll(ofTest, term => design.PriorOf(term) ?? BetaPrior.Uniform);
            var sensitivity = Math.Clamp(ofTest[0].Estimate, Edge, 1 - Edge);
            var specificity = Math.Clamp(ofTest[1].Estimate, Edge, 1 - Edge);
            youden += priors.All(prior => prior == BetaPrior.Uniform) ? 0 : sensitivity + specificity - 1;
            gain += priors[0].LogDensityAt(1 - specificity) - priors[0].LogDensityAt(sensitivity);
            gain += priors[1].LogDensityAt(1 - sensitivity) - priors[1].LogDensityAt(specificity);
        }

        return youden < 0 && gain > 0;
    }
}
