namespace NatHist.Core.Numerics;

/// <summary>Densities on [−1, 1] for kernel smoothing. With half-width b, a point at distance u weighs At(u/b)/b.</summary>
internal enum SmoothingKernel
{
    Epanechnikov,
    Uniform,
    Biweight,
}

internal static class SmoothingKernels
{
    /// <summary>The window includes its ends, even where rounding has put a point a hair beyond them.</summary>
    public const double Reach = 1 + 1e-9;

    /// <summary>The kernel as a polynomial in x, from the constant up.</summary>
    public static ReadOnlySpan<double> Coefficients(this SmoothingKernel kernel) => kernel switch
    {
        SmoothingKernel.Uniform => [0.5],
        SmoothingKernel.Epanechnikov => [0.75, 0, -0.75],
        _ => [15.0 / 16, 0, -15.0 / 8, 0, 15.0 / 16],
    };

    public static double At(this SmoothingKernel kernel, double x)
    {
        var arch = Math.Max(0, 1 - (x * x));
        return kernel switch
        {
            SmoothingKernel.Uniform => Math.Abs(x) <= Reach ? 0.5 : 0,
            SmoothingKernel.Epanechnikov => 0.75 * arch,
            _ => 15.0 / 16 * arch * arch,
        };
    }

    /// <summary>∫ x^order K(x) dx over a part of [−1, 1].</summary>
    public static double Moment(this SmoothingKernel kernel, int order, Interval part)
    {
        var coefficients = kernel.Coefficients();
        double lower = 1, upper = 1, total = 0;
        for (var power = 1; power <= order + coefficients.Length; power++)
        {
            lower *= part.Lower;
            upper *= part.Upper;
            total += power > order ? coefficients[power - order - 1] * (upper - lower) / power : 0;
        }

        return total;
    }
}
