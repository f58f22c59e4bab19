using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using NatHist.Core;

namespace NatHist.Methods.Abc.Programs;

/// <summary>A user's simulator, as it was when the job was made.</summary>
/// <param name="Sha256">Of its content.</param>
/// <param name="Timeout">Seconds that it may take over one message.</param>
[GenerateSerializer, Immutable]
internal sealed record UserProgram(string FullPath, string Sha256, string? Interpreter, double Timeout)
{
    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);

    public string Name => Path.GetFileName(FullPath);

    /// <summary>Starts it in its own folder, without a shell, and with none of this program's settings in its environment.</summary>
    public Process Start()
    {
        RequireUnchanged();
        var start = new ProcessStartInfo(Interpreter is null ? FullPath : Locate(Interpreter), Interpreter is null ? [] : [FullPath])
        {
            WorkingDirectory = Path.GetDirectoryName(FullPath),
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,

            // JSON is UTF-8, whatever the console's code page is.
            StandardInputEncoding = Utf8,
            StandardOutputEncoding = Utf8,
        };

        // They hold the keys to the store and the cluster. Windows finds them in any letter case.
        foreach (var name in start.Environment.Keys.Where(name => name.StartsWith("NATHIST_", StringComparison.OrdinalIgnoreCase)).ToList())
        {
            start.Environment.Remove(name);
        }

        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            var remedy = Interpreter is null ? "Make it executable, or name what runs it with --interpreter." : "Check --interpreter.";
            throw new InputException($"{start.FileName} cannot be started: {new Win32Exception(error.NativeErrorCode).Message}. {remedy}");
        }
    }

    private static string Locate(string interpreter) => SearchPath.Find(interpreter)
        ?? throw new InputException($"--interpreter {interpreter} is not on the PATH. Install it, or give its full path.");

    // Simulations of two versions must never meet in one result.
    private void RequireUnchanged()
    {
        string found;
        try
        {
            found = ContentHash.Of(File.ReadAllBytes(FullPath));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{FullPath} cannot be read where the job runs. Put the program at that path on every silo.");
        }

        if (found != Sha256)
        {
            throw new InputException(
                $"{FullPath} has changed since the job was made, or differs on a silo. Run it again, with one version everywhere.");
        }
    }
}
