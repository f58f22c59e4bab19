using NatHist.Core.Options;
using NatHist.Methods.Effects.Data;
using NatHist.Methods.Effects.Models;

namespace NatHist.Methods.Effects.Paths;

internal sealed record PathsOptions : RegressionOptions
{
    [Option(PathChoices.ExposureHelp, "COLUMN,...", Required = true, NamesColumns = true)]
    public string[] Exposure { get; init; } = [];

    [Option("Columns of the mediators.", "COLUMN,...", Required = true, NamesColumns = true)]
    public string[] Mediators { get; init; } = [];

    [Option("Columns to adjust for. They enter every model.", "COLUMN,...", NamesColumns = true)]
    public string[] Adjust { get; init; } = [];

    [Option(PathChoices.MediatorModelHelp + " The default is logistic for a binary column, and otherwise linear.", "NAME,...")]
    public Model[] MediatorModel { get; init; } = [];

    [Option("Each mediator depends on those before it in the list.")]
    public bool Ordered { get; init; }

    [Option("Values at which to take effects, in place of the means. A factor takes a level.", "TERM=X,...")]
    public NamedText[] At { get; init; } = [];

    [Option(PathChoices.ValuesHelp + " The default is its levels, its values if there are at most 5, or its quartiles.", "LIST")]
    public string[] Values { get; init; } = [];

    [Option(PathChoices.TimesHelp + " The default is 101 up to the last event.", "LIST", AtLeast = 0)]
    public double[] Times { get; init; } = [];

    [Option("Bootstrap resamples. With 0, effects have no errors or limits.", "B", AtLeast = 0, AtMost = 1_000_000)]
    public int Bootstrap { get; init; } = 1_000;
}
