using NatHist.Core.Results;

namespace NatHist.Client.Reports;

/// <param name="Style">The class of report.css that lays out panels of this size.</param>
internal sealed record PlotSize(double Width, double Height, string Style)
{
    public static PlotSize Usual { get; } = new(540, 300, "usual");

    /// <summary>Many curves are drawn small. Labelled points need room, so a lone panel of them takes the whole width.</summary>
    public static PlotSize For(Panel[] panels) => panels switch
    {
        [CurvePanel { IsSquare: true }] => new(460, 460, "square"),
        _ when panels.All(panel => panel is CurvePanel { IsSquare: true }) => new(340, 340, "square"),
        [CurvePanel only] when only.Curves.Any(curve => curve.Labels is not null) => new(900, 440, "wide"),
        [CurvePanel { AtRisk: not null }] => new(900, 400, "wide"),
        [CurvePanel] => new(720, 340, "lone"),
        [CurvePanel, CurvePanel, CurvePanel] => new(350, 240, "thirds"),
        { Length: > 4 } when panels.All(panel => panel is CurvePanel) => new(260, 170, "small"),
        _ => Usual,
    };
}

internal static class Plots
{
    /// <summary>The panel as an svg element.</summary>
    public static string Draw(Panel panel, PlotSize size) => panel switch
    {
        CurvePanel curves => CurvePlot.Draw(curves, size),
        IntervalPanel intervals => IntervalPlot.Draw(intervals),
        DiagramPanel diagram => DiagramPlot.Draw(diagram),
        _ => throw new ArgumentException($"Nothing draws a {panel.GetType().Name}.", nameof(panel)),
    };
}
