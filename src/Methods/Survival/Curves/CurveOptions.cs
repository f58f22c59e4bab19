using NatHist.Core.Options;

namespace NatHist.Methods.Survival.Curves;

internal sealed record CurveOptions : BandOptions
{
    public const string IntervalHelp = "Scale on which the limits of survival are symmetric.";

    [Option("Give a curve for each value of this column, and compare them by the log-rank test.", "COLUMN", NamesColumns = true)]
    public string? Between { get; init; }

    [Option(IntervalHelp, "SCALE")]
    public SurvivalScale Interval { get; init; }
}
