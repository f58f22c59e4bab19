using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Numerics;
using NatHist.Core.Options;
using NatHist.Core.Tables;

namespace NatHist.Methods.Sero;

/// <summary>The options of every command that allows for the errors of the assay.</summary>
internal record AssayOptions : AnalysisOptions
{
    [Option("Sensitivity of the assay.", "P", Above = 0, AtMost = 1)]
    public double Sensitivity { get; init; } = 1;

    [Option("Specificity of the assay.", "P", Above = 0, AtMost = 1)]
    public double Specificity { get; init; } = 1;

    public Assay ReadAssay() => Sensitivity + Specificity > 1 + 1e-12
        ? new Assay(Sensitivity, Specificity)
        : throw new InputException(
            $"--sensitivity {Sensitivity} and --specificity {Specificity} add up to 1 or less, so the assay is no better than chance. " +
            "Check both.");
}

/// <summary>How sera by age are read.</summary>
internal record SurveyOptions : AssayOptions
{
    [Option("Column of the ages. A number is exact, and 5-9, <1 and 45+ are bands of completed years.", "COLUMN", NamesColumns = true)]
    public string Age { get; init; } = "age";

    [Option("Column of the last completed year of each band, whose first is --age.", "COLUMN", NamesColumns = true)]
    public string? AgeTo { get; init; }

    [Option("Read the whole number a as the band from a up to a + 1.")]
    public bool Completed { get; init; }

    [Option("Where an open band, such as 45+, ends.", "AGE", Above = 0)]
    public double? MaxAge { get; init; }

    [Option("Ends of the intervals. Ages are pooled into them, each from its start up to but not including its end.", "LIST", AtLeast = 0)]
    public double[] Breaks { get; init; } = [];

    [Option("Column of the numbers that tested positive.", "COLUMN", NamesColumns = true)]
    public string Seropositive { get; init; } = "seropositive";

    [Option("Column of the numbers tested.", "COLUMN", NamesColumns = true)]
    public string Tested { get; init; } = "tested";

    [Option("Column of the results, where each row is one subject.", "COLUMN", NamesColumns = true)]
    public string? Status { get; init; }

    [Option(BinaryCoding.PositiveHelp, "CODE")]
    public string[] Positive { get; init; } = [];

    [Option(BinaryCoding.NegativeHelp, "CODE")]
    public string? Negative { get; init; }
}
