using NatHist.Core;
using NatHist.Core.Numerics;
using NatHist.Core.Text;
using NatHist.Methods.Sero.Fit.Hazard;

namespace NatHist.Methods.Sero.Fit;

/// <summary>The covariance of a fit's terms, and the delta method. A term that is fixed or on a bound is taken as known.</summary>
internal sealed class Covariance
{
    // The least share of a term's information that must be its own. Powers of age are near to collinear by nature, and the
    // regression has already refused those that are too near.
    private const double LeastOwnShare = 1e-9;
    private const double LeastOwnShareOfPower = 1e-14;

    // In standard errors.
    private const double DifferenceStep = 1e-4;

    private readonly double[] _estimates;

    // Uncorrelated moves of one standard error each, whose outer products add up to the covariance.
    private readonly double[][] _axes;

    /// <exception cref="NoAnswerException">The information is singular.</exception>
    public Covariance(ParametricFit fit, double dispersion = 1)
    {
        _estimates = fit.Estimates;
        var information = fit.Criterion.Evaluate(_estimates).Curvature!;
        double Unit(int term) => information[term][term] > 0 ? 1 / Math.Sqrt(information[term][term]) : 0;

        InformationFactor Factor(int[] terms)
        {
            var scaled = Array.ConvertAll(terms, i => Array.ConvertAll(terms, j => information[i][j] * Unit(i) * Unit(j)));
            return InformationFactor.Of(scaled, fit is LinkFit ? LeastOwnShareOfPower : LeastOwnShare)
                ?? throw Singular([.. Confounded(scaled).Select(position => fit.Terms[terms[position]].Name)]);
        }

        int[] estimated = [.. Enumerable.Range(0, _estimates.Length).Where(term => !fit.Terms[term].IsFixed)];
        var free = Array.FindAll(estimated, term => !fit.IsOnBound(term));
        var factor = Factor(free);

        // A search along a ridge of rates may end with one of them at 0, which does not make the others determined.
        if (fit.Criterion.Model is HazardModel { Form: PiecewiseForm })
        {
            Factor(Array.FindAll(estimated, term => !fit.IsOnBound(term) || (_estimates[term] == 0 && Unit(term) > 0)));
        }

        _axes = new double[free.Length][];
        for (var axis = 0; axis < free.Length; axis++)
        {
            _axes[axis] = new double[_estimates.Length];
            foreach (var (term, move) in free.Zip(factor.InverseRoot(axis)))
            {
                _axes[axis][term] = move * Unit(term) * Math.Sqrt(dispersion);
            }
        }
    }

    public static NoAnswerException Singular(IReadOnlyCollection<string> terms)
    {
        var remedy = terms.Contains(HazardModel.SeroreversionTerm)
            ? "They need a visible rise to a plateau: give --seroreversion a value"
            : "Hold one with --fix, or choose a simpler model";
        return new NoAnswerException($"The information is singular, so the data do not determine {Names.List(terms)}. {remedy}.");
    }

    /// <summary>0 for a term that is taken as known.</summary>
    public double StandardError(int term) => Math.Sqrt(_axes.Sum(axis => axis[term] * axis[term]));

    /// <summary>The standard error of each value of a function of the terms, by central differences.</summary>
    public double[] StandardErrors(Func<double[], double[]> function)
    {
        double[] At(double[] axis, double step) => function([.. _estimates.Zip(axis, (estimate, move) => estimate + (step * move))]);

        var variances = new double[function(_estimates).Length];
        foreach (var axis in _axes)
        {
            var changes = VectorAlgebra.Difference(At(axis, DifferenceStep), At(axis, -DifferenceStep));
            for (var index = 0; index < variances.Length; index++)
            {
                variances[index] += Math.Pow(changes[index] / (2 * DifferenceStep), 2);
            }
        }

        return Array.ConvertAll(variances, Math.Sqrt);
    }

    private static IEnumerable<int> Confounded(double[][] scaled)
    {
        int[] all = [.. Enumerable.Range(0, scaled.Length)];
        var flat = SymmetricEigen.Of(scaled, all).Where(axis => axis.Value <= 10 * LeastOwnShare).ToList();
        return all.Where(position => flat.Any(axis => Math.Abs(axis.Vector[position]) > 0.02));
    }
}
