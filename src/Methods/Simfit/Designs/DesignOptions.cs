using NatHist.Core.Options;

namespace NatHist.Methods.Simfit.Designs;

/// <summary>The options that lay out points about a centre.</summary>
internal sealed record DesignOptions
{
    public const string StartHelp = "Starting values. They are the centre of the design, and give the parameters' order.";

    [Option("Step from the centre to each side, by name or one for all. About half a standard error is good.", "LIST", Required = true)]
    public string[] Spacing { get; init; } = [];

    [Option("Add each point's mirror image, which frees the slopes from interactions.")]
    public bool Foldover { get; init; }

    [Option("Add the centre as a point, which lets the test of linearity see curvature.")]
    public bool Centre { get; init; }
}
