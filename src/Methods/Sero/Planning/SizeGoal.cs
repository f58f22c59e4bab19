using MathNet.Numerics.RootFinding;
using NatHist.Core.Numerics;

namespace NatHist.Methods.Sero.Planning;

internal enum SizeCriterion
{
    Nominal,
    Expected,
    Assurance,
}

/// <summary>How narrow the interval for a prevalence must be, and what stands in the way.</summary>
/// <param name="Width">Of the whole interval, after the correction for the assay.</param>
[GenerateSerializer, Immutable]
internal sealed record SizeGoal(double Width, SizeCriterion Criterion, double Assurance, Assay Assay, double DesignEffect)
{
    public const int MostSera = 500_000_000;

    // The criterion must go on holding for this many more sizes.
    private const int Margin = 100;

    /// <summary>The width that the share testing positive must have.</summary>
    public double ApparentWidth => Width * Assay.Youden;

    /// <summary>A hair over a whole number is rounding, not one more serum.</summary>
    public static int RoundUp(double size) => (int)Math.Max(1, Math.Ceiling(size * (1 - 1e-12)));

    /// <summary>Wald's size for a simple random sample, which is near that of any method.</summary>
    public double RoughSize(double prevalence, double level)
    {
        var apparent = Assay.Apparent(prevalence);
        var z = StandardNormal.CriticalValue(level);
        return Math.Max(4 * z * z * apparent * (1 - apparent) / ApparentWidth, z * z) / ApparentWidth;
    }

    /// <summary>The uncut width at the expected count, which need not be whole.</summary>
    public double NominalWidth(BinomialInterval interval, double prevalence, double size) =>
        interval.Uncut(size * Assay.Apparent(prevalence), size).Width / Assay.Youden;

    /// <param name="population">Infinite if there is no correction for it.</param>
    public int Size(BinomialInterval interval, double prevalence, double population, CancellationToken cancellation)
    {
        var whole = FirstLastingSize(size => Shortfall(interval, prevalence, size), cancellation);
        var simple = Criterion == SizeCriterion.Nominal && whole > 1
            ? Brent.FindRoot(size => NominalWidth(interval, prevalence, size) - Width, whole - 1, whole, accuracy: 1e-13 * whole, 200)
            : whole;
        var designed = simple * DesignEffect;
        return RoundUp(designed / (1 + ((designed - 1) / population)));
    }

    /// <summary>The size of the simple random sample from an endless population that is worth as much.</summary>
    public double EffectiveSize(int size, double population) =>
        (double.IsFinite(population) ? size * (population - 1) / (population - size) : size) / DesignEffect;

    // Each run of sizes is tried from its far end, since a failure there rules out every start before it.
    private static int FirstLastingSize(Func<int, double> shortfall, CancellationToken cancellation)
    {
        var start = 1;
        var checkedUpTo = 0;
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            var size = start + Margin;
            double factor = 0;
            while (size > checkedUpTo && (factor = shortfall(size)) == 0)
            {
                size--;
            }

            if (size <= checkedUpTo)
            {
                return start;
            }

            var end = start + Margin;
            start = Math.Max(size + 1, (int)Math.Min(size * factor, int.MaxValue / 2));
            checkedUpTo = Math.Max(end, start - 1);
        }
    }

    // 0 if the criterion holds. Otherwise it fails up to this multiple of the size, since no width falls faster than 1/n.
    private double Shortfall(BinomialInterval interval, double prevalence, int size)
    {
        if (Criterion == SizeCriterion.Nominal)
        {
            var nominal = NominalWidth(interval, prevalence, size);
            return nominal > Width ? Math.Sqrt(nominal / Width) : 0;
        }

        var outlook = new IntervalOutlook(interval, size);
        var chances = new BinomialChances(size, Assay.Apparent(prevalence));
        var least = outlook.LeastWidth(chances);
        if (least > ApparentWidth)
        {
            return Math.Sqrt(least / ApparentWidth);
        }

        var holds = Criterion == SizeCriterion.Expected
            ? outlook.ExpectedWidth(chances) <= ApparentWidth
            : outlook.Assurance(chances, ApparentWidth) >= Assurance;
        return holds ? 0 : 1;
    }
}
