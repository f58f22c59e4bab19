using NatHist.Core.Numerics;
using NatHist.Core.Options;

namespace NatHist.Methods.Survival.Hazard;

internal enum BoundaryCorrection
{
    Linear,
    None,
}

internal enum BandwidthCriterion
{
    /// <summary>The sum over pairs has the kernel and the range of the integral.</summary>
    Matched,

    /// <summary>The sum over pairs has the plain kernel, and runs over all events.</summary>
    Printed,
}

internal record SmoothingOptions : BandOptions
{
    [Option("Shape of the weights.", "NAME")]
    public SmoothingKernel Kernel { get; init; }

    [Option("Correction of the kernel within a bandwidth of either end.", "NAME")]
    public BoundaryCorrection Boundary { get; init; }

    [Option("Range of time to smooth over. By default it runs from the first entry to the last event.", "FROM,TO", AtLeast = 0)]
    public double[] Support { get; init; } = [];

    public Interval? SupportRange() => RangeOf(Support, "--support");
}

internal sealed record HazardOptions : SmoothingOptions
{
    [Option("Bandwidth of the smoothing. It is the window's half-width; of a list, cross-validation picks one.", "B,...", Above = 0)]
    public double[] Bandwidth { get; init; } = [];

    [Option("What chooses the smoothing. printed leaves the sum over pairs uncorrected at the ends.", "NAME")]
    public BandwidthCriterion Criterion { get; init; }

    [Option("Range of time over which bandwidths are scored. By default it is the support.", "FROM,TO", AtLeast = 0)]
    public double[] CvRange { get; init; } = [];

    [Option("Points of the trapezoid sum in the score.", "N", AtLeast = 2, AtMost = 1_000_000)]
    public int CvPoints { get; init; } = 401;

    public Interval? ScoredRange() => RangeOf(CvRange, "--cv-range");
}
