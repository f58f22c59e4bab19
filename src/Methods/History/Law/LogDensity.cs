using MathNet.Numerics;
using NatHist.Methods.History.Models;

namespace NatHist.Methods.History.Law;

/// <summary>ln f(u) = Constant + First·g₁(u) + Second·g₂(u), with the g of <see cref="GaussPoints"/>.</summary>
internal readonly record struct LogDensity(double Constant, double First, double Second)
{
    private static readonly double LogBetaSpan = Math.Log(OnsetLaw.BetaSpan);

    public static LogDensity Of(OnsetLaw law) => law.Family switch
    {
        OnsetFamily.Normal => OfNormal(law.Mean, law.Sd, jacobian: 0),
        OnsetFamily.Lognormal => OfNormal(law.LogMean, law.LogSd, jacobian: -1),
        OnsetFamily.Gamma => OfGamma(law.GammaShape, law.GammaShape / law.Mean),
        _ => OfBeta(law.BetaA, law.BetaB),
    };

    public double At(GaussPoints points, int cell) => Constant + (First * points.First[cell]) + (Second * points.Second[cell]);

    private static LogDensity OfNormal(double mean, double sd, double jacobian) =>
        new(-Math.Log(sd) - Constants.LogSqrt2Pi - (mean * mean / (2 * sd * sd)), (mean / (sd * sd)) + jacobian, -0.5 / (sd * sd));

    private static LogDensity OfGamma(double shape, double rate) =>
        new((shape * Math.Log(rate)) - SpecialFunctions.GammaLn(shape), shape - 1, -rate);

    private static LogDensity OfBeta(double a, double b) => new(-LogBeta(a, b) - LogBetaSpan, a - 1, b - 1);

    // Stirling's series is good to 10⁻⁷ from a shape of 4, in a third of the time of three gamma functions.
    private static double LogBeta(double a, double b)
    {
        static double Remainder(double inverse) =>
            inverse * ((1.0 / 12) - (inverse * inverse * ((1.0 / 360) - (inverse * inverse * (1.0 / 1_260)))));

        // B(a, b) = B(a + 1, b)·(a + b)/a raises a small shape.
        var raised = 1.0;
        for (; a < 4; a++)
        {
            raised *= (a + b) / a;
        }

        for (; b < 4; b++)
        {
            raised *= (a + b) / b;
        }

        var sum = a + b;
        return ((a - 0.5) * Math.Log(a / sum)) + ((b - 0.5) * Math.Log(b / sum)) + Math.Log(raised / Math.Sqrt(sum))
            + Constants.LogSqrt2Pi + Remainder(1 / a) + Remainder(1 / b) - Remainder(1 / sum);
    }
}

/// <summary>The two functions of age in which a family's log density is linear, at the two Gauss points of every cell.</summary>
internal sealed class GaussPoints
{
    public GaussPoints(AgeLattice lattice, OnsetFamily family)
    {
        First = new double[lattice.Length];
        Second = new double[lattice.Length];
        FirstRises = new float[lattice.Length];
        SecondRises = new float[lattice.Length];
        Weights = new float[lattice.Length];
        for (var cell = lattice.FirstCell; cell < lattice.End; cell++)
        {
            var earlier = lattice.AgeAt(cell + 1) - (CellPoint.EarlierBack * lattice.Step);
            var later = lattice.AgeAt(cell + 1) - (CellPoint.LaterBack * lattice.Step);
            if (family == OnsetFamily.Normal || (earlier > 0 && (family != OnsetFamily.Beta || later < OnsetLaw.BetaSpan)))
            {
                Weights[cell] = (float)(lattice.Step / 2);
                First[cell] = (FirstAt(family, later) + FirstAt(family, earlier)) / 2;
                Second[cell] = (SecondAt(family, later) + SecondAt(family, earlier)) / 2;
                FirstRises[cell] = (float)(FirstAt(family, later) - First[cell]);
                SecondRises[cell] = (float)(SecondAt(family, later) - Second[cell]);
            }
        }
    }

    /// <summary>The mean of g₁ at the two points.</summary>
    public double[] First { get; }

    public double[] Second { get; }

    /// <summary>From that mean to g₁ at the later point.</summary>
    public float[] FirstRises { get; }

    public float[] SecondRises { get; }

    /// <summary>Half a step, or 0 where a point is outside the family's range.</summary>
    public float[] Weights { get; }

    private static double FirstAt(OnsetFamily family, double age) => family switch
    {
        OnsetFamily.Normal => age,
        OnsetFamily.Lognormal or OnsetFamily.Gamma => Math.Log(age),
        _ => Math.Log(age / OnsetLaw.BetaSpan),
    };

    private static double SecondAt(OnsetFamily family, double age) => family switch
    {
        OnsetFamily.Normal => age * age,
        OnsetFamily.Lognormal => Math.Log(age) * Math.Log(age),
        OnsetFamily.Gamma => age,
        _ => Math.Log(1 - (age / OnsetLaw.BetaSpan)),
    };
}
