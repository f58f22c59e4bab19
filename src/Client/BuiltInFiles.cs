namespace NatHist.Client;

/// <summary>The files that Client.csproj builds into the program.</summary>
internal static class BuiltInFiles
{
    public static string[] Names => typeof(BuiltInFiles).Assembly.GetManifestResourceNames();

    public static Stream Open(string name) => typeof(BuiltInFiles).Assembly.GetManifestResourceStream(name)!;

    public static string Text(string name)
    {
        using var reader = new StreamReader(Open(name));
        return reader.ReadToEnd();
    }
}
