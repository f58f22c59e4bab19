using System.Text.RegularExpressions;
using NatHist.Client;
using NatHist.Client.Terminal;
using NatHist.Core;
using NatHist.Methods;

namespace NatHist.Tests.Manual;

/// <summary>Commands of the program as a page or its help writes them.</summary>
internal static partial class ShellLine
{
    /// <summary>Whether it is one call of the program, in which a shell would do nothing but take off quotes.</summary>
    public static bool IsPlainCall(string line) =>
        line.StartsWith("nathist ", StringComparison.Ordinal) && !ShellSign().IsMatch(Bare(line));

    /// <summary>The arguments of the first call of the program in the line, or null if there is none.</summary>
    public static string[]? Arguments(string line) => Call().Match(line) is { Success: true } call
        ? [.. Word().Matches(call.Groups[1].Value).Select(word => Quoted().Replace(word.Value, quoted => quoted.Value[1..^1]))]
        : null;

    public static bool NamesAnalysis(string[] arguments) =>
        MethodCatalog.Analyses.All.Any(analysis => analysis.Name == string.Join(' ', arguments.Take(2)));

    /// <summary>The arguments, with these options in place of any of the same names.</summary>
    public static string[] With(string[] arguments, string[] options)
    {
        bool IsReplaced(int position) => position >= 0 && arguments[position] is ['-', '-', ..] flag && options.Contains(flag);

        return [.. arguments.Where((_, position) => !IsReplaced(position) && !IsReplaced(position - 1)), .. options];
    }

    /// <summary>Checks that the program takes the command and the value of each option. It is stopped before it opens its data.</summary>
    public static async Task AssertAccepted(string[] arguments)
    {
        using var error = new StringWriter();
        var program = new NatHistProgram(MethodCatalog.Analyses, new ConsoleStreams(TextWriter.Null, error));
        if (NamesAnalysis(arguments))
        {
            var status = await program.Run(arguments, new CancellationToken(canceled: true));
            Assert.True(status == (int)FailureKind.Interrupted, $"nathist {string.Join(' ', arguments)}\n{error}");
            return;
        }

        // These would write files or look for a cluster, so they are only parsed.
        var parsed = Commands.Root.Parse(arguments);
        Assert.True(parsed.Errors.Count == 0, $"nathist {string.Join(' ', arguments)}\n{string.Join('\n', parsed.Errors)}");
    }

    private static string Bare(string line) => Quoted().Replace(line, "");

    [GeneratedRegex("""(?:^|-- |\(|\b[A-Z_]+=\S+ )nathist ((?:'[^']*'|"[^"]*"|[^|&;<>()#'"])+)""")]
    private static partial Regex Call();

    [GeneratedRegex("""(?:'[^']*'|"[^"]*"|\S)+""")]
    private static partial Regex Word();

    [GeneratedRegex("""'[^']*'|"[^"$]*" """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Quoted();

    [GeneratedRegex(@"[|&;<>()$`*?{~]")]
    private static partial Regex ShellSign();
}
