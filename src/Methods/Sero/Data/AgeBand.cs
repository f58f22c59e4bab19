using NatHist.Core.Text;

namespace NatHist.Methods.Sero.Data;

/// <summary>The ages from <paramref name="From"/> up to but not including <paramref name="To"/>, or one exact age if they agree.</summary>
[GenerateSerializer, Immutable]
internal readonly record struct AgeBand(double From, double To) : IComparable<AgeBand>
{
    public bool IsExact => From == To;

    public bool IsOpen => double.IsInfinity(To);

    /// <summary>The midpoint; NaN for an open band.</summary>
    public double Age => IsOpen ? double.NaN : (From + To) / 2;

    public int CompareTo(AgeBand other) => From != other.From ? From.CompareTo(other.From) : To.CompareTo(other.To);

    public override string ToString() =>
        IsExact ? NumberText.Exact(From) : IsOpen ? $"{From}+" : $"{NumberText.Exact(From)} up to {NumberText.Exact(To)}";
}
