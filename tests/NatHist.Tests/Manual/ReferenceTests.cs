using NatHist.Client.Help;
using NatHist.Methods;

namespace NatHist.Tests.Manual;

public sealed class ReferenceTests
{
    [Fact]
    public void Reference_IsWhatTheOptionsGive() => GeneratedFile.AssertCurrent(ManualPage.Reference, string.Join('\n', Page()));

    private static IEnumerable<string> Page()
    {
        var commands = Commands.All;
        var topmost = commands[0].Verbs;
        return
        [
            "# Reference",
            "",
            "Every command with its options, as `--help` gives them. `scripts/refresh` writes this page from the program.",
            "",
            "| command | purpose |",
            "| --- | --- |",
            .. topmost.Select(command => $"| [`{command.Verb}`](#{command.Verb}) | {Escaped(command.Purpose)} |"),
            "",
            "## Options of every analysis",
            "",
            .. Table(commands.First(command => command.SharedFlags.Length > 0).SharedFlags),
            .. topmost.SelectMany(top => top.Family().SelectMany(command => Section(command, command == top ? "##" : "###"))),
        ];
    }

    private static string[] Section(CommandDescription command, string level)
    {
        var name = command.Name["nathist ".Length..];
        string[] heading = [$"{level} {name}", "", Escaped(command.Purpose), ""];
        if (command.Verbs.Length > 0)
        {
            return heading;
        }

        var outputs = MethodCatalog.Analyses.All.Where(analysis => analysis.Name == name).Select(analysis => analysis.Outputs);
        return
        [
            .. heading,
            "```text",
            command.Usage,
            command.Example,
            "```",
            "",
            .. command.Arguments.SelectMany(argument => new[] { $"`{argument.Term}`: {Escaped(argument.Meaning)}", "" }),
            .. Table(command.OwnFlags),
            .. outputs.SelectMany(tables => new[] { $"It can give {string.Join(", ", tables.Select(table => $"`{table}`"))}.", "" }),
        ];
    }

    private static IEnumerable<string> Table(FlagDescription[] flags) => flags.Length == 0 ? [] :
    [
        "| option | meaning |",
        "| --- | --- |",
        .. flags.Select(flag => $"| `{$"{flag.Flag} {flag.Placeholder}".Trim().Replace("|", @"\|")}` | {Escaped(flag.Meaning)} |"),
        "",
    ];

    private static string Escaped(string text) =>
        string.Concat(text.Select(letter => "|<*".Contains(letter) ? $"\\{letter}" : $"{letter}"));
}
