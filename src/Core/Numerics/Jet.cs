using System.Runtime.Intrinsics;
using MathNet.Numerics;

namespace NatHist.Core.Numerics;

/// <summary>A value with its derivatives by up to four variables, which arithmetic carries along by the chain rule.</summary>
internal readonly record struct Jet(double Value, Vector256<double> Slopes)
{
    public static Jet Variable(double value, int index) => new(value, Vector256<double>.Zero.WithElement(index, 1));

    public static implicit operator Jet(double constant) => new(constant, Vector256<double>.Zero);

    public static Jet operator -(Jet x) => new(-x.Value, -x.Slopes);

    public static Jet operator +(Jet x, Jet y) => new(x.Value + y.Value, x.Slopes + y.Slopes);

    public static Jet operator -(Jet x, Jet y) => new(x.Value - y.Value, x.Slopes - y.Slopes);

    public static Jet operator *(Jet x, Jet y) => new(x.Value * y.Value, (x.Slopes * y.Value) + (y.Slopes * x.Value));

    public static Jet operator *(double factor, Jet x) => new(factor * x.Value, factor * x.Slopes);

    public static Jet operator /(Jet x, Jet y)
    {
        var inverse = 1 / y.Value;
        var quotient = x.Value * inverse;
        return new Jet(quotient, (x.Slopes - (y.Slopes * quotient)) * inverse);
    }

    public static Jet Exp(Jet x)
    {
        var value = Math.Exp(x.Value);
        return x.Through(value, value);
    }

    /// <summary>eˣ − 1, which keeps its precision near 0.</summary>
    public static Jet ExpM1(Jet x) => x.Through(Exponentials.MinusOne(x.Value), Math.Exp(x.Value));

    public static Jet Log(Jet x) => x.Through(Math.Log(x.Value), 1 / x.Value);

    public static Jet Log1P(Jet x) => x.Through(SpecialFunctions.Log1p(x.Value), 1 / (1 + x.Value));

    public static Jet Sqrt(Jet x) => x.Through(Math.Sqrt(x.Value), 0.5 / Math.Sqrt(x.Value));

    public static Jet LogGamma(Jet x) => x.Through(SpecialFunctions.GammaLn(x.Value), SpecialFunctions.DiGamma(x.Value));

    public static Jet NormalCdf(Jet z) => z.Through(StandardNormal.Cdf(z.Value), StandardNormal.Density(z.Value));

    /// <summary>A function of this jet, given the function's value and derivative here.</summary>
    public Jet Through(double value, double derivative) => new(value, Slopes * derivative);
}
