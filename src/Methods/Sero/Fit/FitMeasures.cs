using NatHist.Methods.Sero.Data;

namespace NatHist.Methods.Sero.Fit;

/// <summary>How far one cell lies from its fitted value.</summary>
/// <param name="Fitted">The chance of testing positive, or the share of the cases.</param>
/// <param name="SparseCounts">How many of its expected counts are below 1.</param>
internal sealed record Residual(SurveyCell Cell, double Fitted, double LogLikelihood, double Pearson, double Deviance, int SparseCounts);

/// <summary>The measures of a fit (Del Fava 2007, chapter 5). No log-likelihood has the binomial coefficient.</summary>
internal sealed class FitMeasures
{
    private const double MostSparseShare = 0.2;

    public FitMeasures(Survey survey, Chance[] fitted, int parameters, bool weightedSquares)
    {
        var cells = survey.Cells;
        var subjects = survey.Subjects;
        Residuals = [.. cells.Zip(fitted, (cell, chance) => survey.IsNotified ? OfCases(cell, chance, subjects) : OfSera(cell, chance))];
        Df = cells.Length - parameters - (survey.IsNotified ? 1 : 0);
        LogLikelihood = Residuals.Sum(residual => residual.LogLikelihood);
        Pearson = Residuals.Sum(residual => residual.Pearson * residual.Pearson);
        IsSparse = Residuals.Sum(residual => residual.SparseCounts) > MostSparseShare * cells.Length * (survey.IsNotified ? 1 : 2);
        if (survey.IsNotified)
        {
            Saturated = cells.Sum(cell => CountLog(cell.Positive, cell.Positive / subjects));
            return;
        }

        Saturated = cells.Sum(cell => AtOwnShare(cell.Positive, cell.Tested));
        Common = AtOwnShare(cells.Sum(cell => cell.Positive), subjects);
        Rss = cells.Zip(fitted, (cell, chance) => (weightedSquares ? cell.Tested : 1) * Math.Pow(cell.Apparent - chance.Positive, 2)).Sum();
    }

    public Residual[] Residuals { get; }

    public int Df { get; }

    public double LogLikelihood { get; }

    /// <summary>The log-likelihood with each cell at its own share.</summary>
    public double Saturated { get; }

    /// <summary>The log-likelihood with one share for all cells; NaN for cases.</summary>
    public double Common { get; } = double.NaN;

    public double Pearson { get; }

    public double Rss { get; } = double.NaN;

    /// <summary>Too many expected counts are small for the deviance or Pearson's statistic to follow χ².</summary>
    public bool IsSparse { get; }

    public double Deviance => DevianceAt(LogLikelihood);

    public double LrStatistic => 2 * (LogLikelihood - Common);

    public double Dispersion => Df > 0 ? Pearson / Df : double.NaN;

    public double DevianceAt(double logLikelihood) => Math.Max(2 * (Saturated - logLikelihood), 0);

    private static double CountLog(double count, double chance) => count > 0 ? count * Math.Log(chance) : 0;

    private static double AtOwnShare(double positive, double tested) =>
        CountLog(positive, positive / tested) + CountLog(tested - positive, (tested - positive) / tested);

    private static double Standardised(double excess, double variance) => excess == 0 ? 0 : excess / Math.Sqrt(variance);

    private static double SignedRoot(double excess, double deviance) => Math.CopySign(Math.Sqrt(Math.Max(deviance, 0)), excess);

    // Least squares may leave a fitted value below 0, where there is no likelihood.
    private static Residual OfSera(SurveyCell cell, Chance chance)
    {
        var (positive, negative) = chance;
        var logLikelihood = positive < 0 ? double.NaN : CountLog(cell.Positive, positive) + CountLog(cell.Negative, negative);
        var excess = (cell.Positive * negative) - (cell.Negative * positive);
        return new Residual(
            cell,
            positive,
            logLikelihood,
            Standardised(excess, cell.Tested * positive * negative),
            SignedRoot(excess, 2 * (AtOwnShare(cell.Positive, cell.Tested) - logLikelihood)),
            (cell.Tested * positive < 1 ? 1 : 0) + (cell.Tested * negative < 1 ? 1 : 0));
    }

    // The excesses add up to 0, so taking them off changes no total, and leaves no cell's deviance negative.
    private static Residual OfCases(SurveyCell cell, Chance share, double cases)
    {
        var expected = cases * share.Positive;
        var excess = cell.Positive - expected;
        return new Residual(
            cell,
            share.Positive,
            CountLog(cell.Positive, share.Positive),
            Standardised(excess, expected),
            SignedRoot(excess, 2 * (CountLog(cell.Positive, cell.Positive / expected) - excess)),
            expected < 1 ? 1 : 0);
    }
}
