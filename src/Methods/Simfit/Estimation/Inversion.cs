using MathNet.Numerics.LinearAlgebra;
using NatHist.Core.Numerics;
using NatHist.Core.Text;

namespace NatHist.Methods.Simfit.Estimation;

/// <summary>Solves a linear response for the parameters, by generalised least squares (Kartsonaki 2014, sections 2.3 and 3.3).</summary>
internal sealed class Inversion
{
    public const string SeparateWarning =
        "--estimator separate takes each parameter as if the others were known. Its estimates are biased unless the design is " +
        "centred on the truth, and its standard errors are too small. Prefer joint.";

    // A parameter that moves the summaries by less than the root of this, in their standard deviations, does not move them.
    private const double NoEffect = 1e-20;

    // Noise in the slopes passes for information. It should be at most this share of what there seems to be.
    private const double MostNoise = 0.1;

    // The mean squared distance of the points from the plane, in variances of the summaries. A third of an error is then at stake.
    private const double MostCurvature = 0.1;

    // In standard errors. Half of one is advised.
    private const double WidestSpacing = 3;

    private readonly Matrix<double> _inverseInformation;
    private readonly Matrix<double> _jointWeights;

    public Inversion(LinearResponse response, EstimatorKind kind)
    {
        Response = response;
        Kind = kind;
        var whiten = response.Whitening.Map;
        var slopes = whiten * response.Slopes;

        // M = JᵀΣ⁻¹J
        var information = slopes.TransposeThisAndMultiply(slopes);
        _inverseInformation = RequireIdentifiable(information).Precision;
        var joint = _inverseInformation.TransposeAndMultiply(slopes);
        var weights = kind == EstimatorKind.Joint ? joint : slopes.Transpose().MapIndexed((j, _, slope) => slope / information[j, j]);
        _jointWeights = joint * whiten;
        Estimator = new LinearEstimator(
            response.MeanParameters,
            response.MeanSummaries,
            (weights * whiten).ToRowArrays(),
            weights.TransposeAndMultiply(weights).ToRowArrays(),
            (whiten - (slopes * _jointWeights)).ToRowArrays());
    }

    public LinearResponse Response { get; }

    public EstimatorKind Kind { get; }

    public LinearEstimator Estimator { get; }

    /// <summary>e = (I − JM⁻¹JᵀΣ⁻¹)(z − z̄), whatever the estimator. It has no meaning for a dropped summary.</summary>
    public double[] Residuals(double[] observed)
    {
        var centred = Vector<double>.Build.Dense(Estimator.Centred(observed));
        return Estimator.DegreesOfFreedom > 0 ? [.. centred - (Response.Slopes * (_jointWeights * centred))] : new double[observed.Length];
    }

    /// <summary>(Σ − JM⁻¹Jᵀ)ᵢᵢ; NaN where it vanishes.</summary>
    public double ResidualVariance(int summary)
    {
        var slopes = Response.Slopes.Row(summary);
        var own = Response.Covariance[summary, summary];
        var variance = own - (slopes * _inverseInformation * slopes);
        return Estimator.DegreesOfFreedom > 0 && variance > Whitening.Negligible * own ? variance : double.NaN;
    }

    /// <summary>The Monte Carlo errors, √((WΣWᵀ)ⱼⱼ·(1/N + δᵀS⁻¹δ)).</summary>
    public double[] SimulationErrors(double[] observed)
    {
        var shift = Vector<double>.Build.Dense(Estimator.Shift(observed));
        var leverage = (1.0 / Response.Rows) + (shift * Response.InverseScatter * shift);
        return Array.ConvertAll(Estimator.Variances, variance => Math.Sqrt(variance * leverage));
    }

