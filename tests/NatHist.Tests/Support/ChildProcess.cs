using System.Diagnostics;
using System.Text;

namespace NatHist.Tests.Support;

/// <summary>A real process that a test started, and that ends with the test.</summary>
internal sealed class ChildProcess : IDisposable
{
    private readonly Process _process;
    private readonly StringBuilder _output = new();
    private readonly StringBuilder _error = new();

    public ChildProcess(string program, IEnumerable<string> arguments, IReadOnlyDictionary<string, string>? environment = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        _process = Process.Start(start)!;
        _process.OutputDataReceived += (_, line) => Append(_output, line.Data);
        _process.ErrorDataReceived += (_, line) => Append(_error, line.Data);
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    /// <summary>scripts/test names a published copy, which is compiled ahead of time and so starts sooner.</summary>
    public static string NatHistFolder => Environment.GetEnvironmentVariable("NATHIST_PUBLISHED") ?? AppContext.BaseDirectory;

    public static string NatHistPath => Path.Combine(NatHistFolder, OperatingSystem.IsWindows() ? "nathist.exe" : "nathist");

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public StreamWriter Input => _process.StandardInput;

    /// <summary>What it has printed so far.</summary>
    public string Out => Read(_output);

    public string Error => Read(_error);

    public static ChildProcess NatHist(IEnumerable<string> arguments, IReadOnlyDictionary<string, string>? environment = null) =>
        new(NatHistPath, arguments, environment);

    public static async Task<RunOutcome> Run(
        string program, IEnumerable<string> arguments, IReadOnlyDictionary<string, string>? environment = null)
    {
        using var process = new ChildProcess(program, arguments, environment);
        return await process.Finish();
    }

    public async Task<RunOutcome> Finish()
    {
        _process.StandardInput.Close();
        await _process.WaitForExitAsync(TestContext.Current.CancellationToken).WaitAsync(Wait.Longest);
        return new RunOutcome(_process.ExitCode, Out, Error);
    }

    /// <param name="signal">Such as INT, TERM, KILL, STOP or CONT.</param>
    public async Task Signal(string signal)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no POSIX signals.");
        Assert.Equal(0, (await Run("sh", ["-c", $"kill -{signal} {Id}"])).Status);
    }

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
        _process.Dispose();
    }

    private static void Append(StringBuilder text, string? line)
    {
        lock (text)
        {
            text.Append(line is null ? "" : line + "\n");
        }
    }

    private static string Read(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }
}
