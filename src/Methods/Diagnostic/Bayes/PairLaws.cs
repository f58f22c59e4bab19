using NatHist.Core.Randomness;
using NatHist.Methods.Diagnostic.Hidden;
using NatHist.Methods.Diagnostic.Latent;

namespace NatHist.Methods.Diagnostic.Bayes;

/// <summary>Two dependent binary tests, whose four cells follow from three probabilities with Beta priors.</summary>
internal abstract class PairLaw(int firstCell, BetaPrior[] priors, Patterns results) : ClassLaw(results.RowCount)
{
    private readonly LogChance[] _chances = new LogChance[priors.Length];
    private readonly double[] _logCells = new double[TestPair.Cells];

    private readonly int[][] _cellsOfResult = [.. results.Columns[0].Zip(results.Columns[1], TestPair.CellsOf)];

    protected BetaPrior[] Priors => priors;

    protected Patterns Results => results;

    public override double[] Centre() => Array.ConvertAll(priors, prior => prior.LogitOfMean);

    public override double Evaluate(double[] state, double[] logChances)
    {
        var logPrior = Compute(state);
        for (var result = 0; result < logChances.Length; result++)
        {
            var cells = _cellsOfResult[result];
            logChances[result] = cells.Length == 1 ? _logCells[cells[0]] : LogOfSum(_logCells[cells[0]], _logCells[cells[1]]);
        }

        return logPrior;
    }

    public override void Write(double[] state, double[] point)
    {
        Compute(state);
        for (var cell = 0; cell < TestPair.Cells; cell++)
        {
            point[firstCell + cell] = Math.Exp(_logCells[cell]);
        }
    }

    protected static double LogOfSum(double logX, double logY) => Math.Max(logX, logY) + Math.Log(1 + Math.Exp(-Math.Abs(logX - logY)));

    /// <summary>The logarithms of the cells −−, −+, +− and ++.</summary>
    protected abstract void FillCells(LogChance[] chances, double[] logCells);

    private double Compute(double[] state)
    {
        var logPrior = 0.0;
        for (var i = 0; i < state.Length; i++)
        {
            _chances[i] = LogChance.Of(state[i]);
            logPrior += priors[i].LogDensity(_chances[i]);
        }

        FillCells(_chances, _logCells);
        return logPrior;
    }
}

/// <summary>Each test's chance of a positive, and the covariance as a share of its highest value (Dendukuri and Joseph 2001).</summary>
internal sealed class CovarianceLaw(int firstCell, BetaPrior[] priors, Patterns results) : PairLaw(firstCell, priors, results)
{
    // The highest covariance, min(a, b) − ab, is the smaller of the two discordant cells under independence.
    protected override void FillCells(LogChance[] chances, double[] logCells)
    {
        var (first, second, share) = (chances[0], chances[1], chances[2]);
        var logCovariance = share.Yes + Math.Min(first.No + second.Yes, first.Yes + second.No);
        double Plus(double independent) => LogOfSum(independent, logCovariance);
        double Minus(double independent) => independent + Math.Log(1 - Math.Exp(logCovariance - independent));

        logCells[0] = Plus(first.No + second.No);
        logCells[1] = Minus(first.No + second.Yes);
        logCells[2] = Minus(first.Yes + second.No);
        logCells[3] = Plus(first.Yes + second.Yes);
    }
}

/// <summary>
/// The first test's chance of a positive, then the second's after a negative and after a positive first (Georgiadis et al. 2003).
/// A Dirichlet prior on the cells (Hanson et al. 2003) is the case in which the three priors add up.
/// </summary>
internal sealed class ConditionalLaw(int firstCell, BetaPrior[] priors, Patterns results) : PairLaw(firstCell, priors, results)
{
    private readonly bool _lacksAFirstResult = results.Columns[0].Contains(double.NaN);

    /// <param name="shapes">Of the cells ++, +−, −+ and −−.</param>
    public static BetaPrior[] OfDirichlet(double[] shapes) =>
        [new(shapes[0] + shapes[1], shapes[2] + shapes[3]), new(shapes[2], shapes[3]), new(shapes[0], shapes[1])];

    public override void Update(double[] state, double[] counts, RandomStream random)
    {
        if (_lacksAFirstResult)
        {
            base.Update(state, counts, random);
            return;
        }

        // The no and the yes of each probability.
        Span<double> tally = stackalloc double[2 * state.Length];
        for (var result = 0; result < counts.Length; result++)
        {
            var first = (int)Results.Columns[0][result];
            tally[first] += counts[result];
            if (Results.Has(1, result))
            {
                tally[(2 * (first + 1)) + (int)Results.Columns[1][result]] += counts[result];
            }
        }

        for (var i = 0; i < state.Length; i++)
        {
            state[i] = Priors[i].Draw(tally[(2 * i) + 1], tally[2 * i], random);
        }
    }

    protected override void FillCells(LogChance[] chances, double[] logCells)
    {
        logCells[0] = chances[0].No + chances[1].No;
        logCells[1] = chances[0].No + chances[1].Yes;
        logCells[2] = chances[0].Yes + chances[2].No;
        logCells[3] = chances[0].Yes + chances[2].Yes;
    }
}
