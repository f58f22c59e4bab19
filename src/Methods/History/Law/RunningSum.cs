using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace NatHist.Methods.History.Law;

/// <summary>Cumulative sums in double precision, always four at a time, so that they round alike on every processor.</summary>
internal struct RunningSum(double start)
{
    public const int Count = 4;

    private Vector256<double> _total = Vector256.Create(start);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Load(ref float values) => Vector256.WidenLower(Vector128.LoadUnsafe(ref values).ToVector256Unsafe());

    /// <summary>The sum up to and including each of the next four values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Add(Vector256<double> values)
    {
        // An index past the end of the vector gives 0.
        values += Vector256.Shuffle(values, Vector256.Create(Count, 0, 1, 2));
        values += Vector256.Shuffle(values, Vector256.Create(Count, Count, 0, 1));
        var sums = _total + values;
        _total += Vector256.Shuffle(values, Vector256.Create(3L));
        return sums;
    }
}
