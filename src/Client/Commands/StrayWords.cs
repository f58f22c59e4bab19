using System.CommandLine;
using NatHist.Client.Examples;
using NatHist.Client.JobFiles;
using NatHist.Client.Terminal;
using NatHist.Core;
using NatHist.Core.Text;

namespace NatHist.Client.Commands;

/// <summary>Refuses the words of a command line that have no place in it, and guesses what was meant.</summary>
internal static class StrayWords
{
    /// <remarks>The parser would pass over an unknown word, and take a later one for the command.</remarks>
    public static void RefuseBeforeCommand(Command root, string[] arguments)
    {
        var command = root;
        foreach (var word in arguments)
        {
            if (command.Subcommands.Count == 0 || command.Options.Any(option => option.Name == word || option.Aliases.Contains(word)))
            {
                return;
            }

            command = command.Subcommands.FirstOrDefault(known => known.Name == word)
                ?? throw new InputException($"'{Names.Shorten(word)}' is not a command. {Remedy(root, command, word)}");
        }
    }

    public static void RefuseAfterCommand(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var words = command.Arguments.SelectMany(argument => parsed.GetResult(argument)?.Tokens ?? []).Select(token => token.Value);

        // A misspelt option may have been taken for DATA.
        if (words.Concat(parsed.UnmatchedTokens).FirstOrDefault(word => word is ['-', _, ..]) is { } flag)
        {
            var name = flag.Split('=')[0];
            var nearest = Names.Nearest(name, command.Options.Select(option => option.Name));
            var guess = nearest is null ? "" : $"Did you mean {nearest}? ";
            throw new InputException($"'{command.Name}' has no option {Names.Shorten(name)}. {guess}--help lists the options.");
        }

        if (parsed.UnmatchedTokens is [var stray, ..])
        {
            throw new InputException(
                $"'{Names.Shorten(stray)}' belongs to no option. Write a list with commas and no spaces, and quote other spaces.");
        }

        if (parsed.Errors is [var error, ..])
        {
            throw new InputException($"{error.Message} --help lists the options.");
        }
    }

    private static string Remedy(Command root, Command parent, string word)
    {
        string[] inOtherAreas =
        [
            .. from area in root.Subcommands
               where area != parent && area.Subcommands.Any(verb => verb.Name == word)
               select $"'{area.Name} {word}'",
        ];
        return word switch
        {
            "version" or "-v" or "-V" => "Did you mean --version?",
            ['-', ..] => "Options come after the command: nathist AREA VERB [DATA] [--option VALUE ...]",
            _ when JobFileReader.IsJobFile(word) => $"To run a job file: nathist run {ShellWord.Of(word)}",
            _ when inOtherAreas.Length > 0 => $"Did you mean {string.Join(" or ", inOtherAreas)}?",
            _ when parent == root && Example.All.Any(example => example.Name == word) => $"To write that example: nathist example {word}",
            _ => Names.Suggest(word, parent.Subcommands.Where(known => !known.Hidden).Select(known => known.Name)),
        };
    }
}
