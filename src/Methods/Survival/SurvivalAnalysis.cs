using NatHist.Core.Analyses;
using NatHist.Core.Results;
using NatHist.Methods.Survival.Output;

namespace NatHist.Methods.Survival;

/// <summary>What the survival commands share: counts are never expanded, and groups are drawn on one plot.</summary>
internal abstract class SurvivalAnalysis<TOptions> : Analysis<TOptions>
    where TOptions : SurvivalOptions, new()
{
    public override string DataHelp => "One row for each subject: time, event and, with late entry, the time of entry.";

    public sealed override IReadOnlyList<string> Columns => [];

    public sealed override bool ReadsCounts => true;

    public sealed override IEnumerable<Figure> Combine(IReadOnlyList<GroupFigures> groups) =>
        groups.Count <= GroupOverlay.MostGroups ? GroupOverlay.Of(groups) : base.Combine(groups);
}

internal static class SurvivalReferences
{
    public const string Textbook =
        "Klein JP, Moeschberger ML (1997). Survival Analysis: Techniques for Censored and Truncated Data. Springer.";
}
