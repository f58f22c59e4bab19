using NatHist.Core.Numerics;
using NatHist.Core.Optimisation;
using NatHist.Methods.Sero.Data;

namespace NatHist.Methods.Sero.Fit;

/// <summary>What a fit maximises, as a function of a model's terms, with its gradient and expected curvature.</summary>
internal abstract class Criterion(Survey survey, PrevalenceModel model)
{
    public Survey Survey { get; } = survey;

    public PrevalenceModel Model { get; } = model;

    public virtual FitMethod Method => FitMethod.Ml;

    public Objective Objective =>
        field ??= new Objective((values, _) => Task.FromResult(Evaluate(values)), Array.ConvertAll(Model.Terms, term => term.Bounds));

    /// <summary>
    /// The least chance that the survey could tell from 0. The weight of a count of 0 goes no higher than it is there, or it would
    /// glue a rate to its bound.
    /// </summary>
    protected double Resolution { get; } = 0.01 / survey.Subjects;

    public static Criterion Of(Survey survey, PrevalenceModel model, FitSettings settings, FitMethod method) =>
        survey.IsNotified ? new CaseCriterion(survey, model) : new SerumCriterion(survey, model, settings.Assay, settings.Bands, method);

    public abstract Evaluation Evaluate(double[] values);

    /// <summary>Each cell's chance of testing positive, or its share of the cases.</summary>
    public abstract Chance[] Fitted(double[] values);

    /// <summary>A value of the criterion as tables give it, to be minimised: −ℓ, or the sum of squares.</summary>
    public virtual double Loss(double value) => -value;

    /// <summary>A fraction of a count is a barrier against a chance of 0, and bends the criterion far more than is expected.</summary>
    protected static double BarrierCurvature(double count, double chance) => count is > 0 and < 1 ? count / (chance * chance) : 0;

    /// <summary>Sums over cells whose fitted value has these slopes by the terms.</summary>
    protected readonly struct Sums(int terms)
    {
        private readonly double[] _gradient = new double[terms];
        private readonly double[][] _curvature = Square(terms);

        public void Add(ReadOnlySpan<double> slopes, double score, double information)
        {
            for (var i = 0; i < slopes.Length; i++)
            {
                _gradient[i] += score * slopes[i];
                var row = _curvature[i];
                var weighted = information * slopes[i];
                for (var j = 0; j <= i; j++)
                {
                    row[j] += weighted * slopes[j];
                }
            }
        }

        public Evaluation With(double value)
        {
            for (var i = 0; i < _curvature.Length; i++)
            {
                for (var j = 0; j < i; j++)
                {
                    _curvature[j][i] = _curvature[i][j];
                }
            }

            return new Evaluation(value, _gradient, _curvature);
        }

        private static double[][] Square(int size)
        {
            var rows = new double[size][];
            for (var row = 0; row < size; row++)
            {
                rows[row] = new double[size];
            }

            return rows;
        }
    }
}

/// <summary>The multinomial likelihood of cases by band, whose shares are (F(to) − F(from)) over their sum (Griffiths 1974).</summary>
internal sealed class CaseCriterion(Survey survey, PrevalenceModel model) : Criterion(survey, model)
{
    public override Evaluation Evaluate(double[] values)
    {
        var (shares, slopes) = Shares(values);
        var cases = Survey.Subjects;
        var sums = new Sums(values.Length);
        double logLikelihood = 0;
        for (var cell = 0; cell < shares.Length; cell++)
        {
            var count = Survey.Cells[cell].Positive;
            if (!(shares[cell] >= 0))
            {
                return Evaluation.Impossible;
            }

            logLikelihood += count > 0 ? count * Math.Log(shares[cell]) : 0;
            var share = count > 0 ? shares[cell] : Math.Max(shares[cell], Resolution);
            sums.Add(slopes[cell], count / share, (cases / share) + BarrierCurvature(count, share));
        }

        return sums.With(logLikelihood);
    }

    public override Chance[] Fitted(double[] values) => Array.ConvertAll(Shares(values).Values, share => new Chance(share, 1 - share));

    private BandShares Shares(double[] values)
    {
        var shares = new double[Survey.Cells.Length];
        var slopes = new double[shares.Length][];
        var totalSlopes = new double[values.Length];
        var atStart = new double[values.Length];
        for (var cell = 0; cell < shares.Length; cell++)
        {
            slopes[cell] = new double[values.Length];
            var before = Model.At(Survey.Cells[cell].Band.From, 0, values, atStart);
            var after = Model.At(Survey.Cells[cell].Band.To, 0, values, slopes[cell]);
            shares[cell] = after.Positive < 0.5 ? after.Positive - before.Positive : before.Negative - after.Negative;
            VectorAlgebra.AddMultiple(slopes[cell], -1, atStart);
            VectorAlgebra.AddMultiple(totalSlopes, 1, slopes[cell]);
        }

        // If the prevalence fell in every band, the shares would still look like probabilities.
        var total = shares.Sum() is > 0 and var sum ? sum : double.NaN;
        for (var cell = 0; cell < shares.Length; cell++)
        {
            shares[cell] /= total;
            for (var term = 0; term < values.Length; term++)
            {
                slopes[cell][term] = (slopes[cell][term] - (shares[cell] * totalSlopes[term])) / total;
            }
        }

        return new BandShares(shares, slopes);
    }

    private sealed record BandShares(double[] Values, double[][] Slopes);
}
