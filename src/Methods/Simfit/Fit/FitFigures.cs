using NatHist.Core.Numerics;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.Abc;

namespace NatHist.Methods.Simfit.Fit;

internal static class FitFigures
{
    public const int MostPanels = 12;

    private const int MostQuantiles = 200;

    public static Figure Residuals(SummaryRow[] summaries, double level)
    {
        var z = StandardNormal.CriticalValue(level);
        var marks = summaries.Select(row => new IntervalMark(row.Summary, -z, row.Residual, z));
        return new Figure(
            "Residuals of the summaries",
            "Each dot is an observed summary less its fitted value, in standard deviations. " +
            $"If the model is right, it lies on its line with probability {NumberText.Percent(level)}.",
            [new IntervalPanel("Residuals", "standard deviations", [.. marks]) { Reference = 0 }]);
    }

    public static Figure Weights(CoefficientRow[] coefficients) => new(
        "What each estimate rests on",
        "How many standard errors an estimate moves when one summary alone moves by its standard deviation. Summaries that are much " +
        "alike can take large weights of opposite signs.",
        [
            .. from rows in coefficients.GroupBy(row => row.Term).Take(MostPanels)
               let labels = rows.Select(row => row.Summary)
               select AbcOutput.Bars(rows.Key, "standardised weight", labels, rows.Select(row => row.Standardised)),
        ]);

    /// <param name="name">What has the statistics, in the plural.</param>
    /// <param name="observed">The statistic of the data; NaN if there are none.</param>
    public static Figure AgainstChiSquare(string name, double[] statistics, int degreesOfFreedom, double observed)
    {
        double[] sorted = [.. statistics.Order()];
        var count = Math.Min(sorted.Length, MostQuantiles);
        int[] ranks = [.. Enumerable.Range(0, count).Select(i => (int)((i + 0.5) * sorted.Length / count))];
        var expected = Array.ConvertAll(ranks, rank => ChiSquare.Quantile((rank + 0.5) / sorted.Length, degreesOfFreedom));
        var found = Array.ConvertAll(ranks, rank => sorted[rank]);
        double[] ends = [0, expected[^1]];
        List<Curve> curves = [new Curve("", CurveStyle.Line, ends, ends), new Curve(name, CurveStyle.Points, expected, found)];

        // Data far above the simulations would flatten them.
        if (observed <= 2 * found[^1])
        {
            curves.Add(new Curve("the data", CurveStyle.Dashed, ends, [observed, observed]));
        }

        var otherwise = double.IsNaN(observed) ? "" : " If they bend away from it, trust adequacy_simulated.";
        return new Figure(
            "The test of adequacy against its chi-squared law",
            $"The p-value of adequacy is right if the {name} lie along the diagonal.{otherwise}",
            [new CurvePanel($"On {degreesOfFreedom} df", "chi-squared quantile", "statistic", [.. curves]) { IsSquare = true }]);
    }
}
