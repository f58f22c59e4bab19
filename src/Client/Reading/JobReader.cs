using System.Security.Cryptography;
using NatHist.Client.Commands;
using NatHist.Client.JobFiles;
using NatHist.Client.Output;
using NatHist.Client.Reading.Cells;
using NatHist.Client.Reading.Files;
using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Core.Tables;
using NatHist.Core.Text;
using NatHist.Grains;

namespace NatHist.Client.Reading;

/// <summary>Reads every file that a request names, so that the job holds all that it needs wherever it runs.</summary>
internal static class JobReader
{
    public static Job Read(AnalysisRequest request, AnalysisCatalog analyses)
    {
        var analysis = request.Analysis;
        var options = request.Options;
        if (request.OtherFiles.Select(file => file.Path).Append(request.DataPath).Count(path => path == InputFiles.StandardInput) > 1)
        {
            throw new InputException("'-' is given for two files, but there is only one standard input. Name a file for one of them.");
        }

        Settings[] settings = [.. request.OtherFiles.SelectMany(file => file.SettingsFiles).Select(file => Read(file, options.Encoding))];
        var reading = ReadingOptions.Of(options);
        var forData = reading with
        {
            Labels = [.. analysis.Options.LabelColumnsNamedIn(options)],
            Groups = [.. options.Where.Select(condition => condition.Name).Append(options.By).OfType<string>()],
        };
        var data = request.DataPath is { } path
            ? TableReader.Read(path, forData with { Columns = analysis.ColumnsInUse(options, settings), Sheet = SheetFor(null, request) })
            : null;
        LoadedTable[] others =
        [
            .. from option in analysis.Options.Options
               from file in (option.ValueIn(options) as InputFile)?.Tables ?? []
               let forFile = file.IsOwnOutput ? ReadingOptions.OfOwnOutput : reading with { Sheet = SheetFor(option, request) }
               let loaded = TableReader.Read(file.Path, forFile with { Columns = analysis.ColumnsInUse(options, file) })
               select KnownByPath(loaded, file.Path),
        ];
        LoadedTable[] tables = data is null ? others : [data, .. others];
        RefuseUnknownColumns(options.Missing, [.. tables.SelectMany(loaded => loaded.Table.Header)]);
        var definition = new JobDefinition(
            analysis.Name,
            analysis.Options.Write(options),
            data is null ? null : new TableSource(request.DataPath!, data.Sha256),
            Array.ConvertAll(others, loaded => new TableSource(loaded.Table.Source, loaded.Sha256)),
            settings,
            [.. request.OtherFiles.OfType<ProgramFile>().Select(SourceOf)],
            AnalysisCatalog.Version,
            analyses.Build)
        {
            ReadingWarnings = [.. tables.SelectMany(loaded => loaded.Warnings)],
        };
        return new Job(definition, Array.ConvertAll(tables, loaded => loaded.Table));
    }

    private static Settings Read(SettingsFile file, TextEncoding? encoding)
    {
        var lastRun = Path.Combine(Path.GetDirectoryName(file.Path) ?? "", OutputFolder.LastRunName);
        return TomlReader.Read(file.IsRunRecord && File.Exists(lastRun) ? lastRun : file.Path, encoding) with { Source = file.Path };
    }

    // An item OPTION=NAME of --sheet is for that option's table. A bare name is for DATA or, with no DATA, for the other tables.
    private static string? SheetFor(OptionDefinition? owner, AnalysisRequest request)
    {
        OptionDefinition? OwnerOf(string item) => item.Split('=') is [var name, _, ..] ? request.Analysis.Options.Find(name) : null;

        var items = request.Options.Sheet.ToLookup(OwnerOf);
        if (owner is not null && items[owner].LastOrDefault() is { } pair)
        {
            return NamedText.Parse(pair).Value;
        }

        return items[null].Any() && (owner is null || request.DataPath is null) ? string.Join(',', items[null]) : null;
    }

    // An analysis asks for a second table by its path, which for standard input is not its name in messages.
    private static LoadedTable KnownByPath(LoadedTable loaded, string path) =>
        loaded with { Table = new Table(path, loaded.Table.Header, loaded.Table.Columns, loaded.Table.SourceRows) };

    // A misspelt column would leave its code in the data as a number.
    private static void RefuseUnknownColumns(string[] missing, string[] known)
    {
        if (missing.Select(MissingCodes.ColumnOf).OfType<string>().FirstOrDefault(name => Names.IndexOf(known, name) < 0) is { } unknown)
        {
            throw new InputException(
                $"--missing names the column '{Names.Shorten(unknown)}', which no table has. {Names.Suggest(unknown, known)}");
        }
    }

    private static ProgramSource SourceOf(ProgramFile program)
    {
        using var content = InputFiles.Open(program.Path);
        return new ProgramSource(program.Path, Path.GetFullPath(program.Path), Convert.ToHexStringLower(SHA256.HashData(content)));
    }
}
