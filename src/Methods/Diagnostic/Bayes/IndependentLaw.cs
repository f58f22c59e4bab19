using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Methods.Diagnostic.Hidden;
using NatHist.Methods.Diagnostic.Latent;

namespace NatHist.Methods.Diagnostic.Bayes;

/// <summary>
/// Tests that are independent within the class (Joseph et al. 1995). For each level of a test but its last, the state holds the
/// chance of going beyond it, having come that far. A Dirichlet prior on the levels makes those independent Beta variables.
/// </summary>
internal sealed class IndependentLaw : ClassLaw
{
    private readonly BetaPrior[] _priors;
    private readonly int[] _levels;
    private readonly int _firstCell;
    private readonly int[][] _cellsOfResult;
    private readonly double[] _cells;

    public IndependentLaw(LatentClassModel model, int latent, BetaPrior[] priors, Patterns results)
        : base(results.RowCount)
    {
        _priors = priors;
        _levels = Array.ConvertAll(model.Tests, test => test.Levels.Length);
        _firstCell = model.FirstCell(latent, 0);
        _cells = new double[model.CellsOfAClass];
        int[] CellsOf(int row) =>
        [
            .. from test in Enumerable.Range(0, _levels.Length)
               where results.Has(test, row)
               select model.FirstCell(latent, test) - _firstCell + (int)results.Columns[test][row],
        ];

        _cellsOfResult = [.. Enumerable.Range(0, results.RowCount).Select(CellsOf)];
    }

    /// <summary>The priors that make a uniform Dirichlet.</summary>
    public static IEnumerable<BetaPrior> UniformOver(int levels) =>
        Enumerable.Range(1, levels - 1).Select(passed => new BetaPrior(levels - passed, 1));

    public override double[] Centre() => Array.ConvertAll(_priors, prior => prior.LogitOfMean);

    public override double Evaluate(double[] state, double[] logChances)
    {
        var logPrior = 0.0;
        int next = 0, cell = 0;
        foreach (var levels in _levels)
        {
            var reached = 0.0;
            for (var level = 0; level < levels - 1; level++, next++)
            {
                var beyond = LogChance.Of(state[next]);
                logPrior += _priors[next].LogDensity(beyond);
                _cells[cell++] = reached + beyond.No;
                reached += beyond.Yes;
            }

            _cells[cell++] = reached;
        }

        for (var result = 0; result < logChances.Length; result++)
        {
            var sum = 0.0;
            foreach (var own in _cellsOfResult[result])
            {
                sum += _cells[own];
            }

            logChances[result] = sum;
        }

        return logPrior;
    }

    public override void Update(double[] state, double[] counts, RandomStream random)
    {
        Array.Clear(_cells);
        for (var result = 0; result < counts.Length; result++)
        {
            foreach (var own in _cellsOfResult[result])
            {
                _cells[own] += counts[result];
            }
        }

        // From the last level back, which gathers the counts beyond each.
        int next = state.Length - 1, cell = _cells.Length - 1;
        for (var test = _levels.Length - 1; test >= 0; test--)
        {
            var beyond = _cells[cell--];
            for (var level = 1; level < _levels[test]; level++, next--)
            {
                state[next] = _priors[next].Draw(beyond, _cells[cell], random);
                beyond += _cells[cell--];
            }
        }
    }

    public override void Write(double[] state, double[] point)
    {
        int next = 0, cell = _firstCell;
        foreach (var levels in _levels)
        {
            var reached = 1.0;
            for (var level = 0; level < levels - 1; level++)
            {
                var beyond = reached * Logistic.Of(state[next++]);
                point[cell++] = reached - beyond;
                reached = beyond;
            }

            point[cell++] = reached;
        }
    }
}
