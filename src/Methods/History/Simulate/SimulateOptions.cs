using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Models;
using NatHist.Methods.History.Simulation;

namespace NatHist.Methods.History.Simulate;

internal sealed record SimulateOptions : AnalysisOptions
{
    [Option(DesignFile.Help, "FILE", Required = true)]
    public SettingsFile? Design { get; init; }

    [OptionGroup]
    public ModelOptions Disease { get; init; } = new();

    [Option(ModelOptions.AtHelp, "NAME=X,...")]
    public NamedNumber[] At { get; init; } = [];

    [Option("Data sets to simulate. With one, --out also receives its women as cohort.csv.", "R", AtLeast = 1, AtMost = 1e9)]
    public int Replicates { get; init; } = 1;

    [Option("Scale the groups to this many women in all.", "N", AtLeast = 1, AtMost = StudyDesign.MostWomen)]
    public int? Size { get; init; }

    [Option(StudyEngine.Help, "NAME")]
    public Engine? Engine { get; init; }
}
