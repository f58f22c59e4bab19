using System.CommandLine;
using NatHist.Client.Commands;
using NatHist.Client.Help;
using NatHist.Client.JobFiles;
using NatHist.Client.Terminal;
using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Text;

namespace NatHist.Client.Completion;

/// <summary>Completion in a shell. The shell's script only asks the program, so it never goes out of date.</summary>
internal static class CompletionCommands
{
    private static readonly string[] Shells = ["bash", "zsh", "fish", "powershell"];

    /// <summary>`nathist completion`, which prints the script.</summary>
    public static Command Script(ConsoleStreams console)
    {
        var shell = new Argument<string?>("SHELL") { Description = $"One of {Names.List(Shells)}.", Arity = ArgumentArity.ZeroOrOne };
        shell.CompletionSources.Add(Shells);
        var command = new Command("completion", "Print the script that lets a shell complete commands and options.") { shell };
        command.Options.Add(ExampleHelp.For("nathist completion bash"));
        command.SetAction(parsed =>
        {
            var name = parsed.GetValue(shell) ?? "";
            var position = Names.IndexOf(Shells, name);
            console.Out.Write(position >= 0
                ? BuiltInFiles.Text($"complete.{Shells[position]}")
                : throw new InputException($"Name your shell. {Names.Suggest(name, Shells)}"));
        });
        return command;
    }

    /// <summary>`nathist complete LINE`, which the scripts call with the line up to the cursor.</summary>
    public static Command Complete(Func<Command> root, AnalysisCatalog analyses, ConsoleStreams console)
    {
        var line = new Argument<string>("LINE");
        var command = new Command("complete") { line };
        command.Hidden = true;
        command.SetAction(parsed =>
        {
            foreach (var word in Candidates(new CommandDescription(root()), analyses, parsed.GetRequiredValue(line)))
            {
                console.Out.WriteLine(word);
            }
        });
        return command;
    }

    // With none, the shell offers the names of files.
    private static IEnumerable<string> Candidates(CommandDescription command, AnalysisCatalog analyses, string line)
    {
        var begun = line[(line.LastIndexOf(' ') + 1)..];
        var words = line[..^begun.Length].Split(' ', StringSplitOptions.RemoveEmptyEntries).Skip(1).ToList();
        if (words is ["run", var job, ..] && JobFileReader.AnalysisIn(job, analyses) is { } analysis)
        {
            words = [.. analysis.Name.Split(' '), .. words.Skip(1)];
        }

        while (words.Count > 0 && command.Verbs.FirstOrDefault(verb => verb.Verb == words[0]) is { } verb)
        {
            command = verb;
            words.RemoveAt(0);
        }

        var earlierItems = begun[..(begun.LastIndexOf(',') + 1)];
        var known = command.Flags.FirstOrDefault(flag => flag.Placeholder is not null && flag.Flag == words.LastOrDefault()) switch
        {
            { } awaitsValue => awaitsValue.Choices.Select(choice => earlierItems + choice),
            _ when begun.StartsWith('-') => command.Flags.Select(flag => flag.Flag).Append("--help"),
            _ when words.Count == 0 => command.Verbs.Select(verb => verb.Verb).Concat(command.ArgumentChoices),
            _ => [],
        };
        return known.Where(word => word.StartsWith(begun, StringComparison.Ordinal));
    }
}
