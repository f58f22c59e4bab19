using NatHist.Core.Options;
using NatHist.Core.Tables;
using NatHist.Methods.Diagnostic.Hidden;

namespace NatHist.Methods.Diagnostic.Incidence;

internal sealed record IncidenceOptions : EmOptions
{
    [Option("Columns of one binary test's results, in the order of the visits.", "COLUMN,...", Required = true, NamesColumns = true)]
    public string[] Visits { get; init; } = [];

    [Option("Let disease end, with one chance for every step between visits.")]
    public bool Remission { get; init; }

    [Option("Take the specificity to equal the sensitivity.")]
    public bool EqualErrors { get; init; }

    [Option("Hold parameters at these values. They are any terms, or incidence.VISIT for one visit.", "NAME=X,...")]
    public NamedNumber[] Fix { get; init; } = [];

    [Option(BinaryCoding.PositiveHelp, "CODE")]
    public string[] Positive { get; init; } = [];
}
