using NatHist.Core.Numerics;
using NatHist.Methods.Abc;
using NatHist.Methods.History.Inference;

namespace NatHist.Methods.History.Exact;

/// <summary>A point in the sampler's coordinates. The prior is a density of those coordinates.</summary>
[GenerateSerializer, Immutable]
internal sealed record ChainState(double[] Point, double LogPrior, double LogLikelihood)
{
    public double LogPosterior(double temperature) => LogPrior + (temperature * LogLikelihood);
}

/// <summary>Maps the whole line onto the range of one parameter's prior. A uniform or normal prior becomes a standard normal.</summary>
[GenerateSerializer, Immutable]
internal sealed record Coordinate(Prior Prior, Interval Range)
{
    private bool IsBounded => double.IsFinite(Range.Width);

    private bool IsPositive => !IsBounded && double.IsFinite(Range.Lower);

    private double Centre => Prior.Family == PriorFamily.Normal ? Prior.First : 0;

    private double Scale => Prior.Family == PriorFamily.Normal ? Prior.Second : 1;

    public double ValueAt(double z) =>
        IsBounded ? Range.Lower + (Range.Width * StandardNormal.Cdf(z)) : IsPositive ? Range.Lower + Math.Exp(z) : Centre + (Scale * z);

    /// <summary>The inverse of <see cref="ValueAt"/>. A value outside the range is moved <paramref name="margin"/> in.</summary>
    public double Of(double value, double margin) =>
        IsBounded ? StandardNormal.Quantile(Math.Clamp((value - Range.Lower) / Range.Width, margin, 1 - margin))
        : IsPositive ? Math.Log(value > Range.Lower ? value - Range.Lower : margin)
        : (value - Centre) / Scale;

    /// <summary>The logarithm of the derivative of <see cref="ValueAt"/>.</summary>
    public double LogSlope(double z) =>
        IsBounded ? Math.Log(Range.Width) - VectorMath.LogSqrt2Pi - (z * z / 2) : IsPositive ? z : Math.Log(Scale);

    public double LogPrior(double z) => Prior.LogDensity(ValueAt(z)) + LogSlope(z);
}

/// <summary>Prior times likelihood, as a function of unconstrained coordinates.</summary>
[GenerateSerializer, Immutable]
internal sealed record PosteriorTarget(FreePrior Prior, Coordinate[] Coordinates, IStudyLikelihood Likelihood)
{
    public int Dimension => Coordinates.Length;

    public static PosteriorTarget Of(JointPrior joint, IStudyLikelihood likelihood)
    {
        var prior = FreePrior.Of(joint);
        return new PosteriorTarget(prior, [.. prior.Marginals.Zip(prior.Supports, (law, range) => new Coordinate(law, range))], likelihood);
    }

    /// <summary>The model's whole vector.</summary>
    public double[] ParametersAt(double[] point)
    {
        Span<double> free = stackalloc double[point.Length];
        for (var i = 0; i < free.Length; i++)
        {
            free[i] = Coordinates[i].ValueAt(point[i]);
        }

        var vector = new double[Prior.Joint.Priors.Length];
        Prior.Complete(free, vector);
        return vector;
    }

    public double[] PointOf(double[] vector, double margin) => [.. Coordinates.Select((axis, i) => axis.Of(vector[Prior.Free[i]], margin))];

    /// <summary>Gives states for one thread. Both figures are minus infinity where the point is impossible.</summary>
    public Func<double[], ChainState> Start(CancellationToken cancellation)
    {
        var logLikelihood = Likelihood.Start(cancellation);
        return point =>
        {
            var vector = ParametersAt(point);
            var logPrior = 0.0;
            for (var i = 0; i < point.Length; i++)
            {
                logPrior += Coordinates[i].Prior.LogDensity(vector[Prior.Free[i]]) + Coordinates[i].LogSlope(point[i]);
            }

            var value = double.IsFinite(logPrior) && Prior.Joint.IsPossible(vector) ? logLikelihood(vector) : double.NaN;
            return double.IsFinite(value)
                ? new ChainState(point, logPrior, value)
                : new ChainState(point, double.NegativeInfinity, double.NegativeInfinity);
        };
    }
}
