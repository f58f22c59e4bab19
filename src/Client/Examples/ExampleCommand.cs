using System.CommandLine;
using NatHist.Client.Commands;
using NatHist.Client.Terminal;
using NatHist.Core;
using NatHist.Core.Text;

namespace NatHist.Client.Examples;

/// <summary>`nathist example`.</summary>
internal static class ExampleCommand
{
    public static Command Create(ConsoleStreams console)
    {
        var name = new Argument<string?>("NAME")
        {
            Description = "The example to write. Without it, they are listed.",
            HelpName = "[NAME]",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var folder = new Argument<string?>("FOLDER")
        {
            Description = "A new folder for its files; NAME if not given.",
            HelpName = "[FOLDER]",
            Arity = ArgumentArity.ZeroOrOne,
        };
        name.CompletionSources.Add(_ => Example.All.Select(example => example.Name));
        var command = new Command("example", "List the examples, or write one with its data and job file.") { name, folder };
        command.Options.Add(ExampleHelp.For("nathist example milan"));
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(name) is { } wanted)
            {
                Write(Find(wanted), parsed.GetValue(folder), console.Out);
            }
            else
            {
                List(console.Out);
            }
        });
        return command;
    }

    private static Example Find(string name) =>
        Example.All.FirstOrDefault(example => Names.Same(example.Name, name)) ?? throw new InputException(
            $"'{Names.Shorten(name)}' is not an example. {Names.Suggest(name, Example.All.Select(example => example.Name))}");

    private static void List(TextWriter writer)
    {
        var areas = Example.All.GroupBy(example => example.Analysis.Split(' ')[0]);
        foreach (var area in areas.OrderBy(area => area.Key, StringComparer.Ordinal))
        {
            writer.WriteLine($"{area.Key}:");
            Glossary.Print([.. area.Select(EntryOf)], writer);
            writer.WriteLine();
        }

        writer.WriteLine("To write one into a new folder: nathist example NAME");
    }

    private static GlossaryEntry EntryOf(Example example) =>
        new(example.Name.PadRight(Example.All.Max(other => other.Name.Length)), $"{example.Description} [{example.Analysis}]");

    private static void Write(Example example, string? folder, TextWriter writer)
    {
        folder ??= example.Name;
        string Within(string file) => ShellWord.Of(Path.Combine(folder, file));

        example.Write(folder);
        var consent = example.Program is { } program ? $" --allow-program {Within(program)}" : "";
        writer.WriteLine(TerminalText.Wrapped(example.Description));
        writer.WriteLine(TerminalText.Wrapped($"The folder {folder} now holds {string.Join(", ", example.Files)}. Run it with:"));
        writer.WriteLine();
        writer.WriteLine(TerminalText.Line($"  nathist run {Within(Example.JobFile)}{consent} --out {Within("results")}"));
    }
}
