namespace NatHist.Core.Numerics;

/// <summary>A rule for expectations under the standard normal law: E f(Z) is about Σ weight·f(node). The nodes rise.</summary>
internal sealed record GaussHermite(double[] Nodes, double[] Weights)
{
    /// <summary>The nodes are the eigenvalues of the polynomials' recurrence (Golub and Welsch 1969).</summary>
    public static GaussHermite Of(int points)
    {
        int[] all = [.. Enumerable.Range(0, points)];
        var recurrence = Array.ConvertAll(all, i => Array.ConvertAll(all, j => Math.Abs(i - j) == 1 ? Math.Sqrt(Math.Max(i, j)) : 0));
        double[] roots = [.. SymmetricEigen.Of(recurrence, all).Select(pair => pair.Value).Order()];
        var nodes = Array.ConvertAll(all, i => (roots[i] - roots[points - 1 - i]) / 2);
        return new GaussHermite(nodes, Array.ConvertAll(nodes, node => WeightAt(node, points)));
    }

    // 1/Σp², over the orthonormal polynomials p. Unlike the eigenvectors, this keeps the relative precision of the outer weights.
    private static double WeightAt(double node, int points)
    {
        double previous = 0, current = 1, sum = 0;
        for (var degree = 0; degree < points; degree++)
        {
            sum += current * current;
            (previous, current) = (current, ((node * current) - (Math.Sqrt(degree) * previous)) / Math.Sqrt(degree + 1));
        }

        return 1 / sum;
    }
}
