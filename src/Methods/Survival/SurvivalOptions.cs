using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Numerics;
using NatHist.Core.Options;
using NatHist.Methods.Survival.Data;

namespace NatHist.Methods.Survival;

/// <summary>The options of every survival command.</summary>
internal record SurvivalOptions : AnalysisOptions
{
    [Option("Column of the follow-up times.", "COLUMN", NamesColumns = true)]
    public string Time { get; init; } = "time";

    [Option("Column that says whether follow-up ended in the event.", "COLUMN", NamesColumns = true)]
    public string Event { get; init; } = "event";

    [Option("Codes that count as positive. They are the event, and all others are censored.", "CODE,...")]
    public string[] Positive { get; init; } = [];

    [Option("Column of the times of late entry. They are on the clock of --time.", "COLUMN", NamesColumns = true)]
    public string? Entry { get; init; }

    [Option("Divide the time columns by this, as 365.25 turns days into years. Options are in the new unit.", "X", Above = 0)]
    public double TimeScale { get; init; } = 1;

    [Option("Times at which to report.", "T,...", AtLeast = 0)]
    public double[] Times { get; init; } = [];

    /// <summary>The times of --times in order, or null if there are none.</summary>
    public double[]? ChosenTimes() => Times.Length == 0 ? null : TimeAxis.Tidy(Times);

    /// <summary>The value of an option of the form FROM,TO, or null if it has none.</summary>
    protected static Interval? RangeOf(double[] ends, string option) => ends switch
    {
        [] => null,
        [var from, var to] when TimeAxis.Round(from) < TimeAxis.Round(to) => new Interval(TimeAxis.Round(from), TimeAxis.Round(to)),
        _ => throw new InputException($"{option} {OptionText.Format(ends)} is not a range. Give two rising times, as in {option} 0,5."),
    };
}

/// <summary>The options of the commands whose limits rest on the normal law.</summary>
internal record BandOptions : SurvivalOptions
{
    [Option("Condition on survival to this time: earlier entries are raised to it.", "T", AtLeast = 0)]
    public double? Start { get; init; }

    [Option("Add limits that hold jointly over the rows in this range of time.", "FROM,TO", AtLeast = 0)]
    public double[] Band { get; init; } = [];

    [Option("Draws for the critical value of --band.", "N", AtLeast = 100, AtMost = 10_000_000)]
    public int Draws { get; init; } = 10_000;

    public Interval? BandRange() => RangeOf(Band, "--band");
}
