using System.Buffers;

namespace NatHist.Methods.Effects.Models;

/// <summary>Pooled columns for one pass over rows. Fresh memory for them would cost several times as much as the arithmetic.</summary>
internal sealed class Workspace : IDisposable
{
    private readonly List<double[]> _rented = [];

    public ArraySegment<double> Zeros(int length)
    {
        _rented.Add(ArrayPool<double>.Shared.Rent(length));
        Array.Clear(_rented[^1], 0, length);
        return new ArraySegment<double>(_rented[^1], 0, length);
    }

    public void Dispose()
    {
        _rented.ForEach(array => ArrayPool<double>.Shared.Return(array));
        _rented.Clear();
    }
}
