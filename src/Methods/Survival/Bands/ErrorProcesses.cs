using NatHist.Core.Numerics;
using NatHist.Core.Randomness;

namespace NatHist.Methods.Survival.Bands;

/// <summary>The errors Σ a_i(t)·G_i of a curve at its rows, for independent standard normal G_i, each over its standard error.</summary>
/// <remarks>Only their joint law matters, so each process draws it with one variate for each row, however many events there are.</remarks>
internal interface IErrorProcess
{
    /// <summary>The cost of a draw, as a number of normal variates.</summary>
    long Cost { get; }

    double DrawLargest(RandomStream random);
}

/// <summary>The errors of a sum over the events so far, whose increments from row to row are independent.</summary>
[GenerateSerializer, Immutable]
internal sealed record RunningSum(double[] Increments, double[] StdErrors) : IErrorProcess
{
    public long Cost => Increments.Length;

    /// <param name="stdErrors">Never falling. Rows with no event between them count once.</param>
    public static RunningSum WithErrors(IEnumerable<double> stdErrors)
    {
        double[] errors = [.. stdErrors.Distinct().Order()];
        double Before(int row) => row == 0 ? 0 : errors[row - 1];

        return new RunningSum([.. errors.Select((error, row) => Math.Sqrt((error - Before(row)) * (error + Before(row))))], errors);
    }

    public double DrawLargest(RandomStream random)
    {
        double sum = 0, largest = 0;
        for (var row = 0; row < Increments.Length; row++)
        {
            sum += Increments[row] * random.Normal();
            largest = Math.Max(largest, Math.Abs(sum) / StdErrors[row]);
        }

        return largest;
    }
}

/// <summary>Errors with any correlations.</summary>
/// <param name="Factor">The rows of the Cholesky factor of the correlations, each up to its diagonal.</param>
[GenerateSerializer, Immutable]
internal sealed record CorrelatedErrors(double[][] Factor) : IErrorProcess
{
    // Rows that share all their events are perfectly correlated. This much independent noise keeps the factor real.
    private const double Nugget = 1e-9;

    private const int ProductsPerVariate = 100;

    public long Cost => Factor.Length + ((long)Factor.Length * Factor.Length / ProductsPerVariate);

    /// <param name="covariance">Each row up to its diagonal.</param>
    public static CorrelatedErrors WithCovariance(double[][] covariance)
    {
        var errors = Array.ConvertAll(covariance, row => Math.Sqrt(row[^1]));
        var factor = new double[covariance.Length][];
        for (var row = 0; row < factor.Length; row++)
        {
            var loadings = factor[row] = new double[row + 1];
            for (var earlier = 0; earlier < row; earlier++)
            {
                var correlation = covariance[row][earlier] / errors[row] / errors[earlier];
                loadings[earlier] = (correlation - VectorAlgebra.Dot(loadings.AsSpan(0, earlier), factor[earlier])) / factor[earlier][^1];
            }

            loadings[row] = Math.Sqrt(Math.Max(Nugget, 1 + Nugget - VectorAlgebra.Dot(loadings, loadings)));
        }

        return new CorrelatedErrors(factor);
    }

    public double DrawLargest(RandomStream random)
    {
        Span<double> variates = stackalloc double[Factor.Length];
        double largest = 0;
        for (var row = 0; row < Factor.Length; row++)
        {
            variates[row] = random.Normal();
            largest = Math.Max(largest, Math.Abs(VectorAlgebra.Dot(Factor[row], variates)));
        }

        return largest;
    }
}
