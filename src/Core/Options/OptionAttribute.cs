namespace NatHist.Core.Options;

/// <summary>Makes a property of an options record a flag and a job-file key. Its initial value is the default.</summary>
/// <param name="placeholder">What stands for the value in help, such as N or FILE. A switch has none.</param>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class OptionAttribute(string help, string placeholder = "") : Attribute
{
    public string Help { get; } = help;

    public string Placeholder { get; } = placeholder;

    public bool Required { get; init; }

    /// <summary>The value names columns of DATA, which the reader must therefore load.</summary>
    public bool NamesColumns { get; init; }

    /// <summary>The value names a column of DATA whose cells are names, so that 1.1 and 1.10 are two. It is loaded too.</summary>
    public bool NamesLabels { get; init; }

    public double AtLeast { get; init; } = double.NaN;

    public double Above { get; init; } = double.NaN;

    public double AtMost { get; init; } = double.NaN;

    public double Below { get; init; } = double.NaN;

    /// <summary>The range in words, such as "above 0 and at most 1"; empty if there is none.</summary>
    public string RangeText
    {
        get
        {
            string[] limits = [Limit("at least", AtLeast), Limit("above", Above), Limit("at most", AtMost), Limit("below", Below)];
            return string.Join(" and ", limits.Where(limit => limit.Length > 0));
        }
    }

    // A comparison with NaN is false, so a limit that is not set never objects.
    public bool Allows(double value) => !(value < AtLeast || value <= Above || value > AtMost || value >= Below);

    private static string Limit(string words, double value) => double.IsNaN(value) ? "" : $"{words} {value:#,0.######}";
}

/// <summary>Gives a command all the options of the record that this property holds, so that several commands can share them.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class OptionGroupAttribute : Attribute;
