using System.Net;
using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Silo.Cluster;
using NatHist.Silo.Dashboard;

namespace NatHist.Client.Commands;

/// <summary>The options of every analysis that say where it runs and where its result goes. None changes the result.</summary>
internal sealed record RunOptions
{
    public static OptionSet Set { get; } = new(typeof(RunOptions));

    /// <summary>All the options that every analysis has.</summary>
    public static IReadOnlyList<OptionDefinition> Shared { get; } = [.. new OptionSet(typeof(AnalysisOptions)).Options, .. Set.Options];

    [Option("Folder for result.json, a CSV of each table, report.html and job.toml.", "DIR")]
    public string? Out { get; init; }

    [Option("Print the result document in place of tables.")]
    public bool Json { get; init; }

    [Option(SiloOptions.WorkersHelp, "N", AtLeast = 1, AtMost = SiloOptions.MostWorkers)]
    public int? Workers { get; init; }

    [Option(DashboardSettings.Help, "PORT", AtLeast = 0, AtMost = IPEndPoint.MaxPort)]
    public int? Dashboard { get; init; }

    [Option(SiloOptions.ClusterHelp, "NAME")]
    public ClusterName? Cluster { get; init; }

    [Option("Submit the job to the cluster, print its id and return.")]
    public bool Detach { get; init; }

    [Option("Programs that a job file may start.", "PATHS")]
    public string[] AllowProgram { get; init; } = [];

    [Option("Show no progress. Warnings and errors are still shown.")]
    public bool Quiet { get; init; }
}
