using NatHist.Client.Commands;
using NatHist.Client.Output;
using NatHist.Client.Reading.Files;
using NatHist.Client.Terminal;
using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Core.Text;

namespace NatHist.Client.JobFiles;

/// <summary>A job file holds what a command line does: the analysis, the data, and one key for each option.</summary>
internal static class JobFileReader
{
    public const string AnalysisKey = "analysis";
    public const string DataKey = "data";
    private const string EncodingKey = "encoding";

    public static bool IsJobFile(string path) => path.EndsWith(".toml", StringComparison.OrdinalIgnoreCase);

    /// <summary>The analysis that a job file names; null if there is no such file.</summary>
    public static Analysis? AnalysisIn(string path, AnalysisCatalog analyses) =>
        IsJobFile(path) && File.Exists(path) ? FindAnalysis(TomlReader.Read(path, null, EncodingKey), analyses) : null;

    /// <param name="overrides">Options from the command line, which replace those of the file.</param>
    public static AnalysisRequest Read(string path, AnalysisCatalog analyses, IReadOnlyList<GivenOption> overrides)
    {
        if (Path.Combine(path, "job.toml") is var inside && path.Length > 0 && File.Exists(inside))
        {
            throw new InputException($"{path} is a folder. Name its job file: nathist run {ShellWord.Of(inside)}");
        }

        var encoding = overrides.LastOrDefault(option => option.Name == EncodingKey);
        var file = TomlReader.Read(path, encoding is null ? null : TextEncoding.Parse(encoding.Text), EncodingKey);
        var analysis = FindAnalysis(file, analyses);
        var data = file.Find("", DataKey);
        if (data is null && analysis.DataNeed == DataNeed.Required)
        {
            throw new InputException($"{path} names no data. Add a line such as data = \"cohort.csv\".");
        }

        // .NET takes ".." off a path before it follows links, and so would climb out of the link and not out of the folder.
        var folder = Path.GetDirectoryName(path) is { Length: > 0 } given ? given : null;
        folder = folder is null || Path.GetFullPath(folder) == RealPath.Of(folder) ? folder : RealPath.Of(folder);

        string Resolve(string named) => named is "" or InputFiles.StandardInput ? named : Path.Combine(folder ?? "", named);

        GivenOption Given(IGrouping<string, Setting> entries)
        {
            var first = entries.First();
            var name = first.Section.Length > 0 ? first.Section : first.Key;
            var option = AnalysisRequest.OptionsOf(analysis).FirstOrDefault(known => Names.Same(known.Name, name));
            var items = entries.Select(ItemsOf);
            var text = option is { IsList: false } ? OneValue(file, first) : string.Join(',', items);
            return new GivenOption(name, option is { IsPath: true } ? Resolve(text) : text, file.PlaceOf(first with { Key = name }));
        }

        var options = file.Entries
            .GroupBy(entry => Names.Normalise(entry.Section.Length > 0 ? entry.Section : entry.Key))
            .Where(entries => entries.Key is not (AnalysisKey or DataKey))
            .Where(entries => !overrides.Any(option => Names.Same(option.Name, entries.Key)));
        var dataPath = data is null ? null : Resolve(OneValue(file, data));
        return AnalysisRequest.Of(analysis, dataPath, [.. options.Select(Given), .. overrides], path);
    }

    private static Analysis FindAnalysis(Settings file, AnalysisCatalog analyses)
    {
        var named = file.Find("", AnalysisKey) ?? throw new InputException(
            $"{file.Source} names no analysis. Begin it with a line such as analysis = \"{analyses.All[0].Name}\".");
        var name = OneValue(file, named);
        try
        {
            return analyses.Find(name);
        }
        catch (InputException error)
        {
            throw file.Fault(named, error.Message);
        }
    }

    private static string OneValue(Settings file, Setting setting) =>
        file.Find(setting.Section, setting.Key) is { Section: "", Values: [var only] }
            ? only
            : throw file.Fault(setting, "one value is wanted here, not a list or a table.");

    // The keys of a table, such as [fix], are name=value pairs.
    private static string ItemsOf(Setting setting)
    {
        var items = string.Join(',', setting.Values);
        return setting.Section.Length > 0 ? $"{setting.Key}={items}" : items;
    }
}
