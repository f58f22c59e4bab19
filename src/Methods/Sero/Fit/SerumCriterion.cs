using NatHist.Core.Numerics;
using NatHist.Core.Optimisation;
using NatHist.Methods.Sero.Data;

namespace NatHist.Methods.Sero.Fit;

/// <summary>The binomial log-likelihood of the cells, or minus their sum of squares on a like scale.</summary>
internal sealed class SerumCriterion(Survey survey, PrevalenceModel model, Assay assay, BandRule bands, FitMethod method)
    : Criterion(survey, model)
{
    // Prevalence can rise from birth as a power of age below 1.
    private static readonly GaussKronrod FromBirth = GaussKronrod.Standard.CrowdedAtZero(3);

    // A share has a variance of at most 1/(4n), which puts the sum of squares on the scale of a deviance.
    private readonly double _squaresScale = method == FitMethod.Ls ? 4 * survey.Subjects / survey.Cells.Length : 4;

    public override FitMethod Method => method;

    public override double Loss(double value) => method == FitMethod.Ml ? -value : -2 * value / _squaresScale;

    public override Chance[] Fitted(double[] values)
    {
        var slopes = new double[values.Length];
        return Array.ConvertAll(Survey.Cells, cell => Prevalence(cell, values, slopes).SeenBy(assay));
    }

    public override Evaluation Evaluate(double[] values)
    {
        Span<double> slopes = stackalloc double[values.Length];
        var sums = new Sums(values.Length);
        var youden = assay.Youden;
        double total = 0;
        foreach (var cell in Survey.Cells)
        {
            if (cell.Tested == 0)
            {
                continue;
            }

            var chance = Prevalence(cell, values, slopes).SeenBy(assay);
            var part = method == FitMethod.Ml ? Binomial(cell, chance) : Squares(cell, chance);
            total += part.Value;
            sums.Add(slopes, youden * part.Score, youden * youden * part.Information);
        }

        return sums.With(total);
    }

    private CellPart Binomial(SurveyCell cell, Chance chance)
    {
        var (positive, negative) = chance;
        var value = positive < 0 || negative < 0 ? double.NegativeInfinity : 0;
        double score = 0;
        if (cell.Positive > 0)
        {
            value += cell.Positive * Math.Log(positive);
            score += cell.Positive / positive;
        }
        else
        {
            positive = Math.Max(positive, Resolution);
        }

        if (cell.Negative > 0)
        {
            value += cell.Negative * Math.Log(negative);
            score -= cell.Negative / negative;
        }
        else
        {
            negative = Math.Max(negative, Resolution);
        }

        return new CellPart(value, score, (cell.Tested / (positive * negative)) + BarrierCurvature(cell.Positive, positive));
    }

    private CellPart Squares(SurveyCell cell, Chance chance)
    {
        var weight = _squaresScale * (method == FitMethod.Wls ? cell.Tested : 1);
        var residual = cell.Apparent - chance.Positive;
        return new CellPart(-weight * residual * residual / 2, weight * residual, weight);
    }

    private Chance Prevalence(SurveyCell cell, double[] values, Span<double> slopes) =>
        bands == BandRule.Midpoint || cell.Band.IsExact ? Model.At(cell.Age, cell.Group, values, slopes) : BandMean(cell, values, slopes);

    private Chance BandMean(SurveyCell cell, double[] values, Span<double> slopes)
    {
        var band = new Interval(cell.Band.From, cell.Band.To);
        Span<double> atNode = stackalloc double[values.Length];
        double positive = 0, negative = 0;
        slopes.Clear();
        foreach (var part in band.SplitAt(Model.Kinks(values)))
        {
            var rule = part.Lower == 0 ? FromBirth : GaussKronrod.Standard;
            for (var node = 0; node < GaussKronrod.Size; node++)
            {
                var weight = rule.Weights[node] * part.Width / band.Width;
                var chance = Model.At(part.Lower + (rule.Nodes[node] * part.Width), cell.Group, values, atNode);
                positive += weight * chance.Positive;
                negative += weight * chance.Negative;
                VectorAlgebra.AddMultiple(slopes, weight, atNode);
            }
        }

        return new Chance(positive, negative);
    }

    /// <summary>One cell's share of the criterion, with its derivative and expected curvature by q.</summary>
    private readonly record struct CellPart(double Value, double Score, double Information);
}
