using NatHist.Core.Numerics;
using NatHist.Core.Results;
using NatHist.Core.Text;

namespace NatHist.Client.Reports;

internal readonly record struct Tick(double Position, string Label);

/// <summary>Maps values onto a stretch of the drawing, with ticks at round numbers.</summary>
internal sealed class Axis
{
    private static readonly double[] Multiples = [1, 2, 5];

    // On a log scale, these are the common logarithms of the ends.
    private readonly Interval _values;
    private readonly bool _isLog;
    private readonly double _from;
    private readonly double _to;

    /// <param name="margin">Room left beyond the values at each end, as a share of their range.</param>
    public Axis(IEnumerable<double> values, double from, double to, double margin, AxisScale scale = AxisScale.Linear)
    {
        _isLog = scale == AxisScale.Log;
        var finite = values.Select(Scaled).Where(double.IsFinite).DefaultIfEmpty(0);
        var range = finite.Aggregate(Interval.Empty, (hull, value) => hull.Including(value));
        var size = Math.Max(Math.Abs(range.Lower), Math.Abs(range.Upper));
        var room = range.Width > size * 1e-9 ? range.Width * margin : size > 0 ? size / 10 : 1;
        _values = new Interval(range.Lower - room, range.Upper + room);
        _from = from;
        _to = to;
    }

    /// <summary>The values are whole numbers, so no tick falls between two.</summary>
    public bool IsWhole { get; init; }

    public double this[double value] => _from + ((Scaled(value) - _values.Lower) / _values.Width * (_to - _from));

    /// <summary>Ticks at multiples of 1, 2 or 5 times a power of ten, at least this far apart in the drawing.</summary>
    public IEnumerable<Tick> Ticks(double spacing)
    {
        var smallest = _values.Width * spacing / Math.Abs(_to - _from);
        if (!_isLog)
        {
            return EvenTicks(_values, IsWhole ? Math.Max(1, smallest) : smallest);
        }

        // Within a decade, 1, 2 and 5 are too few. Even steps then lie closest at the upper end.
        var ends = new Interval(Math.Pow(10, _values.Lower), Math.Pow(10, _values.Upper));
        return _values.Width < 1 ? EvenTicks(ends, ends.Upper * (1 - Math.Pow(10, -smallest))) : LogTicks(smallest);
    }

    /// <summary>The ticks of a horizontal axis, which lie far enough apart for their labels.</summary>
    public IEnumerable<Tick> TicksSideBySide()
    {
        const double Closest = 42;
        var widest = Ticks(Closest).Select(tick => Lettering.WidthOf(tick.Label)).DefaultIfEmpty().Max();
        return Ticks(Math.Max(Closest, widest + 16));
    }

    private static string ExponentForm(double value) => $"{value:0.###e+0}";

    private double Scaled(double value) => _isLog ? Math.Log10(value) : value;

    private IEnumerable<Tick> EvenTicks(Interval ends, double smallest)
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(smallest)));
        var step = power * Multiples.FirstOrDefault(multiple => power * multiple >= smallest, 10);

        // The allowance keeps a tick that rounding has put a hair beyond the end.
        for (var count = Math.Ceiling((ends.Lower / step) - 1e-3); count <= (ends.Upper / step) + 1e-3; count++)
        {
            var value = (count * step) + 0.0;
            var label = value != 0 && step is < 1e-5 or >= 1e6
                ? ExponentForm(value)
                : NumberText.Fixed(value, NumberText.DecimalsFor(step * 1.001, 1));
            yield return new Tick(this[value], label);
        }
    }

    private IEnumerable<Tick> LogTicks(double smallest)
    {
        var multiples = smallest <= Math.Log10(2) ? Multiples : [1];
        var decades = Math.Ceiling(smallest);
        for (var exponent = Math.Floor(_values.Lower / decades) * decades; exponent <= _values.Upper + 1e-9; exponent += decades)
        {
            foreach (var value in multiples.Select(multiple => multiple * Math.Pow(10, exponent)))
            {
                if (Math.Abs(Math.Log10(value) - _values.Middle) <= (_values.Width / 2) + 1e-9)
                {
                    var label = exponent is < -4 or > 5 ? ExponentForm(value) : NumberText.Fixed(value, (int)Math.Max(0, -exponent));
                    yield return new Tick(this[value], label);
                }
            }
        }
    }
}
