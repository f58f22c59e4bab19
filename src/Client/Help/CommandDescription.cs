using System.CommandLine;
using System.CommandLine.Completions;
using System.CommandLine.Help;
using NatHist.Client.Commands;
using NatHist.Client.Terminal;

namespace NatHist.Client.Help;

/// <param name="Flag">Such as --seed.</param>
/// <param name="Placeholder">What stands for its value; null for a switch.</param>
/// <param name="Choices">The values that it takes, if they are few.</param>
internal sealed record FlagDescription(string Flag, string? Placeholder, string Meaning, string[] Choices);

/// <summary>What there is to say of a command. Help, completion and the reference page all draw on it.</summary>
internal sealed class CommandDescription(Command command)
{
    public string Verb => command is RootCommand ? "nathist" : command.Name;

    /// <summary>Such as "nathist history abc".</summary>
    public string Name => command.Parents.FirstOrDefault() is Command parent ? $"{new CommandDescription(parent).Name} {Verb}" : Verb;

    public string Purpose => command.Description ?? "";

    public string Usage => string.Join(' ', Verbs.Length > 0
        ? [Name, "COMMAND"]
        : [Name, .. Arguments.Select(argument => argument.Term), .. Flags.Length > 0 ? ["[options]"] : Array.Empty<string>()]);

    public string Example => command.Options.Select(option => option.Action).OfType<ExampleHelp>().Single().Example;

    public CommandDescription[] Verbs => [.. command.Subcommands.Where(verb => !verb.Hidden).Select(verb => new CommandDescription(verb))];

    public GlossaryEntry[] Arguments =>
    [
        .. from argument in command.Arguments
           where !argument.Hidden
           select new GlossaryEntry(argument.HelpName ?? argument.Name, argument.Description ?? ""),
    ];

    /// <summary>The values that its first argument takes, if they are few.</summary>
    public string[] ArgumentChoices => [.. command.Arguments.Take(1).SelectMany(ChoicesOf)];

    public FlagDescription[] Flags => field ??=
    [
        .. from option in command.Options
           where option is not HelpOption
           let isSwitch = option.Arity.MinimumNumberOfValues == 0
           let placeholder = isSwitch ? null : option.HelpName ?? ""
           select new FlagDescription(option.Name, placeholder, option.Description ?? "", isSwitch ? [] : ChoicesOf(option)),
    ];

    /// <summary>The flags that every analysis has, if this command runs one.</summary>
    public FlagDescription[] SharedFlags =>
        Array.FindAll(Flags, flag => RunOptions.Shared.Any(option => flag.Flag == $"--{option.Name}")) is var shared
        && shared.Length == RunOptions.Shared.Count ? shared : [];

    public FlagDescription[] OwnFlags => [.. Flags.Except(SharedFlags)];

    /// <summary>This command, and all below it.</summary>
    public IEnumerable<CommandDescription> Family() => Verbs.SelectMany(verb => verb.Family()).Prepend(this);

    private static string[] ChoicesOf(Symbol symbol) => [.. symbol.GetCompletions(CompletionContext.Empty).Select(item => item.Label)];
}
