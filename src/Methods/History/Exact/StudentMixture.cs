using MathNet.Numerics;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;

namespace NatHist.Methods.History.Exact;

/// <summary>A multivariate Student law, with the centre and the shape of a normal one, and its share of a mixture.</summary>
[GenerateSerializer, Immutable]
internal sealed record StudentPart(MultivariateNormal Shape, double Share, double LogHeight)
{
    // Tails heavy enough to reach what a fit has missed, and light enough to waste few proposals.
    private const double Freedom = 10;

    private int Dimension => Shape.Mean.Length;

    public static StudentPart Of(MultivariateNormal shape, double share)
    {
        var dimension = shape.Mean.Length;
        var logVolume = shape.Scales.Select((scale, i) => Math.Log(scale * shape.Factor[i][i])).Sum();
        var logConstant = SpecialFunctions.GammaLn((Freedom + dimension) / 2) - SpecialFunctions.GammaLn(Freedom / 2)
            - (dimension * Math.Log(Freedom * Math.PI) / 2);
        return new StudentPart(shape, share, Math.Log(share) + logConstant - logVolume);
    }

    /// <summary>The logarithm of the density times the share.</summary>
    public double LogDensity(double[] point) =>
        LogHeight - ((Freedom + Dimension) / 2 * Math.Log(1 - (2 * Shape.LogKernel(point) / Freedom)));

    public double[] Draw(RandomStream random) => Move(Shape.Mean, 1, Freedom, Freedom, random);

    /// <summary>
    /// A step that leaves this law as it is: the law is a normal one of a random scale, which is drawn given the point, and a
    /// normal law is kept by x ↦ √(1 − step²)·x + step·noise.
    /// </summary>
    public double[] StepFrom(double[] point, double step, RandomStream random) =>
        Move(point, step, Freedom + Dimension, Freedom - (2 * Shape.LogKernel(point)), random);

    private double[] Move(double[] point, double step, double freedom, double squares, RandomStream random)
    {
        var scale = step * Math.Sqrt(squares / (2 * Math.Exp(random.LogGamma(freedom / 2))));
        var kept = Math.Sqrt(1 - (step * step));
        var moved = new double[Dimension];
        Shape.DrawAbout(Shape.Mean, random, moved);
        for (var i = 0; i < moved.Length; i++)
        {
            moved[i] = Shape.Mean[i] + (kept * (point[i] - Shape.Mean[i])) + (scale * (moved[i] - Shape.Mean[i]));
        }

        return moved;
    }
}

/// <summary>An approximation to a posterior. Several parts can follow a ridge that bends, or cover several modes.</summary>
[GenerateSerializer, Immutable]
internal sealed record StudentMixture(StudentPart[] Parts)
{
    private const int FittingRounds = 12;

    /// <summary>By expectation and maximisation, from slices across the points' longest axis.</summary>
    public static StudentMixture Fit(IReadOnlyList<double[]> points, int parts)
    {
        double[][] columns = [.. points[0].Select((_, i) => points.Select(point => point[i]).ToArray())];
        var whole = MultivariateNormal.Fit(columns, [.. points.Select(_ => 1.0 / points.Count)]);
        if (parts == 1)
        {
            return new StudentMixture([StudentPart.Of(whole, 1)]);
        }

        double[][] memberships = [.. Enumerable.Range(0, parts).Select(_ => new double[points.Count])];
        var axis = LongestAxis(whole);
        foreach (var (rank, point) in Enumerable.Range(0, points.Count).OrderBy(point => VectorAlgebra.Dot(axis, points[point])).Index())
        {
            memberships[rank * parts / points.Count][point] = 1;
        }

        var shares = new double[parts];
        for (var round = 1; ; round++)
        {
            var mixture = new StudentMixture(Array.ConvertAll(memberships, members => FitPart(columns, members, parts)));
            if (round == FittingRounds)
            {
                return mixture;
            }

            for (var point = 0; point < points.Count; point++)
            {
                mixture.LogDensity(points[point], shares);
                for (var part = 0; part < parts; part++)
                {
                    memberships[part][point] = shares[part];
                }
            }
        }
    }

    /// <param name="shares">Receives each part's share of the density at this point.</param>
    public double LogDensity(double[] point, double[] shares)
    {
        for (var part = 0; part < Parts.Length; part++)
        {
            shares[part] = Parts[part].LogDensity(point);
        }

        var highest = shares.Max();
        var total = 0.0;
        foreach (ref var share in shares.AsSpan())
        {
            total += share = Math.Exp(share - highest);
        }

        foreach (ref var share in shares.AsSpan())
        {
            share /= total;
        }

        return highest + Math.Log(total);
    }

    public StudentPart Pick(double[] shares, RandomStream random)
    {
        var left = random.Uniform();
        var part = 0;
        while (part < Parts.Length - 1 && (left -= shares[part]) > 0)
        {
            part++;
        }

        return Parts[part];
    }

    // Every point belongs a little to every part, which keeps a part from collapsing onto a few repeated points.
    private static StudentPart FitPart(double[][] columns, double[] members, int parts)
    {
        const double Little = 0.003;
        var weights = Array.ConvertAll(members, member => ((1 - Little) * member) + (Little / parts));
        var total = weights.Sum();
        return StudentPart.Of(MultivariateNormal.Fit(columns, Array.ConvertAll(weights, weight => weight / total)), total / members.Length);
    }

    private static double[] LongestAxis(MultivariateNormal law)
    {
        int[] all = [.. Enumerable.Range(0, law.Mean.Length)];
        double Correlation(int i, int j) => VectorAlgebra.Dot(law.Factor[Math.Min(i, j)], law.Factor[Math.Max(i, j)]);
        var correlations = Array.ConvertAll(all, i => Array.ConvertAll(all, j => Correlation(i, j)));
        var longest = SymmetricEigen.Of(correlations, all).MaxBy(axis => axis.Value)!;
        return [.. longest.Vector.Zip(law.Scales, (loading, scale) => loading / scale)];
    }
}
