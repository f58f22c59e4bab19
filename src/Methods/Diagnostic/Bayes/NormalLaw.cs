using NatHist.Core.Mcmc;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Methods.Diagnostic.Hidden;
using NatHist.Methods.Diagnostic.Mixture;

namespace NatHist.Methods.Diagnostic.Bayes;

/// <summary>
/// One or two standardised markers that are normal in the class (Choi et al. 2006). The state is each marker's mean and log SD, and
/// then the artanh of their correlation.
/// </summary>
internal sealed class NormalLaw(NormalMixture model, int latent, Patterns results) : ClassLaw(results.RowCount)
{
    private const double MeanPriorSd = 10;

    // Both the shape and the rate of a precision's Gamma prior.
    private const double PrecisionPrior = 0.01;

    // A class with no subjects wanders over its prior, whose tail runs past the numbers that a double holds.
    private const double HighestLogSd = 300;

    private readonly bool _hasTwo = model.Markers.Length == 2;
    private readonly Sums[] _sums = new Sums[results.Designs.Length];

    public override double[] Centre() => new double[_hasTwo ? 5 : 2];

    public override double Evaluate(double[] state, double[] logChances)
    {
        foreach (var design in results.Designs)
        {
            var density = DensityOf(state, design.Start);
            var (xs, ys) = ColumnsOf(design.Start);
            for (var row = design.Start; row < design.End; row++)
            {
                logChances[row] = density.Log(xs[row], ys[row]);
            }
        }

        return LogPrior(state);
    }

    /// <summary>The rows are summed once, so a slice step costs the same however many there are.</summary>
    public override void Update(double[] state, double[] counts, RandomStream random)
    {
        foreach (var (index, design) in results.Designs.Index())
        {
            var (xs, ys) = ColumnsOf(design.Start);
            double n = 0, x = 0, y = 0, xx = 0, xy = 0, yy = 0;
            for (var row = design.Start; row < design.End; row++)
            {
                var weightedX = counts[row] * xs[row];
                var weightedY = counts[row] * ys[row];
                n += counts[row];
                x += weightedX;
                y += weightedY;
                xx += weightedX * xs[row];
                xy += weightedX * ys[row];
                yy += weightedY * ys[row];
            }

            _sums[index] = new Sums(n, x, y, xx, xy, yy);
        }

        SliceSampler.Sweep(state, LogPosterior, random);
    }

    public override void Write(double[] state, double[] point)
    {
        for (var marker = 0; marker < model.Markers.Length; marker++)
        {
            point[model.MeanIndex(latent, marker)] = state[2 * marker];
            point[model.CovarianceIndex(latent, marker, marker)] = Math.Exp(2 * state[(2 * marker) + 1]);
        }

        if (_hasTwo)
        {
            point[model.CovarianceIndex(latent, 0, 1)] = Math.Tanh(state[4]) * Math.Exp(state[1] + state[3]);
        }
    }

    private double LogPosterior(double[] state)
    {
        var sum = LogPrior(state);
        for (var design = 0; design < _sums.Length; design++)
        {
            sum += _sums[design].N > 0 ? DensityOf(state, results.Designs[design].Start).Log(_sums[design]) : 0;
        }

        return sum;
    }

    // With the Jacobians of the log SD and of the artanh.
    private double LogPrior(double[] state)
    {
        var sum = _hasTwo ? -2 * Math.Log(Math.Cosh(state[4])) : 0;
        for (var marker = 0; marker < model.Markers.Length; marker++)
        {
            var mean = state[2 * marker] / MeanPriorSd;
            var logSd = state[(2 * marker) + 1];
            sum -= (mean * mean / 2) + (PrecisionPrior * ((2 * logSd) + Math.Exp(-2 * logSd)));
            sum = logSd > HighestLogSd ? double.NegativeInfinity : sum;
        }

        return sum;
    }

    // A row with one marker has it as both x and y.
    private (double[] X, double[] Y) ColumnsOf(int row) =>
        (results.Columns[results.Has(0, row) ? 0 : 1], results.Columns[_hasTwo && results.Has(1, row) ? 1 : 0]);

    private Density DensityOf(double[] state, int row)
    {
        var first = results.Has(0, row) ? 0 : 2;
        var weight = Math.Exp(-state[first + 1]);
        if (!_hasTwo || first > 0 || !results.Has(1, row))
        {
            return new Density(-state[first + 1] - VectorMath.LogSqrt2Pi, state[first], 0, weight * weight, 0, 0);
        }

        // 1/(1 − ρ²) is cosh² of the artanh.
        var cosh = Math.Cosh(state[4]);
        var other = Math.Exp(-state[3]);
        var constant = Math.Log(cosh) - state[1] - state[3] - (2 * VectorMath.LogSqrt2Pi);
        var cross = -Math.Sinh(state[4]) * cosh * weight * other;
        return new Density(constant, state[0], state[2], weight * weight * cosh * cosh, cross, other * other * cosh * cosh);
    }

    private readonly record struct Sums(double N, double X, double Y, double XX, double XY, double YY);

    // The last three are the precision matrix.
    private readonly record struct Density(double Constant, double MeanX, double MeanY, double XX, double XY, double YY)
    {
        public double Log(double x, double y) =>
            Constant - HalfForm((x - MeanX) * (x - MeanX), (x - MeanX) * (y - MeanY), (y - MeanY) * (y - MeanY));

        public double Log(Sums sums) => (sums.N * Constant) - HalfForm(
            sums.XX - (2 * MeanX * sums.X) + (sums.N * MeanX * MeanX),
            sums.XY - (MeanX * sums.Y) - (MeanY * sums.X) + (sums.N * MeanX * MeanY),
            sums.YY - (2 * MeanY * sums.Y) + (sums.N * MeanY * MeanY));

        private double HalfForm(double xx, double xy, double yy) => (((XX * xx) + (YY * yy)) / 2) + (XY * xy);
    }
}
