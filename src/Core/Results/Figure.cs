using System.Text.Json.Serialization;
using NatHist.Core.Numerics;

namespace NatHist.Core.Results;

/// <summary>The description of a figure: one or more panels, and a sentence on how to read them.</summary>
internal sealed record Figure(string Title, string HowToRead, Panel[] Panels);

[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(CurvePanel), "curves")]
[JsonDerivedType(typeof(IntervalPanel), "intervals")]
[JsonDerivedType(typeof(DiagramPanel), "diagram")]
internal abstract record Panel(string Title, string XLabel);

/// <summary>Curves over one horizontal axis. With no <paramref name="YLabel"/>, the vertical axis is left out.</summary>
/// <remarks>
/// Curves of one name share a colour and a line of the legend, as a band and its centre do. A curve with an empty name is a
/// grey guide, such as a diagonal. The legend is drawn when there are two names or more.
/// </remarks>
internal sealed record CurvePanel(string Title, string XLabel, string? YLabel, Curve[] Curves) : Panel(Title, XLabel)
{
    public AxisScale XScale { get; init; }

    public AxisScale YScale { get; init; }

    /// <summary>The ends of the vertical axis, beyond which curves are cut off. An infinite end follows the curves.</summary>
    public Interval? YLimits { get; init; }

    /// <summary>Both axes are equally long, as suits a ROC curve or a quantile plot.</summary>
    public bool IsSquare { get; init; }

    /// <summary>Numbers at risk, to print under the ticks of the time axis.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public AtRiskRow[]? AtRisk { get; init; }
}

/// <summary>A group's numbers at risk, at round times among which the ticks will be. At any other tick the number is 0.</summary>
/// <param name="Name">That of the group's curve.</param>
internal sealed record AtRiskRow(string Name, double[] Times, long[] Counts);

[JsonConverter(typeof(JsonStringEnumConverter<AxisScale>))]
internal enum AxisScale
{
    Linear,

    /// <summary>Values that are not positive are left out.</summary>
    Log,
}

/// <summary>A point with a NaN is left out.</summary>
internal sealed record Curve(string Name, CurveStyle Style, double[] X, double[] Y)
{
    /// <summary>The upper edge of a band or of whiskers, whose lower edge is <see cref="Y"/>.</summary>
    public double[]? Upper { get; init; }

    /// <summary>A text beside each point.</summary>
    public string[]? Labels { get; init; }

    public static Curve Band(string name, double[] x, double[] lower, double[] upper) =>
        new(name, CurveStyle.Band, x, lower) { Upper = upper };

    public static Curve Whiskers(string name, double[] x, double[] lower, double[] upper) =>
        new(name, CurveStyle.Whiskers, x, lower) { Upper = upper };
}

[JsonConverter(typeof(JsonStringEnumConverter<CurveStyle>))]
internal enum CurveStyle
{
    Line,
    Dashed,

    /// <summary>A line, shaded down to 0.</summary>
    Filled,
    Points,

    /// <summary>Each value holds from its own x up to the next.</summary>
    Steps,

    /// <summary>It moves in steps if a curve of its name does.</summary>
    Band,

    /// <summary>A vertical line at each x.</summary>
    Whiskers,
}

/// <summary>One labelled horizontal interval for each row, as in a forest plot or a box plot.</summary>
internal sealed record IntervalPanel(string Title, string XLabel, IntervalMark[] Rows) : Panel(Title, XLabel)
{
    public AxisScale XScale { get; init; }

    /// <summary>A value to mark with a line through all rows, such as that of no effect.</summary>
    public double? Reference { get; init; }
}

/// <summary>A line from lower to upper, with a mark at the centre. NaN leaves a part out.</summary>
internal sealed record IntervalMark(string Label, double Lower, double Centre, double Upper)
{
    public double BoxLower { get; init; } = double.NaN;

    public double BoxUpper { get; init; } = double.NaN;

    /// <summary>A value to compare with the interval.</summary>
    public double Observed { get; init; } = double.NaN;
}
