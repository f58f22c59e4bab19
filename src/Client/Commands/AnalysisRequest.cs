using NatHist.Client.JobFiles;
using NatHist.Client.Terminal;
using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Core.Text;

namespace NatHist.Client.Commands;

/// <param name="Overrides">The values of the options that the command line gave beside the file.</param>
internal sealed record JobFileUse(string Path, string[] Overrides);

/// <summary>What the user asked for, from the command line, a job file or both.</summary>
internal sealed record AnalysisRequest(Analysis Analysis, string? DataPath, AnalysisOptions Options, RunOptions Run, JobFileUse? JobFile)
{
    public IEnumerable<InputFile> OtherFiles => Analysis.Options.Options.Select(option => option.ValueIn(Options)).OfType<InputFile>();

    public static IEnumerable<OptionDefinition> OptionsOf(Analysis analysis) => analysis.Options.Options.Concat(RunOptions.Set.Options);

    public static AnalysisRequest Of(Analysis analysis, string? dataPath, IReadOnlyList<GivenOption> given, string? jobFile = null)
    {
        if (jobFile is null && dataPath is not null && JobFileReader.IsJobFile(dataPath))
        {
            throw new InputException($"DATA is a table, and {dataPath} is not. To run a job file: nathist run {ShellWord.Of(dataPath)}");
        }

        if (analysis.DataNeed == DataNeed.None && dataPath is not null)
        {
            throw new InputException($"'{analysis.Name}' takes no DATA, but was given {dataPath}. Leave it out.");
        }

        if (string.IsNullOrWhiteSpace(dataPath) && (dataPath is not null || analysis.DataNeed == DataNeed.Required))
        {
            throw new InputException($"DATA is missing. For example: nathist {analysis.Name} {analysis.Example}");
        }

        var known = OptionsOf(analysis).Select(option => option.Name).ToList();
        if (given.FirstOrDefault(option => Names.IndexOf(known, option.Name) < 0) is { } unknown)
        {
            throw new InputException($"{unknown.Place}: '{analysis.Name}' has no such option. {Names.Suggest(unknown.Name, known)}");
        }

        var isRunOption = given.ToLookup(option => RunOptions.Set.Find(option.Name) is not null);
        var run = (RunOptions)RunOptions.Set.Bind([.. isRunOption[true]]);
        if (run is { Detach: true, Cluster: null })
        {
            throw new InputException("--detach leaves a job to a cluster, so it needs --cluster NAME. Add it, or leave --detach out.");
        }

        if (run is { Dashboard: not null, Cluster: not null })
        {
            throw new InputException(
                "A cluster's dashboard is served by its silos. Give --dashboard to `nathist silo`, and leave it out here.");
        }

        var isTyped = given.ToLookup(option => option.Place == $"--{option.Name}");
        if (isTyped[false].FirstOrDefault(option => Names.Same(option.Name, "allow-program")) is { } consent)
        {
            throw new InputException(
                $"{consent.Place}: a job file is not allowed to vouch for itself. Give --allow-program on the command line.");
        }

        var use = jobFile is null ? null : new JobFileUse(jobFile, [.. isTyped[true].Select(option => option.Text)]);
        return new AnalysisRequest(analysis, dataPath, (AnalysisOptions)analysis.Options.Bind([.. isRunOption[false]]), run, use);
    }
}
