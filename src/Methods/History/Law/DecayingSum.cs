using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace NatHist.Methods.History.Law;

/// <summary>Cumulative sums that shrink by a factor at each step, always four at a time, so that they round alike anywhere.</summary>
internal struct DecayingSum
{
    public const int Count = 4;

    private readonly Vector128<float> _once;
    private readonly Vector128<float> _twice;
    private readonly Vector128<float> _powers;
    private Vector128<float> _total;

    /// <param name="kept">The share of the sum that is left after a step.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public DecayingSum(float start, float kept)
    {
        var square = kept * kept;
        _once = Vector128.Create(0, kept, kept, kept);
        _twice = Vector128.Create(0, 0, square, square);
        _powers = Vector128.Create(kept, square, square * kept, square * square);
        _total = Vector128.Create(start);
    }

    /// <summary>The sum up to and including each of the next four values, which must be finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<float> Add(Vector128<float> values)
    {
        values += Vector128.Shuffle(values, Vector128.Create(0, 0, 1, 2)) * _once;
        values += Vector128.Shuffle(values, Vector128.Create(0, 0, 0, 1)) * _twice;
        var sums = values + (_total * _powers);
        _total = Vector128.Shuffle(sums, Vector128.Create(3));
        return sums;
    }
}
