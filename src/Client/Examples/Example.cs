using NatHist.Core;

namespace NatHist.Client.Examples;

/// <summary>A folder of examples/, which is built into the program.</summary>
internal sealed class Example
{
    public const string JobFile = "job.toml";

    private readonly BuiltInFile[] _files;

    private Example(string name, IEnumerable<BuiltInFile> files)
    {
        Name = name;
        _files = [.. files.OrderBy(file => file.Name, StringComparer.Ordinal)];
    }

    // A build on Windows puts a backslash into the resource's name.
    public static IReadOnlyList<Example> All { get; } =
    [
        .. BuiltInFiles.Names.Select(resource => new { Resource = resource, Path = resource.Split('/', '\\') })
            .Where(file => file.Path is ["examples", _, _])
            .GroupBy(file => file.Path[1], file => new BuiltInFile(file.Path[2], file.Resource))
            .Where(folder => folder.Any(file => file.Name == JobFile))
            .OrderBy(folder => folder.Key, StringComparer.Ordinal)
            .Select(folder => new Example(folder.Key, folder)),
    ];

    public string Name { get; }

    public IEnumerable<string> Files => _files.Select(file => file.Name);

    /// <summary>The comment on the first line of its job file.</summary>
    public string Description => JobLines[0].TrimStart('#').Trim();

    public string Analysis => TextOf("analysis")!;

    /// <summary>The simulator that its job starts, if any.</summary>
    public string? Program => TextOf("program");

    private string[] JobLines => field ??= BuiltInFiles.Text(_files.Single(file => file.Name == JobFile).Resource).Split('\n');

    /// <summary>Writes the files into a folder that is new or empty.</summary>
    public void Write(string folder)
    {
        try
        {
            if (File.Exists(folder) || (Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any()))
            {
                throw new InputException($"{folder} already exists. Name a new folder: nathist example {Name} FOLDER");
            }

            Directory.CreateDirectory(folder);
            foreach (var file in _files)
            {
                using var content = BuiltInFiles.Open(file.Resource);
                using var copy = new FileStream(Path.Combine(folder, file.Name), FileMode.CreateNew);
                content.CopyTo(copy);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"The folder '{folder}' cannot be written: {error.Message.TrimEnd('.')}. Name another.");
        }
    }

    private string? TextOf(string key) =>
        JobLines.FirstOrDefault(line => line.StartsWith($"{key} = \"", StringComparison.Ordinal))?.Split('"')[1];

    private sealed record BuiltInFile(string Name, string Resource);
}
