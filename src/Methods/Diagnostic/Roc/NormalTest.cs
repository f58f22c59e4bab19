using NatHist.Core.Numerics;
using NatHist.Core.Text;

namespace NatHist.Methods.Diagnostic.Roc;

/// <summary>A row of the table of tests, for a two-sided test whose statistic is standard normal.</summary>
internal sealed record NormalTest(string Test, double Statistic, double Df, double PValue)
{
    /// <summary>A zero error makes the statistic infinite, which is no evidence, so there is then no p-value.</summary>
    public static NormalTest Of(string test, double deviate) =>
        new(test, deviate, double.NaN, double.IsFinite(deviate) ? 2 * StandardNormal.Cdf(-Math.Abs(deviate)) : double.NaN);

    public string InWords() => PValue < 1e-4 ? "p < 0.0001" : $"p = {NumberText.Rounded(PValue, 2)}";
}
