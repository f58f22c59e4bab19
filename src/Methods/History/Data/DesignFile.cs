using NatHist.Core.Options;

namespace NatHist.Methods.History.Data;

/// <summary>The content of --design.</summary>
internal sealed record DesignFile(QuantileFunction? EntryAge, QuantileFunction? FollowUp, Screening Screening)
{
    public const string Help = "TOML file with the screening programme and, for a summary table, entry ages and follow-up.";

    public const string EntryAgeSection = "entry_age";
    public const string FollowUpSection = "follow_up";
    private const string ScreeningSection = "screening";

    public static DesignFile Read(Settings file)
    {
        file.AllowSections(EntryAgeSection, FollowUpSection, ScreeningSection);
        return new DesignFile(ReadQuantiles(file, EntryAgeSection), ReadQuantiles(file, FollowUpSection), ReadScreening(file));
    }

    private static QuantileFunction? ReadQuantiles(Settings file, string section)
    {
        if (!file.HasSection(section))
        {
            return null;
        }

        file.AllowKeys(section, "probabilities", "values");
        var probabilityKey = file.Require(section, "probabilities");
        var valueKey = file.Require(section, "values");
        var probabilities = Rising(file, probabilityKey);
        var values = Rising(file, valueKey);
        if (probabilities is not [0, .., 1])
        {
            throw file.Fault(probabilityKey, "the list must begin with 0 and end with 1, as in [0, 0.5, 1].");
        }

        if (values.Length != probabilities.Length)
        {
            throw file.Fault(valueKey, $"there are {values.Length} values for {probabilities.Length} probabilities. Give one for each.");
        }

        return (Ages.Problem(values[0]) ?? Ages.Problem(values[^1])) is { } problem
            ? throw file.Fault(valueKey, problem)
            : new QuantileFunction(probabilities, values);
    }

    private static double[] Rising(Settings file, Setting key)
    {
        var numbers = file.Numbers(key);
        for (var i = 1; i < numbers.Length; i++)
        {
            if (numbers[i] < numbers[i - 1])
            {
                throw file.Fault(key, $"{numbers[i]} follows {numbers[i - 1]}. Put the list in increasing order.");
            }
        }

        return numbers;
    }

    private static Screening ReadScreening(Settings file)
    {
        double Read(string key, double lowest, double highest, string what)
        {
            var setting = file.Require(ScreeningSection, key);
            var value = file.Number(setting);
            return value >= lowest && value <= highest
                ? value
                : throw file.Fault(setting, $"{value} is out of range. Give {what}, from {lowest} to {highest}.");
        }

        file.AllowKeys(ScreeningSection, "first_age", "last_age", "interval", "adherence");
        var firstAge = Read("first_age", 0, Ages.Oldest, "an age in years");
        return new Screening(
            firstAge,
            Read("last_age", firstAge, Ages.Oldest, "an age in years"),
            Read("interval", Screening.ShortestInterval, Ages.Oldest, "the years between invitations"),
            Read("adherence", 0, 1, "the share of invitations that are taken up"));
    }
}
