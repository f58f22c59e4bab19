using NatHist.Core.Options;
using NatHist.Methods.Survival.Curves;
using NatHist.Methods.Survival.Hazard;

namespace NatHist.Methods.Survival.Excess;

internal sealed record ExcessOptions : SmoothingOptions
{
    [Option("Table of death from other causes. It has age, any of year and --match, and rate, qx or survivors.", "FILE", Required = true)]
    public TableFile? LifeTable { get; init; }

    [Option("Column of the ages. They are in years, at time 0.", "COLUMN", Required = true, NamesColumns = true)]
    public string? Age { get; init; }

    [Option("Column of the decimal calendar year at time 0.", "COLUMN", NamesColumns = true)]
    public string? Year { get; init; }

    [Option("Columns that DATA and the life table share, such as sex.", "COLUMN,...", NamesColumns = true)]
    public string[] Match { get; init; } = [];

    [Option("Bandwidth of the smoothing. It adds the relative mortality and the excess hazard.", "B", Above = 0)]
    public double? Bandwidth { get; init; }

    [Option(CurveOptions.IntervalHelp, "SCALE")]
    public SurvivalScale Interval { get; init; }
}
