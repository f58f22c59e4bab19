using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Methods.Diagnostic.Hidden;
using NatHist.Methods.Diagnostic.Mixture;

namespace NatHist.Methods.Diagnostic.Bayes;

/// <param name="Terms">The draws of each term.</param>
/// <param name="MeanPoint">The mean of all the points drawn.</param>
/// <param name="SomePoints">Evenly spaced ones, for curves that are not linear in the point.</param>
/// <param name="Collapsed">The draws in which a class had too few subjects to give its markers a covariance.</param>
[GenerateSerializer, Immutable]
internal sealed record ChainDraws(double[][] Terms, double[] MeanPoint, double[][] SomePoints, int Collapsed);

/// <param name="Start">Each row's chance of disease at the EM fit, or null.</param>
[GenerateSerializer, Immutable]
internal sealed record RunChain(BayesModel Model, Patterns Rows, double[]? Start, int Jumps, int Warmup, int Draws, StreamKey Key)
    : IReplicateWork<ChainDraws>
{
    private const int MostRemembered = 2_000;
    private const int MostPoints = 500;

    public ChainDraws Run(int index, CancellationToken cancellation)
    {
        var chain = new GibbsChain(Model, Rows, Start, Key.StreamAt(index)) { Jumps = Jumps };
        for (var step = 0; step < Warmup; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            chain.Sweep();
            if (step % Stride(Warmup, MostRemembered) == 0)
            {
                chain.Remember();
            }
        }

        var drawn = new double[Model.Likelihood.Space.Size];
        var mean = new double[drawn.Length];
        var collapsed = 0;
        var points = new List<double[]>();
        double[][] terms = [.. Model.Labels.Select(_ => new double[Draws])];
        for (var draw = 0; draw < Draws; draw++)
        {
            cancellation.ThrowIfCancellationRequested();
            chain.Sweep();
            chain.Write(drawn);
            var isSwapped = Model.Relabels && !Model.Likelihood.IsOrdered(drawn);
            var point = isSwapped ? Model.Likelihood.Arranged(drawn) : drawn;
            collapsed += Model.Likelihood is NormalMixture && chain.SmallerClass <= Rows.Columns.Length ? 1 : 0;
            var next = 0;
            foreach (var term in Model.Terms(point, chain.HierarchyTerms(isSwapped)))
            {
                terms[next++][draw] = term.Estimate;
            }

            VectorAlgebra.AddMultiple(mean, 1.0 / Draws, point);
            if (draw % Stride(Draws, MostPoints) == 0)
            {
                points.Add([.. point]);
            }
        }

        return new ChainDraws(terms, mean, [.. points], collapsed);
    }

    private static int Stride(int steps, int most) => ((steps - 1) / most) + 1;
}
