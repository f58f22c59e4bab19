using NatHist.Core;
using NatHist.Core.Options;
using NatHist.Core.Tables;

namespace NatHist.Methods.Diagnostic.Roc;

internal enum AreaVariance
{
    Delong,
    Hanley,
}

internal enum CurveModel
{
    Binormal,
    Ordinal,
}

internal enum CorrelationKind
{
    Pearson,
    Kendall,
}

/// <summary>The options that <c>roc</c> and <c>compare</c> share.</summary>
internal abstract record AreaOptions : BootstrapOptions
{
    public const string DirectionHelp = "Which values point to disease.";

    [Option(Roles.DiseaseHelp, "COLUMN", Required = true, NamesColumns = true)]
    public string? Disease { get; init; }

    [Option(BinaryCoding.PositiveHelp, "CODE")]
    public string[] Positive { get; init; } = [];

    [Option("Formula for the variance of an area.", "NAME")]
    public AreaVariance Variance { get; init; }

    [Option("Also fit a smooth curve: binormal from means and SDs, or ordinal from ratings by maximum likelihood.", "NAME")]
    public CurveModel? Model { get; init; }

    [Option("Column that names the subject of repeated measures. Whole subjects are then bootstrapped.", "COLUMN", NamesLabels = true)]
    public string? Subject { get; init; }

    [Option("Prevalence where the test will be used. By default it is the sample's.", "P", Above = 0, Below = 1)]
    public double? Prevalence { get; init; }

    [Option("Find the cheapest cut-off, given the costs fp, fn, tp, tn and test. Each is 0 by default.", "NAME=X,...")]
    public NamedNumber[] Costs { get; init; } = [];

    [Option("Find the most sensitive cut-off that has at least this specificity.", "P", AtLeast = 0, AtMost = 1)]
    public double? Specificity { get; init; }

    /// <summary>Refuses what does not apply to the risk that --covariates fit.</summary>
    public void RequireSuitedToRisk(Direction direction)
    {
        if (direction == Direction.Lower || Model == CurveModel.Ordinal)
        {
            var option = direction == Direction.Lower ? "--direction lower" : "--model ordinal";
            throw new InputException($"{option} does not suit --covariates, whose marker is a fitted risk. Leave it out.");
        }
    }
}

internal sealed record RocOptions : AreaOptions
{
    [Option("Column of the marker.", "COLUMN", NamesColumns = true)]
    public string? Marker { get; init; }

    [Option("Columns of the covariates. The risk that a logistic model fits to them replaces --marker.", "COLUMNS", NamesColumns = true)]
    public string[] Covariates { get; init; } = [];

    [Option(DirectionHelp, "NAME")]
    public Direction Direction { get; init; }
}

internal sealed record CompareOptions : AreaOptions
{
    [Option("Columns of the markers. Give two, or one with --between.", "COLUMNS", NamesColumns = true)]
    public string[] Markers { get; init; } = [];

    [Option("Columns of the covariates. The risk that a logistic model fits to them replaces one marker.", "COLUMNS", NamesColumns = true)]
    public string[] Covariates { get; init; } = [];

    [Option("Compare one marker between the two groups of this column.", "COLUMN", NamesLabels = true)]
    public string? Between { get; init; }

    [Option($"{DirectionHelp} Give higher or lower, once or for each marker.", "LIST")]
    public Direction[] Direction { get; init; } = [Diagnostic.Direction.Higher];

    [Option("Correlation of two markers under --variance hanley. It is pearson by default, and kendall suits ratings.", "NAME")]
    public CorrelationKind? Correlation { get; init; }
}
