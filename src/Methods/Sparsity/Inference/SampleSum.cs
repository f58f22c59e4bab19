using NatHist.Core.Numerics;
using NatHist.Methods.Sparsity.Laws;

namespace NatHist.Methods.Sparsity.Inference;

internal enum SparsityInterval
{
    Wald,
    WaldLambda,
    Exact,
    MidP,
    Randomised,
}

/// <summary>What follows from n sizes whose sum has excess m, which is all that a sample says of λ.</summary>
internal sealed class SampleSum
{
    private readonly SizeModel _model;
    private readonly long _n;
    private readonly long _m;

    public SampleSum(SizeModel model, long n, long m)
    {
        _model = model;
        _n = n;
        _m = m;
        Lambda = model.Mle((double)m / n);
        Mle = model.Mu(Lambda);
        var unit = model.ErrorsAt(Lambda);
        Errors = new UnitErrors(unit.Theta / Math.Sqrt(n), unit.Mle / Math.Sqrt(n), unit.T2 / Math.Sqrt(n));
    }

    public double Lambda { get; }

    /// <summary>Of μ.</summary>
    public double Mle { get; }

    /// <summary>Of this sample, at the estimate of λ.</summary>
    public UnitErrors Errors { get; }

    public SumTest Test => field ??= new SumTest(_model, _n, _m);

    public static Interval WaldLimits(double estimate, double error, double level, Interval range)
    {
        var margin = StandardNormal.CriticalValue(level) * error;
        return new Interval(estimate - margin, estimate + margin).Intersect(range);
    }

    /// <param name="uniform">The u of the randomised interval.</param>
    public Interval Limits(SparsityInterval method, double level, double uniform = double.NaN)
    {
        var tail = (1 - level) / 2;
        Interval Inverted(double lowerU, double upperU) => new(Test.LowerLimit(lowerU, tail), Test.UpperLimit(upperU, tail));

        Interval OfLambda(Interval lambda) => new(_model.Mu(lambda.Upper), _model.Mu(lambda.Lower));

        return method switch
        {
            SparsityInterval.Wald => WaldLimits(Mle, Errors.Mle, level, new Interval(0, _model.Law.LargestMu)),
            SparsityInterval.WaldLambda => OfLambda(WaldLimits(Lambda, Errors.Theta, level, Interval.Positive)),
            SparsityInterval.Exact => Inverted(1, 0),
            SparsityInterval.MidP => Inverted(0.5, 0.5),
            _ => Inverted(uniform, uniform),
        };
    }
}
