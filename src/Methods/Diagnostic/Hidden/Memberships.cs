using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NatHist.Core.Compute;
using NatHist.Core.Numerics;

namespace NatHist.Methods.Diagnostic.Hidden;

/// <summary>
/// The part of an E step that every mixture of classes shares, on one block of rows at a time. After <see cref="Begin"/>, a model
/// adds each row's log-density in each class. <see cref="Weigh"/> turns those into each row's expected subjects in the class.
/// </summary>
internal sealed class Memberships
{
    /// <summary>Few enough rows that a model's buffers stay in the first-level cache.</summary>
    public const int BlockSize = 256;

    // Blocks are padded with rows of no subjects to the widest vector, whatever the processor's, so that sums round alike.
    private const int Padding = 8;
    private static readonly double[] Ones = [.. Enumerable.Repeat(1.0, BlockSize)];

    private readonly ClassShares _shares;
    private readonly Patterns _rows;
    private readonly double[] _logShares;
    private readonly double[] _sums;
    private readonly RowFits? _fits;
    private readonly double[] _values;
    private readonly double[] _counts;
    private readonly double[] _largest;
    private readonly double[] _totals;
    private IndexRange _block;

    public Memberships(ClassShares shares, Patterns rows, double[] point, double[] sums, RowFits? fits)
    {
        _shares = shares;
        _rows = rows;
        _logShares = Array.ConvertAll(point[..shares.Size], Math.Log);
        _sums = sums;
        _fits = fits;
        Capacity = Padded(Math.Min(rows.RowCount, BlockSize));
        _values = new double[shares.Classes * Capacity];
        _counts = new double[Capacity];
        _largest = new double[Capacity];
        _totals = new double[Capacity];
    }

    /// <summary>The length of the longest block, with its padding.</summary>
    public int Capacity { get; }

    /// <summary>The length of this block, with its padding.</summary>
    public int Length { get; private set; }

    public IEnumerable<IndexRange> Blocks => _rows.Designs.SelectMany(design => design.Split(BlockSize));

