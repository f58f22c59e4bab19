namespace NatHist.Core.Numerics;

internal static class Exponentials
{
    /// <summary>eˣ − 1 to full precision. MathNet's cuts its series short, and has only some nine digits for |x| below 0.1.</summary>
    public static double MinusOne(double x)
    {
        // Kahan's way: the rounding of eˣ cancels between u − 1 and ln u.
        var u = Math.Exp(x);
        return Math.Abs(x) > 0.25 ? u - 1 : u == 1 ? x : (u - 1) * x / Math.Log(u);
    }
}
