using NatHist.Core.Numerics;
using NatHist.Core.Results;
using NatHist.Core.Text;

namespace NatHist.Core.Mcmc;

/// <summary>The posterior of one quantity from its chains: the mean, the SD, equal-tailed limits, and how far to trust them.</summary>
[GenerateSerializer, Immutable]
internal sealed record ChainSummary(double Mean, double StandardDeviation, Interval Limits, double RHat, double EffectiveSize)
{
    private const int TracePoints = 250;

    /// <summary>The chains have one length. A single NaN among the draws leaves nothing to report.</summary>
    public static ChainSummary Of(IReadOnlyList<double[]> chains, double level)
    {
        var draws = new double[chains.Count * chains[0].Length];
        for (var chain = 0; chain < chains.Count; chain++)
        {
            chains[chain].CopyTo(draws, chain * chains[0].Length);
        }

        var moments = Moments.Of(draws);
        if (!double.IsFinite(moments.Mean))
        {
            return new ChainSummary(double.NaN, double.NaN, new Interval(double.NaN, double.NaN), double.NaN, double.NaN);
        }

        var limits = new Interval(Quantile(draws, (1 - level) / 2), Quantile(draws, (1 + level) / 2));
        var mixing = ChainDiagnostics.Of(chains);
        return new ChainSummary(moments.Mean, moments.StandardDeviation, limits, mixing.RHat, mixing.EffectiveSize);
    }

    /// <summary>One warning for the terms whose chains disagree, and one for those with too few effective draws.</summary>
    /// <param name="remedy">A sentence that names the options to raise.</param>
    public static IEnumerable<string> Warnings(IReadOnlyList<string> terms, IReadOnlyList<ChainSummary> summaries, string remedy)
    {
        var all = Enumerable.Range(0, terms.Count);
        int[] apart = [.. all.Where(term => summaries[term].RHat > ChainDiagnostics.HighestRHat)];
        if (apart.Length > 0)
        {
            yield return $"The chains have not converged: r_hat is above {ChainDiagnostics.HighestRHat} for " +
                $"{Names.List(apart.Select(term => terms[term]))}. {remedy}";
        }

        int[] scarce = [.. all.Where(term => summaries[term].EffectiveSize < ChainDiagnostics.LeastEffectiveSize)];
        if (scarce.Length > 0)
        {
            yield return $"The estimates are imprecise: effective_size is below {ChainDiagnostics.LeastEffectiveSize} for " +
                $"{Names.List(scarce.Select(term => terms[term]))}. {remedy}";
        }
    }

    /// <summary>Each chain's draws in order, thinned to what a plot can show.</summary>
    public static CurvePanel Trace(string term, IReadOnlyList<double[]> chains)
    {
        var stride = (chains[0].Length + TracePoints - 1) / TracePoints;
        int[] shown = [.. Enumerable.Range(0, chains[0].Length / stride).Select(point => point * stride)];
        var numbers = Array.ConvertAll(shown, draw => draw + 1.0);
        var curves = chains.Select((draws, chain) =>
            new Curve($"chain {chain + 1}", CurveStyle.Line, numbers, Array.ConvertAll(shown, draw => draws[draw])));
        return new CurvePanel(term, "draw", "value", [.. curves]);
    }

    // Interpolated between order statistics, as R does by default.
    private static double Quantile(double[] draws, double share)
    {
        var position = share * (draws.Length - 1);
        var rank = (int)position;
        var below = OrderStatistics.Select(draws, rank);
        var above = rank + 1 < draws.Length ? OrderStatistics.Select(draws.AsSpan(rank + 1), 0) : below;
        return below + ((position - rank) * (above - below));
    }
}
