using System.Text.Json.Serialization;

namespace NatHist.Core.Results;

/// <summary>The description of a figure: one or more panels, and a sentence on how to read them.</summary>
internal sealed record Figure(string Title, string HowToRead, Panel[] Panels);

[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(CurvePanel), "curves")]
[JsonDerivedType(typeof(IntervalPanel), "intervals")]
internal abstract record Panel(string Title, string XLabel);

/// <summary>Curves over one horizontal axis. With no <paramref name="YLabel"/>, the vertical axis is left out.</summary>
/// <remarks>
/// Curves of one name share a colour and a line of the legend, as a band and its centre do. A curve with an empty name is a
/// grey guide, such as a diagonal. The legend is drawn when there are two names or more.
/// </remarks>
internal sealed record CurvePanel(string Title, string XLabel, string? YLabel, Curve[] Curves) : Panel(Title, XLabel)
{
    /// <summary>Numbers at risk, to print under the ticks of the time axis.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public AtRiskRow[]? AtRisk { get; init; }
}

/// <summary>A group's numbers at risk, at round times among which the ticks will be. At any other tick the number is 0.</summary>
/// <param name="Name">That of the group's curve.</param>
internal sealed record AtRiskRow(string Name, double[] Times, long[] Counts);

/// <summary>A point with a NaN is left out.</summary>
internal sealed record Curve(string Name, CurveStyle Style, double[] X, double[] Y)
{
    /// <summary>The upper edge of a band, whose lower edge is <see cref="Y"/>.</summary>
    public double[]? Upper { get; init; }

    /// <summary>A text beside each point.</summary>
    public string[]? Labels { get; init; }

    public static Curve Band(string name, double[] x, double[] lower, double[] upper) =>
        new(name, CurveStyle.Band, x, lower) { Upper = upper };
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
    Band,
}

/// <summary>One labelled horizontal interval for each row, as in a forest plot or a box plot.</summary>
internal sealed record IntervalPanel(string Title, string XLabel, IntervalMark[] Rows) : Panel(Title, XLabel);

/// <summary>A line from lower to upper, with a mark at the centre. NaN leaves a part out.</summary>
internal sealed record IntervalMark(string Label, double Lower, double Centre, double Upper)
{
    public double BoxLower { get; init; } = double.NaN;

    public double BoxUpper { get; init; } = double.NaN;

    /// <summary>A value to compare with the interval.</summary>
    public double Observed { get; init; } = double.NaN;
}
