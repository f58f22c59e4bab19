using System.Reflection;
using NatHist.Core.Text;

namespace NatHist.Core.Options;

/// <summary>An option as the user gave it.</summary>
/// <param name="Place">Where it was given, for messages: a flag, or a line of a job file.</param>
internal sealed record GivenOption(string Name, string Text, string Place);

/// <summary>The options of one options record. Flags, job-file keys, validation and help all derive from it.</summary>
internal sealed class OptionSet
{
    private readonly Type _recordType;

    public OptionSet(Type recordType)
    {
        _recordType = recordType;
        var defaults = Activator.CreateInstance(recordType)!;

        // Reflection lists a record's own properties before those it inherits, which is the order that help wants.
        Options =
        [
            .. from member in recordType.GetProperties()
               let isGroup = member.IsDefined(typeof(OptionGroupAttribute))
               from property in isGroup ? member.PropertyType.GetProperties() : [member]
               let attribute = property.GetCustomAttribute<OptionAttribute>()
               where attribute is not null
               select new OptionDefinition(property, attribute, defaults, isGroup ? member : null),
        ];
    }

    public IReadOnlyList<OptionDefinition> Options { get; }

    public OptionDefinition? Find(string name) => Options.FirstOrDefault(option => Names.Same(option.Name, name));

    /// <summary>Makes the record. Of two values for one option, the later wins.</summary>
    public object Bind(IReadOnlyList<GivenOption> given)
    {
        var options = Activator.CreateInstance(_recordType)!;
        foreach (var item in given)
        {
            try
            {
                var option = Find(item.Name) ?? throw new InputException(
                    $"there is no such option. {Names.Suggest(item.Name, Options.Select(known => known.Name))}");
                option.Assign(options, item.Text);
            }
            catch (InputException error)
            {
                throw new InputException($"{item.Place}: {error.Message}");
            }
        }

        if (Options.FirstOrDefault(option => option.Rules.Required && option.ValueIn(options) is null) is { } missing)
        {
            throw new InputException($"--{missing.Name} {missing.Rules.Placeholder} is needed. {missing.Rules.Help}");
        }

        return options;
    }

    /// <summary>Every option that has a value, defaults included, as text that <see cref="Bind"/> reads back.</summary>
    public NamedText[] Write(object options) =>
    [
        .. from option in Options
           let value = option.ValueIn(options)
           where value is not null
           select new NamedText(option.Name, OptionText.Format(value)),
    ];

    public IEnumerable<string> ColumnsNamedIn(object options) => NamedIn(options, rules => rules.NamesColumns || rules.NamesLabels);

    public IEnumerable<string> LabelColumnsNamedIn(object options) => NamedIn(options, rules => rules.NamesLabels);

    private IEnumerable<string> NamedIn(object options, Func<OptionAttribute, bool> isWanted) =>
        Options.Where(option => isWanted(option.Rules)).SelectMany(option => option.ValueIn(options) switch
        {
            string name => [name],
            string[] names => names,
            NamedText[] pairs => pairs.Select(pair => pair.Name),
            _ => [],
        });
}
