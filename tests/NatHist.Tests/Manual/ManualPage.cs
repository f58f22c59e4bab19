using System.Text.RegularExpressions;
using NatHist.Tests.Support;

namespace NatHist.Tests.Manual;

/// <summary>A fenced block of a page.</summary>
/// <param name="Instruction">What a comment "test: ..." just above it says; empty if there is none.</param>
/// <param name="Shown">The block of text just below it, which shows what it prints; empty if there is none.</param>
internal sealed record CodeBlock(string Language, string Code, string Instruction, string Shown)
{
    /// <summary>Its commands, each on one line.</summary>
    public string[] Commands =>
        [.. Code.Replace("\\\n", " ").Split('\n').Select(line => line.Trim()).Where(line => line is not ("" or ['#', ..]))];
}

/// <summary>A Markdown page of the checkout. CONTRIBUTING.md says how its blocks are tested.</summary>
/// <param name="Name">Its path from the root.</param>
internal sealed partial record ManualPage(string Name)
{
    public const string Reference = "docs/reference.md";
    public const string MoreTables = "tests/NatHist.Tests/Manual/more-tables.md";

    public static string[] Names { get; } =
    [
        "README.md",
        "CONTRIBUTING.md",
        .. Directory.GetFiles(Repository.PathOf("docs"), "*.md").Select(path => $"docs/{Path.GetFileName(path)}").Order(),
    ];

    public string Text => File.ReadAllText(Repository.PathOf(Name));

    /// <summary>The page without its fenced blocks.</summary>
    public string Prose => Fence().Replace(Text, "");

    public IEnumerable<CodeBlock> Blocks => Fence().Matches(Text).Select(match => new CodeBlock(
        match.Groups["language"].Value, match.Groups["code"].Value, match.Groups["instruction"].Value, match.Groups["shown"].Value));

    [GeneratedRegex(
        @"(<!-- test: (?<instruction>[^\n]+) -->\n)?^ *```(?<language>\w*)\n(?<code>.*?)^ *```\n(\n```text\n(?<shown>.*?)^```\n)?",
        RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fence();
}
