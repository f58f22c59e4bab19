using System.Reflection;

namespace NatHist.Core.Options;

/// <summary>One option, as its property and attribute define it.</summary>
/// <param name="group">The property that holds the option's record, if that is not the command's own.</param>
internal sealed class OptionDefinition(PropertyInfo property, OptionAttribute attribute, object defaults, PropertyInfo? group)
{
    /// <summary>The flag without its dashes, which is also the job-file key.</summary>
    public string Name { get; } = OptionText.Spell(property.Name);

    public OptionAttribute Rules { get; } = attribute;

    public Type ValueType { get; } = Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;

    public bool IsSwitch => ValueType == typeof(bool);

    public bool IsList => ValueType.IsArray;

    /// <summary>A path in a job file is relative to that file.</summary>
    public bool IsPath => Rules.Placeholder is "FILE" or "DIR";

    public string? DefaultText => ValueIn(defaults) is { } value ? OptionText.Format(value) : null;

    /// <summary>The help text, followed by the choices or the range, and the default.</summary>
    public string Description
    {
        get
        {
            string[] notes =
            [
                ValueType.IsEnum ? string.Join(", ", OptionText.ChoicesOf(ValueType)) : Rules.RangeText,
                Rules.Required ? "required" : "",
                !IsSwitch && DefaultText is { } text ? $"default {text}" : "",
            ];
            var remark = string.Join("; ", notes.Where(note => note.Length > 0));
            return remark.Length == 0 ? Rules.Help : $"{Rules.Help} [{remark}]";
        }
    }

    /// <summary>The option's value, or null if it has none. An empty list is none.</summary>
    public object? ValueIn(object options) =>
        property.GetValue(OwnerIn(options)) is { } value and not Array { Length: 0 } ? value : null;

    public void Assign(object options, string text)
    {
        var value = OptionText.Parse(ValueType, text);
        double[] numbers = value switch
        {
            int number => [number],
            long number => [number],
            double number => [number],
            double[] list => list,
            _ => [],
        };
        foreach (var number in numbers.Where(number => !Rules.Allows(number)))
        {
            throw new InputException($"{number} is out of range. Give a number that is {Rules.RangeText}.");
        }

        property.SetValue(OwnerIn(options), value);
    }

    private object OwnerIn(object options) => group?.GetValue(options) ?? options;
}
