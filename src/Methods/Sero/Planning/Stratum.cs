using NatHist.Core;
using NatHist.Core.Options;
using NatHist.Core.Tables;
using NatHist.Core.Text;

namespace NatHist.Methods.Sero.Planning;

/// <summary>People to be sampled, and the prevalence that is expected among them.</summary>
/// <param name="Label">Null without DATA.</param>
/// <param name="Population">Infinite if it is not given.</param>
/// <param name="Cost">Of one serum.</param>
[GenerateSerializer, Immutable]
internal sealed record Stratum(string? Label, double Prevalence, double Population, double Cost)
{
    private const string UsualLabels = "stratum";

    /// <summary>One for each number in --p.</summary>
    public static Stratum[] FromOptions(SizeOptions options)
    {
        var needsData = options.Stratum is not null ? "--stratum" : options.Cost is not null ? "--cost" : "--allocation";
        if (options.Stratum is not null || options.Cost is not null || options.Allocation != Allocation.Each)
        {
            throw new InputException($"{needsData} needs DATA, with one row for each stratum. Name a table, or leave it out.");
        }

        var population = options.Population is { } text ? Numbers("--population", text) : [double.PositiveInfinity];
        if (population is not [>= 1 and var people])
        {
            throw new InputException($"--population: {options.Population} is not a number of people. Give one number from 1 up.");
        }

        return [.. Prevalences(options).Distinct().Select(prevalence => new Stratum(null, prevalence, people, 1))];
    }

    /// <summary>One for each row. A single number in --p serves them all.</summary>
    public static Stratum[] FromRows(Table rows, SizeOptions options)
    {
        if (options.P is not [var prevalenceName])
        {
            throw new InputException("With DATA, --p names the column of the expected prevalences. Give one column, or one number.");
        }

        double[] Column(string? name, double otherwise, Func<double, bool> isAllowed, string rule)
        {
            var values = name is null ? [.. Enumerable.Repeat(otherwise, rows.RowCount)] : rows.Numbers(name);
            var wrong = Array.FindIndex(values, value => !isAllowed(value));
            return wrong < 0 ? values : throw rows.Fault(wrong, name!, $"{values[wrong]} is out of range. Give {rule}.");
        }

        var isNumber = !rows.Has(prevalenceName) && NumberText.TryParse(prevalenceName, out _);
        var prevalences = Column(
            isNumber ? null : prevalenceName, isNumber ? Prevalences(options)[0] : 0, p => p is > 0 and < 1, "a share above 0 and below 1");
        var populations = Column(options.Population, double.PositiveInfinity, size => size >= 1, "a number of people from 1 up");
        var costs = Column(options.Cost, 1, cost => cost > 0, "a cost above 0");
        var labels = Labels(rows, options.Stratum ?? (rows.Has(UsualLabels) ? UsualLabels : null));
        return [.. labels.Select((label, row) => new Stratum(label, prevalences[row], populations[row], costs[row]))];
    }

    private static string[] Labels(Table rows, string? column)
    {
        if (column is null)
        {
            return [.. Enumerable.Range(1, rows.RowCount).Select(number => $"{number}")];
        }

        rows.RequireUnique(column);
        var levels = Levels.Of(rows, column);
        return Array.ConvertAll(levels.Codes, code => levels.Labels[code]);
    }

    private static double[] Prevalences(SizeOptions options)
    {
        var prevalences = Numbers("--p", string.Join(',', options.P));
        return prevalences.Length > 0 && Array.TrueForAll(prevalences, p => p is > 0 and < 1)
            ? prevalences
            : throw new InputException($"--p: {Names.List(options.P)} is out of range. Give numbers that are above 0 and below 1.");
    }

    private static double[] Numbers(string flag, string text)
    {
        try
        {
            return (double[])OptionText.Parse(typeof(double[]), text);
        }
        catch (InputException error)
        {
            throw new InputException($"{flag}: {error.Message} It names a column only where there is DATA.");
        }
    }
}
