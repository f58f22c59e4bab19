using NatHist.Core.Mcmc;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Methods.Diagnostic.Hidden;
using NatHist.Methods.Diagnostic.Latent;
using static NatHist.Methods.Diagnostic.Hidden.ClassShares;

namespace NatHist.Methods.Diagnostic.Bayes;

/// <summary>
/// Slice steps along the ridge of one or two independent binary tests in one population. The likelihood is level there, so the
/// steps need only the priors, and are as long for a million subjects as for ten. With two tests one more step crosses the ridge,
/// since a sensitivity may hang on their covariance alone.
/// </summary>
/// <remarks>
/// The data know each test's share of positives q, and the covariance C of two tests. Let the healthy be positive with chance
/// q − u and the diseased with q + v. Then the prevalence has the odds u/v for every test, and C = u₁v₂ = u₂v₁.
/// </remarks>
internal sealed class Ridge
{
    // The steps work on probabilities, whose differences mean nothing nearer 0 or 1 than this. Other moves go there.
    private const double Edge = 1e-10;

    private readonly BetaPrior[][] _priors;
    private readonly BetaPrior _prevalence;
    private readonly Func<double, double> _along;
    private readonly Func<double, double> _across;
    private readonly double[] _cellCounts = new double[TestPair.Cells];
    private readonly double[][] _chances;
    private readonly double[] _shares;
    private double _covariance;
    private int _latent;
    private int _test;

    private Ridge(BayesModel model, Patterns rows)
    {
        _priors = model.ClassPriors;
        _prevalence = model.Prevalences[0];
        _along = MoveTo;
        _across = MoveCovariance;
        _shares = new double[_priors[Healthy].Length];
        _chances = Array.ConvertAll(_priors, priors => new double[priors.Length]);

        // A subject with one result of the two says nothing of their covariance.
        for (var row = 0; HasTwoTests && row < rows.RowCount; row++)
        {
            if (TestPair.CellsOf(rows.Columns[0][row], rows.Columns[1][row]) is [var cell])
            {
                _cellCounts[cell] += rows.CountOf(row);
            }
        }
    }

    private bool HasTwoTests => _shares.Length == 2;

    private double Odds => Gap(Healthy, 0) / Gap(Diseased, 0);

    public static bool IsIn(BayesModel model) =>
        model is { Dependence: null, Hierarchy: null, Prevalences.Length: 1, OfTests.Tests: { Length: <= 2 } tests }
        && tests.All(test => test.IsBinary);

    public static Ridge? Of(BayesModel model, Patterns rows) => IsIn(model) ? new Ridge(model, rows) : null;

    /// <param name="logits">Of a positive result, by class and test.</param>
    public void Walk(double[][] logits, ref double prevalenceLogit, RandomStream random)
    {
        var prevalence = Logistic.Of(prevalenceLogit);
        var isInside = IsInside(prevalence);
        for (var test = 0; test < _shares.Length; test++)
        {
            var healthy = _chances[Healthy][test] = Logistic.Of(logits[Healthy][test]);
            var diseased = _chances[Diseased][test] = Logistic.Of(logits[Diseased][test]);
            _shares[test] = healthy + (prevalence * (diseased - healthy));
            isInside &= IsInside(healthy) && IsInside(diseased) && Math.Abs(Gap(Healthy, test) * Gap(Diseased, test)) > Edge * Edge;
        }

        if (!isInside)
        {
            return;
        }

        if (HasTwoTests)
        {
            StepAcross(random);
        }

        // The ridge has two dimensions: u and v of one test, or u₁ and u₂.
        Step(Healthy, 0, random);
        Step(HasTwoTests ? Healthy : Diseased, _shares.Length - 1, random);

        prevalenceLogit = Math.Log(Odds);
        for (var latent = 0; latent < _chances.Length; latent++)
        {
            for (var test = 0; test < _shares.Length; test++)
            {
                logits[latent][test] = Math.Log(_chances[latent][test] / (1 - _chances[latent][test]));
            }
        }
    }

    private static bool IsInside(double chance) => chance is > Edge and < 1 - Edge;

    // u for the healthy, and v for the diseased.
    private double Gap(int latent, int test) => (latent == Healthy ? -1 : 1) * (_chances[latent][test] - _shares[test]);

    // A class stays on its side of q.
    private void Step(int latent, int test, RandomStream random)
    {
        (_latent, _test) = (latent, test);
        var chance = _chances[latent][test];
        var side = chance < _shares[test] ? new Interval(0, _shares[test]) : new Interval(_shares[test], 1);
        SliceSampler.Shrink(chance, MoveTo(chance) - random.Exponential(), side, _along, random);
    }

    // The covariance keeps its sign, and leaves every cell of the table positive.
    private void StepAcross(RandomStream random)
    {
        var (first, second) = (_shares[0], _shares[1]);
        var covariance = Gap(Healthy, 0) * Gap(Diseased, 1);
        var side = covariance > 0
            ? new Interval(0, Math.Min(first, second) - (first * second))
            : new Interval(-Math.Min(first * second, (1 - first) * (1 - second)), 0);
        SliceSampler.Shrink(covariance, MoveCovariance(covariance) - random.Exponential(), side, _across, random);
    }

    // Sets C at the same q and u, and returns the log-density of all that changes with it. The Jacobian is v/(uC).
    private double MoveCovariance(double covariance)
    {
        _covariance = covariance;
        var first = _chances[Diseased][0] = _shares[0] + (covariance / Gap(Healthy, 1));
        var second = _chances[Diseased][1] = _shares[1] + (covariance / Gap(Healthy, 0));
        var odds = Odds;
        var prevalence = odds / (1 + odds);
        if (!IsInside(first) || !IsInside(second) || !IsInside(prevalence))
        {
            return double.NegativeInfinity;
        }

        var (a, b) = (_shares[0], _shares[1]);
        return _priors[Diseased][0].LogDensityAt(first) + _priors[Diseased][1].LogDensityAt(second)
            + _prevalence.LogDensityAt(prevalence) - Math.Log(odds * Math.Abs(covariance))
            + (_cellCounts[0] * Math.Log(((1 - a) * (1 - b)) + covariance)) + (_cellCounts[1] * Math.Log(((1 - a) * b) - covariance))
            + (_cellCounts[2] * Math.Log((a * (1 - b)) - covariance)) + (_cellCounts[3] * Math.Log((a * b) + covariance));
    }

    // Sets one chance, and returns the log-density of all that changes with it.
    private double MoveTo(double chance)
    {
        _chances[_latent][_test] = chance;
        var other = 1 - _test;
        var partner = HasTwoTests ? _chances[Diseased][other] = _shares[other] + (_covariance / Gap(Healthy, _test)) : chance;
        var odds = Odds;
        var prevalence = odds / (1 + odds);
        if (!IsInside(chance) || !IsInside(partner) || !IsInside(prevalence))
        {
            return double.NegativeInfinity;
        }

        // The last term is the Jacobian: v/u with two tests, and 1/(u + v) with one.
        return _priors[_latent][_test].LogDensityAt(chance) + _prevalence.LogDensityAt(prevalence) + (HasTwoTests
            ? _priors[Diseased][other].LogDensityAt(partner) - Math.Log(odds)
            : -Math.Log(Math.Abs(Gap(Healthy, 0) + Gap(Diseased, 0))));
    }
}
