using NatHist.Core.Compute;
using NatHist.Core.Numerics;

namespace NatHist.Methods.Abc.Posteriors;

/// <summary>One parameter's estimates, and its prior and posterior densities on a grid for plotting.</summary>
[GenerateSerializer, Immutable]
internal sealed record Marginal(PosteriorEstimate Estimate, double[] Grid, double[] PriorDensity, double[] PosteriorDensity)
{
    public const double PlottedShare = 0.995;
    private const int GridPoints = 121;

    /// <summary>The mean lies in a trough: under half as high as peaks on both sides, of which the lower is no mere ripple.</summary>
    public bool IsSplit()
    {
        var above = Array.FindIndex(Grid, value => value > Estimate.Estimate);
        if (above < 1)
        {
            return false;
        }

        var lowerPeak = Math.Min(PosteriorDensity[..above].Max(), PosteriorDensity[above..].Max());
        return lowerPeak > PosteriorDensity.Max() / 4 && Math.Max(PosteriorDensity[above - 1], PosteriorDensity[above]) < lowerPeak / 2;
    }

    public static Marginal Of(string name, WeightedSample draws, PriorCurve prior, double level)
    {
        // The grid stops a hair inside a bounded prior, whose density is 0 on its very ends.
        var atTheDraws = draws.EqualTails(PlottedShare);
        var shown = prior.Bulk().Hull(atTheDraws);
        var grid = new Interval(shown.Lower + (shown.Width * 1e-6), shown.Upper - (shown.Width * 1e-6)).Grid(GridPoints);
        if (atTheDraws.Width < shown.Width / 4)
        {
            grid = [.. grid.Concat(atTheDraws.Grid(GridPoints / 2)).Order()];
        }

        var density = Array.ConvertAll(grid, new KernelDensity(draws).At);
        return new Marginal(PosteriorEstimate.Of(name, draws, level), grid, prior.DensityAt(grid), density);
    }
}

/// <summary>Summarises each parameter of a posterior, as one replicate each.</summary>
[GenerateSerializer, Immutable]
internal sealed record SummariseMarginals(Posterior Posterior, PriorCurve[] Priors, double Level) : IReplicateWork<Marginal>
{
    public Marginal Run(int index, CancellationToken cancellation) =>
        Marginal.Of(Posterior.Names[index], Posterior.Marginal(index), Priors[index], Level);
}
