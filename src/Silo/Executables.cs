using NatHist.Methods.Abc.Programs;

namespace NatHist.Silo;

internal static class Executables
{
    /// <summary>The full path that an allowed name stands for: a bare one is looked for on PATH, and then in the current folder.</summary>
    public static string Locate(string command) => SearchPath.Find(command) ?? Path.GetFullPath(command);
}
