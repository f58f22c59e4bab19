using System.CommandLine;
using NatHist.Core;
using NatHist.Core.Options;

namespace NatHist.Client.Commands;

/// <summary>The flags of one command, made from option definitions. Values stay text here: the definitions read them.</summary>
internal sealed class Flags
{
    private readonly List<Flag> _flags = [];

    public Flags(Command command, IEnumerable<OptionDefinition> definitions)
    {
        foreach (var definition in definitions)
        {
            var name = $"--{definition.Name}";
            Option option = definition.IsSwitch
                ? new Option<bool>(name)
                : new Option<string[]>(name) { HelpName = definition.Rules.Placeholder, Arity = ArgumentArity.OneOrMore };
            option.Description = definition.Description;
            option.CompletionSources.Add(ChoicesOf(definition));
            command.Options.Add(option);
            _flags.Add(new Flag(definition, option));
        }
    }

    /// <summary>The flags that were given. A list may be given in several parts.</summary>
    public GivenOption[] Read(ParseResult parsed) =>
    [
        .. from flag in _flags
           let result = parsed.GetResult(flag.Option)
           where result is { Implicit: false }
           select Given(flag, [.. result.Tokens.Select(token => token.Value)]),
    ];

    // Those of an enum, or of a placeholder such as point|comma.
    private static string[] ChoicesOf(OptionDefinition definition)
    {
        if ((definition.ValueType.GetElementType() ?? definition.ValueType) is { IsEnum: true } choice)
        {
            return OptionText.ChoicesOf(choice);
        }

        var listed = definition.Rules.Placeholder.Split('|');
        return listed.Length > 1 ? Array.FindAll(listed, word => word is [>= 'a' and <= 'z', ..]) : [];
    }

    private static GivenOption Given(Flag flag, string[] values)
    {
        if (values.Distinct().Count() > 1 && !flag.Definition.IsList)
        {
            throw new InputException($"{flag.Option.Name} is given twice, as {values[0]} and {values[^1]}. Give it once.");
        }

        if (values.FirstOrDefault(value => value.StartsWith("--", StringComparison.Ordinal)) is { } other)
        {
            throw new InputException($"{flag.Option.Name} needs a value, and is followed by {other}. Give one.");
        }

        var text = flag.Definition.IsList ? string.Join(',', values) : values.FirstOrDefault("true");
        return new GivenOption(flag.Definition.Name, text, flag.Option.Name);
    }

    private sealed record Flag(OptionDefinition Definition, Option Option);
}
