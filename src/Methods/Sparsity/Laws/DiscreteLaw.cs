using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using NatHist.Core;
using NatHist.Core.Numerics;

namespace NatHist.Methods.Sparsity.Laws;

/// <summary>Consecutive whole numbers, both ends included.</summary>
internal readonly record struct Stretch(long First, long Last)
{
    public int Length => checked((int)(Last - First + 1));

    /// <summary>Where a sum lies, but for a chance far below that of rounding. The 40 serves laws too narrow to be normal.</summary>
    public static Stretch Around(double mean, double deviation, double deviationsBelow = 12) =>
        new((long)Math.Max(0, mean - (deviationsBelow * deviation) - 40), (long)(mean + (12 * deviation) + 40));
}

/// <summary>Probabilities of consecutive whole numbers. All others are negligible.</summary>
internal sealed record DiscreteLaw(long First, double[] Probabilities)
{
    // Beyond this many products, the Fourier transform is quicker. Below it, the plain sums keep the digits of small terms.
    private const long MostProducts = 30_000_000;
    private const int LongestTransform = 1 << 25;

    public static DiscreteLaw AtZero => new(0, [1]);

    public long Last => First + Probabilities.Length - 1;

    public double this[long value] => value < First || value > Last ? 0 : Probabilities[value - First];

    public static DiscreteLaw Normalised(long first, double[] weights)
    {
        var total = weights.Sum();
        return new DiscreteLaw(first, Array.ConvertAll(weights, weight => weight / total));
    }

    public static DiscreteLaw OfLogWeights(long first, double[] logs)
    {
        var largest = logs.Max();
        return Normalised(first, Array.ConvertAll(logs, log => Math.Exp(log - largest)));
    }

    /// <summary>A length of transform that keeps so many values apart.</summary>
    public static int TransformLength(int values) => values <= LongestTransform
        ? (int)BitOperations.RoundUpToPowerOf2((uint)values)
        : throw new NoAnswerException("The sum of the sizes varies too widely to hold its law. Use the default law and algorithm.");

    /// <summary>Inverts E e^(−2πikS/L), given for each k below L. Values wrap round, so L need only span the stretch.</summary>
    public static DiscreteLaw OfTransform(Complex[] transform, Stretch stretch)
    {
        Fourier.Inverse(transform, FourierOptions.NoScaling);
        var probabilities = new double[stretch.Length];
        for (var i = 0; i < probabilities.Length; i++)
        {
            probabilities[i] = Math.Max(0, transform[(stretch.First + i) % transform.Length].Real / transform.Length);
        }

        return new DiscreteLaw(stretch.First, probabilities);
    }

    public Complex[] Transform(int length)
    {
        var values = new Complex[length];
        for (var i = 0; i < Probabilities.Length; i++)
        {
            values[(First + i) % length] += Probabilities[i];
        }

        Fourier.Forward(values, FourierOptions.NoScaling);
        return values;
    }

    /// <summary>The law of the sum of two independent values.</summary>
    public DiscreteLaw Plus(DiscreteLaw other)
    {
        var stretch = new Stretch(First + other.First, Last + other.Last);
        var (shorter, longer) = Probabilities.Length < other.Probabilities.Length ? (this, other) : (other, this);
        if (shorter.Probabilities.Length > 200 && (long)Probabilities.Length * other.Probabilities.Length > MostProducts)
        {
            var transform = Transform(TransformLength(stretch.Length));
            var factors = ReferenceEquals(this, other) ? transform : other.Transform(transform.Length);
            return OfTransform([.. transform.Zip(factors, (first, second) => first * second)], stretch);
        }

        var sum = new double[stretch.Length];
        foreach (var (shift, probability) in shorter.Probabilities.Index())
        {
            VectorAlgebra.AddMultiple(sum.AsSpan(shift, longer.Probabilities.Length), probability, longer.Probabilities);
        }

        return new DiscreteLaw(stretch.First, sum);
    }

    public DiscreteLaw Within(Stretch stretch)
    {
        var (first, last) = (Math.Max(First, stretch.First), Math.Min(Last, stretch.Last));
        return Normalised(first, Probabilities[(int)(first - First)..(int)(last - First + 1)]);
    }

    /// <summary>Each probability times a function of its value.</summary>
    public DiscreteLaw Times(Func<long, double> factor) =>
        this with { Probabilities = [.. Probabilities.Select((probability, i) => probability * factor(First + i))] };

    public double Expect(Func<long, double> function)
    {
        double sum = 0;
        for (var i = 0; i < Probabilities.Length; i++)
        {
            sum += Probabilities[i] * function(First + i);
        }

        return sum;
    }

    public double Covariance(Func<long, double> first, Func<long, double> second)
    {
        var (firstMean, secondMean) = (Expect(first), Expect(second));
        return Expect(value => (first(value) - firstMean) * (second(value) - secondMean));
    }
}
