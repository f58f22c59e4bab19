namespace NatHist.Methods.Abc.Programs;

/// <summary>Finds a command for whoever allows it and for whoever starts it, so that both mean the same file.</summary>
internal static class SearchPath
{
    /// <summary>A path in full, or the first file of a bare name on PATH; null if there is none.</summary>
    /// <remarks>Never the current folder, where the runtime would look first and a file could pose as an allowed interpreter.</remarks>
    public static string? Find(string command) => Find(command, Environment.GetEnvironmentVariable("PATH"), OperatingSystem.IsWindows());

    public static string? Find(string command, string? folders, bool onWindows)
    {
        if (Path.GetFileName(command) != command)
        {
            return Path.GetFullPath(command);
        }

        // On Windows an entry may stand in quotes, and a file without an extension is no program.
        string[] names = onWindows ? [$"{command}.exe", command] : [command];
        var candidates = from entry in (folders ?? "").Split(Path.PathSeparator)
                         let folder = onWindows ? entry.Trim('"') : entry
                         where Path.IsPathFullyQualified(folder)
                         from name in names
                         select Path.GetFullPath(name, folder);
        return candidates.FirstOrDefault(File.Exists);
    }
}