    /// <summary>The warnings that hold whatever the data are.</summary>
    public IEnumerable<string> Warnings()
    {
        var dropped = Response.Summaries.Where((_, i) => !Response.Whitening.Kept.Contains(i)).ToList();
        if (dropped.Count > 0)
        {
            yield return $"Left out as constant, or collinear with earlier summaries: {Names.List(dropped)}.";
        }

        if (Kind == EstimatorKind.Separate && Response.Parameters.Length > 1)
        {
            yield return SeparateWarning;
        }

        if (Response.Parameters.Where((_, j) => IsFaint(j)).ToList() is [_, ..] faint)
        {
            yield return $"The effect of {Names.List(faint)} on the summaries hardly stands out from the noise of the simulations, " +
                "so the standard errors are too small. Simulate more runs, widen the spacing, or add a summary that responds.";
        }

        if (IsCurved())
        {
            yield return "The summaries are far from linear over these points, so the estimates may be biased by more than their " +
                "errors allow for. Simulate again about the estimates, with a smaller spacing.";
        }
        else if (Response.Parameters.Where((_, j) => IsBlindlyWide(j)).ToList() is [_, ..] wide)
        {
            yield return $"The points lie over {WidestSpacing} standard errors from the centre in {Names.List(wide)}, so any curvature " +
                "biases the estimates. Use a smaller spacing, or add --centre to test for it.";
        }
    }

    public string InWords()
    {
        var covariance = Response.IsPooled ? "pooled within points" : "taken from the residuals";
        var solved = Kind == EstimatorKind.Joint
            ? "The estimates are the generalised least-squares solution for the observed summaries."
            : "Each parameter was interpolated along its own linear discriminant.";
        return $"Each summary was regressed on the parameters, and the summaries' covariance was {covariance}. {solved}";
    }

    /// <summary>The largest over the smallest eigenvalue of the correlations.</summary>
    public static double ConditionNumber(double[][] covariance, IReadOnlyList<int> kept)
    {
        var spreads = covariance.Select((row, i) => Math.Sqrt(row[i])).ToArray();
        double[][] correlations = [.. covariance.Select((row, i) => row.Select((value, j) => value / spreads[i] / spreads[j]).ToArray())];
        var eigenvalues = Array.ConvertAll(SymmetricEigen.Of(correlations, kept), pair => pair.Value);
        return eigenvalues.Max() / eigenvalues.Min();
    }

    // Along v, where the other parameters mimic this one best, M holds 1/(M⁻¹)ⱼⱼ. Noise alone would give (q − p + 1)·vᵀS⁻¹v.
    private bool IsFaint(int parameter)
    {
        var variance = _inverseInformation[parameter, parameter];
        var direction = _inverseInformation.Column(parameter) / variance;
        return (Estimator.DegreesOfFreedom + 1) * (direction * Response.InverseScatter * direction) * variance > MostNoise;
    }

    // With many runs the test finds curvature that is too slight to matter, so its size must count too.
    private bool IsCurved() => Response.LinearityDegreesOfFreedom is > 0 and var freedom
        && Response.Linearity - freedom > MostCurvature * Response.Rows
        && ChiSquare.UpperTail(Response.Linearity, freedom) < 0.001;

    // Two values of a parameter cannot show a bend between them.
    private bool IsBlindlyWide(int parameter) =>
        Response.Scatter[parameter, parameter] / Response.Rows > WidestSpacing * WidestSpacing * _inverseInformation[parameter, parameter]
        && Response.Points.Select(point => point.Parameters[parameter]).Distinct().Take(3).Count() == 2;

    private Whitening RequireIdentifiable(Matrix<double> information)
    {
        var hasNoEffect = information.Diagonal().Select((value, j) => value * Response.Scatter[j, j] / Response.Rows <= NoEffect);
        var whitening = new Whitening(information, [.. hasNoEffect]);
        var kept = Response.Whitening.Kept.Count;
        var left = kept < Response.Summaries.Length ? $" Only {kept} of the summaries are neither constant nor collinear." : "";
        return whitening.Entangled.Count == 0 ? whitening : throw new UnfittableException(
            $"From these summaries, {Names.List(whitening.Entangled.Select(j => Response.Parameters[j]))} " +
            $"{(whitening.Entangled.Count == 1 ? "is" : "are")} not identifiable.{left} Add a summary that responds to each " +
            "parameter in its own way, or hold a parameter fixed.");
    }
}