    public Span<double> this[int latent] => _values.AsSpan(latent * Capacity, Length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<double>> Lanes(Span<double> values) => MemoryMarshal.Cast<double, Vector<double>>(values);

    /// <summary>For sums, which must not follow the processor's width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<Vector256<double>> Fours(ReadOnlySpan<double> values) =>
        MemoryMarshal.Cast<double, Vector256<double>>(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Total(Vector256<double> sums) => sums[0] + sums[1] + sums[2] + sums[3];

    /// <summary>Of padded values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Sum(ReadOnlySpan<double> values)
    {
        var fours = Fours(values);
        Vector256<double> even = default, odd = default;
        for (var i = 1; i < fours.Length; i += 2)
        {
            even += fours[i - 1];
            odd += fours[i];
        }

        return Total(even + odd);
    }

    /// <param name="block">Rows of one design.</param>
    public void Begin(IndexRange block)
    {
        _block = block;
        Length = Padded(block.Count);
        (_rows.Counts is { } counts ? counts.AsSpan(block.Start, block.Count) : Ones.AsSpan(0, block.Count)).CopyTo(_counts);
        _counts.AsSpan(block.Count..Length).Clear();
        for (var latent = 0; latent < _shares.Classes; latent++)
        {
            this[latent].Fill(_logShares[ShareIndex(latent)]);
        }
    }

    /// <summary>Also adds the block's log-likelihood, and its expected subjects in each class, to the sums.</summary>
    public void Weigh()
    {
        if (_shares.Classes == 2)
        {
            ExponentiateTwo();
        }
        else
        {
            Exponentiate();
        }

        _sums[^1] += _rows.Counts is null && _fits is null && _block.Count == Length ? SumOfLogDensities() : WeightedLogDensities();
        Normalise();
        for (var latent = 0; latent < _shares.Classes; latent++)
        {
            _sums[ShareIndex(latent)] += Sum(this[latent]);
        }

        if (_fits is not null)
        {
            Record(_fits);
        }
    }

    private static int Padded(int count) => (count + Padding - 1) / Padding * Padding;

    private int ShareIndex(int latent) => _shares.IndexOf(_rows.PopulationOf(_block.Start), latent);

    // Each density over the row's largest, which cannot underflow.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Exponentiate()
    {
        this[0].CopyTo(_largest);
        var largest = Lanes(_largest);
        for (var latent = 1; latent < _shares.Classes; latent++)
        {
            var logs = Lanes(this[latent]);
            for (var i = 0; i < logs.Length; i++)
            {
                largest[i] = Vector.MaxNative(largest[i], logs[i]);
            }
        }

        _totals.AsSpan(0, Length).Clear();
        var totals = Lanes(_totals);
        for (var latent = 0; latent < _shares.Classes; latent++)
        {
            var values = Lanes(this[latent]);
            for (var i = 0; i < values.Length; i++)
            {
                var ratio = VectorMath.Exp(values[i] - largest[i]);
                values[i] = ratio;
                totals[i] += ratio;
            }
        }
    }

    // The larger of two is 1, so one exponential serves.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ExponentiateTwo()
    {
        var first = Lanes(this[0]);
        var second = Lanes(this[1])[..first.Length];
        var largest = Lanes(_largest)[..first.Length];
        var totals = Lanes(_totals)[..first.Length];
        for (var i = 0; i < first.Length; i++)
        {
            var lead = first[i] - second[i];
            var firstLeads = Vector.GreaterThan(lead, Vector<double>.Zero);
            var ratio = VectorMath.Exp(-Vector.Abs(lead));
            largest[i] = Vector.MaxNative(first[i], second[i]);
            first[i] = Vector.ConditionalSelect(firstLeads, Vector<double>.One, ratio);
            second[i] = Vector.ConditionalSelect(firstLeads, ratio, Vector<double>.One);
            totals[i] = Vector<double>.One + ratio;
        }
    }

    // For rows of one subject each. No total is above the number of classes, so half a block can share one logarithm.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SumOfLogDensities()
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static double Log(double value) => VectorMath.Log(new Vector<double>(value))[0];

        var product = Vector256<double>.One;
        foreach (var totals in Fours(_totals.AsSpan(0, Length)))
        {
            product *= totals;
        }

        return Sum(_largest.AsSpan(0, Length)) + Log(product[0] * product[1]) + Log(product[2] * product[3]);
    }

    // Leaves each row's log-density in place of its largest.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double WeightedLogDensities()
    {
        var largest = Lanes(_largest);
        var totals = Lanes(_totals.AsSpan(0, Length));
        for (var i = 0; i < totals.Length; i++)
        {
            largest[i] += VectorMath.Log(totals[i]);
        }

        return VectorAlgebra.Dot(_largest.AsSpan(0, Length), _counts);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Normalise()
    {
        var totals = Lanes(_totals.AsSpan(0, Length));
        var counts = Lanes(_counts)[..totals.Length];
        for (var i = 0; i < totals.Length; i++)
        {
            totals[i] = counts[i] / totals[i];
        }

        for (var latent = 0; latent < _shares.Classes; latent++)
        {
            var values = Lanes(this[latent])[..totals.Length];
            for (var i = 0; i < values.Length; i++)
            {
                values[i] *= totals[i];
            }
        }
    }

    private void Record(RowFits fits)
    {
        _largest.AsSpan(0, _block.Count).CopyTo(fits.LogChances.AsSpan(_block.Start));
        for (var latent = 0; latent < _shares.Classes; latent++)
        {
            var subjects = this[latent];
            for (var row = 0; row < _block.Count; row++)
            {
                // The exponential stops at e⁻⁶⁰⁰, which stands for 0.
                fits.Memberships[latent][_block.Start + row] = subjects[row] > 1e-240 ? subjects[row] / _counts[row] : 0;
            }
        }
    }
}
