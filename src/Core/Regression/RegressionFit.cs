using NatHist.Core.Numerics;
using NatHist.Core.Text;

namespace NatHist.Core.Regression;

internal enum FitStatus
{
    Converged,

    /// <summary>Some terms cannot be told apart.</summary>
    Collinear,

    /// <summary>The likelihood rises for ever as some coefficients run to infinity.</summary>
    Separated,
    NotConverged,
}

/// <summary>A fitted regression. A fit that failed is a value too, so that a search or a bootstrap can go on.</summary>
internal sealed class RegressionFit
{
    private readonly double[] _direction;
    private readonly FitStatus _searchStatus;

    /// <summary>The end of a search in this basis.</summary>
    public RegressionFit(DesignBasis basis, NewtonSearch search)
        : this(basis, search.Point, search.Best.Value, search.Best.Curvature ?? [])
    {
        _searchStatus = search.Status;
        _direction = search.Step;
    }

    /// <summary>A maximum that needed no search.</summary>
    public RegressionFit(DesignBasis basis, double[] point, double logLikelihood, double[][] information)
    {
        Basis = basis;
        Point = point;
        LogLikelihood = logLikelihood;
        Information = information;
        Coefficients = basis.ToCoefficients(point);
        _direction = new double[point.Length];
    }

    public DesignBasis Basis { get; }

    /// <summary>The coefficients in the <see cref="Basis"/>.</summary>
    public double[] Point { get; }

    /// <summary>In the <see cref="Basis"/>, at a dispersion of 1.</summary>
    public double[][] Information { get; init; }

    /// <summary>The intercept (or several, or none), and then one for each predictor.</summary>
    public double[] Coefficients { get; }

    public ReadOnlySpan<double> Slopes => Coefficients.AsSpan(^Basis.PredictorCount);

    public double LogLikelihood { get; }

    /// <summary>The residual variance of a normal model, and otherwise 1.</summary>
    public double Dispersion { get; init; } = 1;

    public FitStatus Status => HasMaximum && Basis.Aliased.Length > 0 ? FitStatus.Collinear : _searchStatus;

    /// <summary>The fit converged, if need be without the basis's aliased predictors, whose coefficients are then 0.</summary>
    public bool HasMaximum => _searchStatus == FitStatus.Converged;

    /// <summary>The predictors, counted from 0, that are collinear or that run to infinity.</summary>
    public int[] Culprits => HasMaximum ? Basis.Collinear() : Basis.MovedAlong(_direction);

    /// <summary>Of the <see cref="Coefficients"/>. It is worked out on first use, and is NaN without a maximum.</summary>
    public double[][] Covariance => field ??= InvertInformation();

    public double StandardError(int coefficient) => Math.Sqrt(Covariance[coefficient][coefficient]);

    /// <summary>The linear predictor of each row, with the first intercept if there is one, and without any offset.</summary>
    public double[] LinearPredictors(IReadOnlyList<double[]> predictors, int rowCount)
    {
        var linear = new double[rowCount];
        Array.Fill(linear, Coefficients.Length > predictors.Count ? Coefficients[0] : 0);
        for (var index = 0; index < predictors.Count; index++)
        {
            VectorAlgebra.AddMultiple(linear, Slopes[index], predictors[index]);
        }

        return linear;
    }

    /// <summary>Throws a <see cref="NoAnswerException"/> that names the terms at fault, unless the fit converged with them all.</summary>
    /// <param name="model">As it begins a sentence, such as "The outcome model".</param>
    /// <param name="terms">The names of the predictors.</param>
    public RegressionFit Require(string model, IReadOnlyList<string> terms)
    {
        if (Status == FitStatus.Converged)
        {
            return this;
        }

        var culprits = Culprits;
        var named = Names.List(culprits.Select(index => terms[index]).DefaultIfEmpty("intercept"));
        throw new NoAnswerException(Status switch
        {
            FitStatus.Collinear when culprits.Length == 1 =>
                $"{model} has a collinear term: {named} does not vary among the rows that count. Leave it out.",
            FitStatus.Collinear => $"{model} has collinear terms, which the data cannot tell apart: {named}. Leave one of them out.",
            FitStatus.Separated =>
                $"{model} shows separation: the response is predicted perfectly in some rows, so the coefficients of these terms "
                + $"run to infinity: {named}. Leave a term out, or merge sparse levels.",
            _ => $"{model} did not converge in the terms {named}. Look for extreme values, or use fewer terms.",
        });
    }

    private double[][] InvertInformation()
    {
        var factor = HasMaximum ? InformationFactor.Of(Information) : null;
        var covariance = Array.ConvertAll(Coefficients, _ => Array.ConvertAll(Coefficients, _ => factor is null ? double.NaN : 0));
        for (var column = 0; factor is not null && column < Point.Length; column++)
        {
            var root = Basis.ToCoefficients(factor.InverseRoot(column));
            for (var row = 0; row < root.Length; row++)
            {
                VectorAlgebra.AddMultiple(covariance[row], Dispersion * root[row], root);
            }
        }

        return covariance;
    }
}
