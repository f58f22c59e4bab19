using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Methods.History.Data;

namespace NatHist.Methods.History.Rounds;

internal sealed record RoundsOptions : AnalysisOptions
{
    [Option("Everyone is healthy at this age, and disease starts after it.", "AGE", Required = true, AtLeast = 0, Below = Ages.Oldest)]
    public double? OnsetFrom { get; init; }

    [Option("Hold parameters at these values. They are onset_rate, rate, sensitivity and indolent.", "NAME=X,...")]
    public NamedNumber[] Fix { get; init; } = [];

    [Option("Column of the ages. Give the typical age at each screen.", "COLUMN", NamesColumns = true)]
    public string Age { get; init; } = "age";

    [Option("Column of the people who came to this round and every earlier one.", "COLUMN", NamesColumns = true)]
    public string Screened { get; init; } = "screened";

    [Option("Column of the cases that the screen found.", "COLUMN", NamesColumns = true)]
    public string ScreenDetected { get; init; } = "screen_detected";

    [Option("Column of the cases that surfaced by symptoms after the screen.", "COLUMN", NamesColumns = true)]
    public string IntervalCases { get; init; } = "interval_cases";

    [Option("Column of the years over which interval cases were counted.", "COLUMN", NamesColumns = true)]
    public string FollowUp { get; init; } = "follow_up";
}
