using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;

namespace NatHist.Methods.Abc.Simulators;

/// <summary>Weibull times of scale rho and shape gamma, summarised by means of powers (Kartsonaki 2014, section 2.4).</summary>
[GenerateSerializer, Immutable]
internal sealed record WeibullModel : IBuiltInModel
{
    public ModelParameter[] Parameters =>
    [
        new("rho", AllowedRange.Positive, new Prior(PriorFamily.Loguniform, 0.1, 10)),
        new("gamma", AllowedRange.Positive, new Prior(PriorFamily.Loguniform, 0.5, 5)),
    ];

    public string[] SummaryNames => ["mean", "mean_sqrt", "mean_power"];

    public double CostOfValue => 15;

    public string? Objection(double value) => value > 0 ? null : "numbers above 0";

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(ReadOnlySpan<double> parameters, RandomStream random, Span<double> sample)
    {
        foreach (ref var value in sample)
        {
            value = random.Uniform();
        }

        var whole = sample.Length - (sample.Length % Vector<double>.Count);
        Invert(sample[..whole], scale: parameters[0], shape: parameters[1]);
        if (whole < sample.Length)
        {
            // The last few go through the same arithmetic, so that the width of the vectors changes no digit.
            Span<double> last = stackalloc double[Vector<double>.Count];
            sample[whole..].CopyTo(last);
            Invert(last, scale: parameters[0], shape: parameters[1]);
            last[..(sample.Length - whole)].CopyTo(sample[whole..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Summarise(Span<double> sample, Span<double> summaries)
    {
        // Always four running sums: a width that followed the hardware would change the rounding.
        var whole = MemoryMarshal.Cast<double, Vector256<double>>(sample);
        Span<double> last = stackalloc double[Vector256<double>.Count];
        sample[(whole.Length * last.Length)..].CopyTo(last);
        var values = Vector256.Create<double>(last);
        var roots = Vector256.Sqrt(values);
        var powers = values * roots;
        foreach (var value in whole)
        {
            var root = Vector256.Sqrt(value);
            values += value;
            roots += root;
            powers += value * root;
        }

        summaries[0] = Total(values) / sample.Length;
        summaries[1] = Total(roots) / sample.Length;
        summaries[2] = Total(powers) / sample.Length;
    }

    private static double Total(Vector256<double> sums) => sums[0] + sums[1] + sums[2] + sums[3];

    // x = scale·(−ln u)^(1/shape). The processor overlaps the iterations of short loops better than those of one long one.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Invert(Span<double> uniforms, double scale, double shape)
    {
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(uniforms);
        foreach (ref var vector in vectors)
        {
            vector = -VectorMath.Log(vector);
        }

        var power = 1 / shape;
        foreach (ref var vector in vectors)
        {
            vector = VectorMath.Log(vector) * power;
        }

        foreach (ref var vector in vectors)
        {
            vector = VectorMath.Exp(vector) * scale;
        }
    }
}
