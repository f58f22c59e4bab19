namespace NatHist.Client.Terminal;

internal static class ShellWord
{
    /// <summary>The text as one word of a command, quoted for this system's shells if it needs to be.</summary>
    public static string Of(string text) => OperatingSystem.IsWindows() ? ForWindows(text) : ForPosix(text);

    public static string ForPosix(string text) => IsPlain(text, "_-+=.,:/") ? text : $"'{text.Replace("'", @"'\''")}'";

    // Double quotes are the only ones that both cmd and PowerShell know, and PowerShell reads a bare a,b as an array.
    public static string ForWindows(string text) => IsPlain(text, @"_-+=.:/\") ? text : $"\"{text.Replace("\"", "\"\"")}\"";

    private static bool IsPlain(string text, string signs) =>
        text.All(letter => char.IsAsciiLetterOrDigit(letter) || signs.Contains(letter));
}
