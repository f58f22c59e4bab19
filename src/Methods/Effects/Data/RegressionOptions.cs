using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Core.Tables;
using NatHist.Methods.Effects.Models;

namespace NatHist.Methods.Effects.Data;

/// <summary>The response and the coding of columns, which every regression of the area shares.</summary>
internal record RegressionOptions : AnalysisOptions
{
    public const string OutcomeHelp = "Column of the outcome.";

    [Option(OutcomeHelp, "COLUMN", NamesColumns = true)]
    public string? Outcome { get; init; }

    [Option("Column of the follow-up times. With --event, it takes the place of --outcome.", "COLUMN", NamesColumns = true)]
    public string? Time { get; init; }

    [Option("Column that says whether follow-up ended in the event.", "COLUMN", NamesColumns = true)]
    public string? Event { get; init; }

    [Option("Column of the times of late entry. A subject is at risk after it.", "COLUMN", NamesColumns = true)]
    public string? Entry { get; init; }

    [Option("Model of the response. The default is cox with --time, logistic for a binary outcome, and otherwise linear.", "NAME")]
    public Model? Model { get; init; }

    [Option("Rule for tied event times in a Cox model.", "RULE")]
    public Ties Ties { get; init; }

    [Option(BinaryCoding.PositiveHelp, "CODE")]
    public string[] Positive { get; init; } = [];

    [Option("Columns of numbers that stand for categories.", "COLUMN,...", NamesColumns = true)]
    public string[] Factors { get; init; } = [];

    [Option("The baseline level of a factor, in place of its first.", "COLUMN=LEVEL,...", NamesColumns = true)]
    public NamedText[] Reference { get; init; } = [];
}
