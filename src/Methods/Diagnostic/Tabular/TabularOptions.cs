using NatHist.Core.Options;
using NatHist.Core.Tables;

namespace NatHist.Methods.Diagnostic.Tabular;

/// <summary>The options of the commands that judge one binary test.</summary>
internal abstract record TabularOptions : BootstrapOptions
{
    public const string ReferenceHelp = "Column of the imperfect reference test's results.";

    [Option(Roles.TestHelp, "COLUMN", Required = true, NamesColumns = true)]
    public string? Test { get; init; }

    [Option(BinaryCoding.PositiveHelp, "CODE")]
    public string[] Positive { get; init; } = [];
}

internal sealed record AccuracyOptions : TabularOptions
{
    [Option(Roles.DiseaseHelp, "COLUMN", Required = true, NamesColumns = true)]
    public string? Disease { get; init; }

    [Option("Prevalence where the test will be used. The predictive values are given there too.", "P", Above = 0, Below = 1)]
    public double? Prevalence { get; init; }
}

internal sealed record CorrectOptions : TabularOptions
{
    [Option("The accuracy of --reference or, without one, of --test.", "sensitivity=S,specificity=C", Required = true)]
    public NamedNumber[] Known { get; init; } = [];

    [Option(ReferenceHelp, "COLUMN", NamesColumns = true)]
    public string? Reference { get; init; }
}

internal sealed record ResolveOptions : TabularOptions
{
    [Option(ReferenceHelp, "COLUMN", Required = true, NamesColumns = true)]
    public string? Reference { get; init; }

    [Option("Column of the true state, empty where it was not checked.", "COLUMN", Required = true, NamesColumns = true)]
    public string? Resolver { get; init; }

    [Option("Add two diseased and two healthy checks to each cell, which steadies the limits when checks are few.")]
    public bool Adjust { get; init; }
}
