namespace NatHist.Core.Results;

/// <summary>Named boxes and labelled arrows, as in a path diagram.</summary>
internal sealed record DiagramPanel(string Title, DiagramNode[] Nodes, DiagramArrow[] Arrows) : Panel(Title, "");

/// <param name="X">From 0 at the left to 1 at the right.</param>
/// <param name="Y">In rows of boxes, from 0 at the bottom.</param>
internal sealed record DiagramNode(string Label, double X, double Y);

/// <summary>From one node to another, by their positions in the list.</summary>
internal sealed record DiagramArrow(int From, int To, string Label);
