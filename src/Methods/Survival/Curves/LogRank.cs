using NatHist.Core.Numerics;
using NatHist.Methods.Survival.Data;

namespace NatHist.Methods.Survival.Curves;

/// <summary>A row of the table of tests.</summary>
internal sealed record ChiSquareTest(string Test, double Statistic, int Df, double PValue)
{
    public static ChiSquareTest LogRank(double statistic, int df) =>
        df > 0 && double.IsFinite(statistic)
            ? new("log_rank", statistic, df, ChiSquare.UpperTail(statistic, df))
            : new("log_rank", double.NaN, df, double.NaN);
}

internal static class LogRank
{
    private const double SmallestEigenvalue = 1e-10;

    /// <summary>The degrees of freedom are the rank of the covariance: one less than the groups, if all are ever compared.</summary>
    public static ChiSquareTest Between(IReadOnlyList<RiskHistory> groups)
    {
        var surplus = new double[groups.Count];
        double[][] covariance = [.. groups.Select(_ => new double[groups.Count])];
        var shares = new double[groups.Count];
        foreach (var step in KaplanMeier.Estimate(RiskSets.Pool([.. groups.Select(group => group.Sets)])))
        {
            for (var g = 0; g < shares.Length; g++)
            {
                var counts = groups[g].At(step.Time);
                shares[g] = (double)counts.AtRisk / step.AtRisk;
                surplus[g] += counts.Events - (step.Events * shares[g]);
            }

            // Hypergeometric: d(Y − d)/(Y − 1) × p_g(δ_gh − p_h).
            var spread = step.AtRisk > 1 ? (double)step.Events * (step.AtRisk - step.Events) / (step.AtRisk - 1) : 0;
            for (var g = 0; g < shares.Length; g++)
            {
                for (var h = 0; h < shares.Length; h++)
                {
                    covariance[g][h] += spread * shares[g] * ((g == h ? 1 : 0) - shares[h]);
                }
            }
        }

        return QuadraticForm(surplus, covariance);
    }

    // On the scale of correlations, so that a small group is not mistaken for a direction without variance.
    private static ChiSquareTest QuadraticForm(double[] surplus, double[][] covariance)
    {
        double[] errors = [.. covariance.Select((row, g) => Math.Sqrt(row[g]))];
        int[] compared = [.. Enumerable.Range(0, errors.Length).Where(g => errors[g] > 0)];
        double[][] correlation = [.. covariance.Select((row, g) => row.Select((value, h) => value / (errors[g] * errors[h])).ToArray())];
        var directions = SymmetricEigen.Of(correlation, compared).Where(pair => pair.Value > SmallestEigenvalue).ToList();
        var statistic = directions.Sum(pair => Math.Pow(compared.Sum(g => pair.Vector[g] * surplus[g] / errors[g]), 2) / pair.Value);
        return ChiSquareTest.LogRank(statistic, Math.Min(directions.Count, surplus.Length - 1));
    }
}
