using NatHist.Core.Numerics;
using NatHist.Core.Options;
using NatHist.Methods.Survival.Bands;
using NatHist.Methods.Survival.Curves;
using NatHist.Methods.Survival.Data;

namespace NatHist.Methods.Survival.Hazard;

/// <summary>A kernel smoother of jumps on a support, outside which it sees nothing and says nothing.</summary>
[GenerateSerializer, Immutable]
internal sealed record Smoother(SmoothingKernel Kernel, BoundaryCorrection Boundary, Interval Support, double Bandwidth)
{
    private const int DefaultRows = 101;
    private const int PlottedPoints = 301;
    private const int JumpsInChunk = 1_024;

    /// <summary>How many powers of time, from the 0th, a weight is made of.</summary>
    public int Powers => Kernel.Coefficients().Length + 1;

    public string Method =>
        $"the {OptionText.Format(Kernel)} kernel of half-width {TimeAxis.Words(Bandwidth)}, " +
        (Boundary == BoundaryCorrection.None ? "uncorrected" : "with the boundary kernels of Gasser and Müller (1979)") +
        $" at the ends of the range from {TimeAxis.Words(Support.Lower)} to {TimeAxis.Words(Support.Upper)}";

    public double[] DefaultTimes() => TimeAxis.Tidy(Support.Grid(DefaultRows));

    public double[] PlotTimes() => TimeAxis.Tidy(Support.Grid(PlottedPoints));

    /// <summary>Near an end, K(x)(m₂ − m₁x)/(m₀m₂ − m₁²) has mass 1 and mean 0 over what is left of the window.</summary>
    public Window WindowAt(double time)
    {
        var seen = new Interval(Math.Max(-1, (time - Support.Upper) / Bandwidth), Math.Min(1, (time - Support.Lower) / Bandwidth));
        if (Boundary == BoundaryCorrection.None || seen is { Lower: -1, Upper: 1 })
        {
            return new Window(Kernel, time, Bandwidth, 1, 0);
        }

        var (m0, m1, m2) = (Kernel.Moment(0, seen), Kernel.Moment(1, seen), Kernel.Moment(2, seen));
        var determinant = (m0 * m2) - (m1 * m1);
        return new Window(Kernel, time, Bandwidth, m2 / determinant, -m1 / determinant);
    }

    /// <summary>The rate at which the jumps add up, with log limits.</summary>
    public Quantity Smooth(string name, Jumps jumps)
    {
        var seen = jumps.Within(Support);
        return new Quantity(name, times => Array.ConvertAll(times, time => At(seen, time)))
        {
            Limits = (_, estimate, z) => estimate.LogLimits(z),
            Errors = times => CorrelatedErrors.WithCovariance(Covariance(seen, times)),
        };
    }

    private Estimate At(Jumps jumps, double time)
    {
        if (!Support.Contains(time))
        {
            return Estimate.None;
        }

        var window = WindowAt(time);
        var inside = jumps.Times.Within(window.Reach);
        double sum = 0, variance = 0;
        for (var i = inside.Start.Value; i < inside.End.Value; i++)
        {
            var weight = window.WeightOf(jumps.Times[i]);
            sum += weight * jumps.Sizes[i];
            variance += weight * weight * jumps.Variances[i];
        }

        return new Estimate(sum, Math.Sqrt(variance));
    }

    // Σ w_i(s)·w_i(t)·var_i for s ≤ t. The jumps are taken a chunk at a time, so that memory does not grow with their number.
    private double[][] Covariance(Jumps jumps, double[] times)
    {
        var windows = Array.ConvertAll(times, WindowAt);
        double[][] covariance = [.. times.Select((_, row) => new double[row + 1])];
        double[][] loadings = [.. times.Select(_ => new double[JumpsInChunk])];
        for (var start = 0; start < jumps.Times.Length; start += JumpsInChunk)
        {
            var count = Math.Min(JumpsInChunk, jumps.Times.Length - start);
            var reach = Bandwidth * SmoothingKernels.Reach;
            var rows = times.Within(new Interval(jumps.Times[start] - reach, jumps.Times[start + count - 1] + reach));
            for (var row = rows.Start.Value; row < rows.End.Value; row++)
            {
                for (var i = 0; i < count; i++)
                {
                    loadings[row][i] = windows[row].WeightOf(jumps.Times[start + i]) * Math.Sqrt(jumps.Variances[start + i]);
                }

                for (var earlier = rows.Start.Value; earlier <= row; earlier++)
                {
                    covariance[row][earlier] += VectorAlgebra.Dot(loadings[row].AsSpan(0, count), loadings[earlier]);
                }
            }
        }

        return covariance;
    }
}

/// <summary>The weights K(x)(level + slope·x)/b about one time t, where x = (t − u)/b for a jump at u.</summary>
internal readonly record struct Window(SmoothingKernel Kernel, double Time, double Bandwidth, double Level, double Slope)
{
    public Interval Reach => new(Time - (Bandwidth * SmoothingKernels.Reach), Time + (Bandwidth * SmoothingKernels.Reach));

    public double WeightOf(double time)
    {
        var x = (Time - time) / Bandwidth;
        return Kernel.At(x) * (Level + (Slope * x)) / Bandwidth;
    }

    /// <summary>The weighted sum of masses inside the window, from their moments Σ mass·yᵖ, where y = (u − origin)/b.</summary>
    public double Weigh(ReadOnlySpan<double> moments, double origin)
    {
        var kernel = Kernel.Coefficients();
        Span<double> weight = stackalloc double[kernel.Length + 1];
        for (var power = 0; power < kernel.Length; power++)
        {
            weight[power] += Level * kernel[power];
            weight[power + 1] = Slope * kernel[power];
        }

        // x = x₀ − y, and each division by (x − x₀) leaves the next Taylor coefficient at x₀.
        var x0 = (Time - origin) / Bandwidth;
        double sum = 0, sign = 1;
        for (var power = 0; power < weight.Length; power++, sign = -sign)
        {
            for (var higher = weight.Length - 1; higher > power; higher--)
            {
                weight[higher - 1] += x0 * weight[higher];
            }

            sum += sign * weight[power] * moments[power];
        }

        return sum / Bandwidth;
    }
}
