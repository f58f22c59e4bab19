using NatHist.Core.Numerics;
using NatHist.Core.Text;
using NatHist.Methods.Effects.Models;

namespace NatHist.Methods.Effects.Regress;

/// <summary>Signs that the errors of a regression that converged are not to be trusted.</summary>
internal static class FitWarnings
{
    // Residuals whose squares are this share of the response's are rounding.
    private const double Rounding = 1e-26;

    // Below this, errors are too small by less than a fifth.
    private const double LargeDispersion = 1.5;

    public static IEnumerable<string> Of(FittedModel fitted, double[][] predictors, double[] counts)
    {
        var (response, fit) = fitted;
        var values = response.Values;
        if (response.Model == Model.Linear && !(fit.Dispersion > Rounding * VectorAlgebra.Dot(values, values) / values.Length))
        {
            yield return "The terms give the outcome exactly, so errors, limits and tests mean nothing.";
        }

        var freedom = (int)counts.Sum() - fit.Point.Length;
        if (response.Model != Model.Poisson || freedom <= 0)
        {
            yield break;
        }

        var means = Array.ConvertAll(fit.LinearPredictors(predictors, values.Length), Math.Exp);
        var pearson = VectorAlgebra.Dot(counts, [.. values.Zip(means, (value, mean) => (value - mean) * (value - mean) / mean)]);
        var dispersion = pearson / freedom;
        if (dispersion > LargeDispersion && double.IsFinite(pearson) && ChiSquare.UpperTail(pearson, freedom) < 0.01)
        {
            yield return $"The counts vary {NumberText.Rounded(dispersion)} times as much as a Poisson model allows, by Pearson's "
                + $"statistic. The errors are too small: multiply them by about {NumberText.Rounded(Math.Sqrt(dispersion), 2)}.";
        }
    }
}
