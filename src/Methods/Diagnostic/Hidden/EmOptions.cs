using NatHist.Core.Options;

namespace NatHist.Methods.Diagnostic.Hidden;

/// <summary>The options of every command that is fitted by EM.</summary>
internal record EmOptions : BootstrapOptions
{
    [Option("Random starts. The highest maximum that they reach is kept.", "N", AtLeast = 1, AtMost = 100_000)]
    public int Starts { get; init; } = 50;

    [Option("Most iterations. They are the E steps of each start.", "N", AtLeast = 2)]
    public int Iterations { get; init; } = 20_000;
}

/// <summary>The help of the options that several of these commands have.</summary>
internal static class HiddenHelp
{
    public const string Tests = "Columns of the tests' results, binary or graded.";
    public const string Markers = "Columns of the markers.";
    public const string Levels = "The grades of text results, from the lowest to the highest.";
    public const string Population = "Column of the populations. Each has its own prevalence, and the tests behave alike in all.";
    public const string Classes = "Numbers of classes to fit. The lowest BIC is reported.";
    public const string Direction = "Which values point to disease. It decides which class is the diseased one.";
}
