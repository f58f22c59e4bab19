using NatHist.Core.Analyses;
using NatHist.Core.Results;

namespace NatHist.Methods.Survival.Output;

/// <summary>Lays the groups' plots over one another, with a colour for each group.</summary>
internal static class GroupOverlay
{
    /// <summary>As many as a report has colours.</summary>
    public const int MostGroups = 7;

    public static IEnumerable<Figure> Of(IReadOnlyList<GroupFigures> groups) =>
        from item in groups
        from figure in item.Figures
        group Renamed(figure, item.Title) by figure.Title into same
        let panels = same.SelectMany(figure => figure.Panels).Cast<CurvePanel>().GroupBy(panel => panel.Title)
        select same.First() with { Panels = [.. panels.Select(Overlaid)] };

    private static Figure Renamed(Figure figure, string group) =>
        figure with { Panels = [.. figure.Panels.Cast<CurvePanel>().Select(panel => Renamed(panel, group))] };

    // A curve with no name is a grey guide, and stays one.
    private static CurvePanel Renamed(CurvePanel panel, string group) => panel with
    {
        Curves = [.. panel.Curves.Select(curve => curve.Name.Length == 0 ? curve : curve with { Name = group })],
        AtRisk = panel.AtRisk?.Select(row => row with { Name = group }).ToArray(),
    };

    private static CurvePanel Overlaid(IEnumerable<CurvePanel> panels)
    {
        var first = panels.First();
        return first with
        {
            Curves = [.. panels.SelectMany(panel => panel.Curves)],
            AtRisk = first.AtRisk is null ? null : [.. panels.SelectMany(panel => panel.AtRisk!)],
            YLimits = first.YLimits is null ? null : panels.Select(panel => panel.YLimits!.Value).Aggregate((all, next) => all.Hull(next)),
        };
    }
}
