using NatHist.Core;
using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Core.Text;
using NatHist.Methods.Effects.Models;

namespace NatHist.Methods.Effects.Data;

/// <summary>One column of a design matrix.</summary>
internal sealed record Term(string Name, double[] Values);

/// <summary>A value of a predictor: as a table shows it, and as the values of its terms.</summary>
internal sealed record PredictorValue(Cell Label, double[] Terms);

/// <summary>A column of the data as terms: a number is one, and a factor has one for each level but its baseline.</summary>
/// <param name="Levels">Null for a number.</param>
internal sealed record Predictor(string Name, Term[] Terms, Levels? Levels = null, int Baseline = 0)
{
    public const int MostTerms = 500;

    public bool IsConstant => Terms.All(term => term.Values.Min() == term.Values.Max());

    /// <param name="binary">The column as 1 and 0, if --positive names it.</param>
    public static Predictor Read(Table rows, string name, RegressionOptions options, double[]? binary)
    {
        if (Names.Same(name, ModelSummary.Intercept))
        {
            throw new InputException($"'{name}' is the name of a model's constant. Rename that column of {rows.Source}.");
        }

        var reference = options.Reference.FirstOrDefault(pair => Names.Same(pair.Name, name))?.Value;
        var isListed = Names.IndexOf(options.Factors, name) >= 0;
        if (binary is not null)
        {
            return isListed || reference is not null
                ? throw new InputException($"--positive makes {name} binary, so leave it out of --factors and --reference.")
                : new Predictor(name, [new Term(name, binary)]);
        }

        if (rows[name] is NumberColumn && !isListed)
        {
            return reference is null
                ? new Predictor(name, [new Term(name, rows.Numbers(name))])
                : throw new InputException($"--reference {name}={reference}: {name} holds numbers. Add it to --factors.");
        }

        if (isListed || reference is not null)
        {
            return Factor(rows, name, Levels.Of(rows, name), reference);
        }

        var levels = Covariate.Read(rows, name).Levels;
        return levels.Numbers is { } numbers
            ? new Predictor(name, [new Term(name, numbers.Take(levels.Codes))])
            : Factor(rows, name, levels, reference: null);
    }

    /// <summary>A level, or a number, as the user typed it.</summary>
    /// <param name="option">Where it was typed.</param>
    public PredictorValue Parse(string text, string option) =>
        Levels is null ? ParseNumber(Name, text, option) : AtLevel(FindLevel(Name, Levels, text, option));

    public static PredictorValue ParseNumber(string name, string text, string option) =>
        NumberText.TryParse(text, out var number) ? AtNumber(number)
        : YesNo.Parse(text) is { } answer ? AtNumber(answer ? 1 : 0)
        : throw new InputException($"--{option}: '{Names.Shorten(text)}' is not a value of {name}. Give a number.");

    public static PredictorValue AtNumber(double number) => new(number, [number]);

    public PredictorValue AtLevel(int level) => new(
        Levels!.Numbers is { } numbers ? numbers[level] : Levels.Labels[level],
        [.. Indicated(Levels, Baseline).Select(other => other == level ? 1.0 : 0)]);

    public int[] RowsAt(PredictorValue value) =>
    [
        .. Enumerable.Range(0, Terms[0].Values.Length)
            .Where(row => Terms.Index().All(term => term.Item.Values[row] == value.Terms[term.Index])),
    ];

    private static Predictor Factor(Table rows, string name, Levels levels, string? reference)
    {
        if (levels.Labels.Length > MostTerms)
        {
            throw new InputException(
                $"{rows.Source}, column {name} has {levels.Labels.Length:N0} levels, and a factor takes {MostTerms}. "
                + "Leave out ids, and merge rare levels.");
        }

        var baseline = reference is null ? 0 : FindLevel(name, levels, reference, "reference");
        Term Indicator(int level) => new($"{name}:{levels.Labels[level]}", Array.ConvertAll(levels.Codes, code => code == level ? 1.0 : 0));

        // A lone level is kept as a constant term, so that the fit names it and it is not dropped in silence.
        Term[] terms = levels.Labels.Length == 1 ? [Indicator(0)] : [.. Indicated(levels, baseline).Select(Indicator)];
        return new Predictor(name, terms, levels, baseline);
    }

    private static IEnumerable<int> Indicated(Levels levels, int baseline) =>
        Enumerable.Range(0, levels.Labels.Length).Where(level => level != baseline);

    private static int FindLevel(string name, Levels levels, string text, string option)
    {
        var exact = Array.IndexOf(levels.Labels, text);
        var level = exact >= 0 ? exact : Array.FindIndex(levels.Labels, label => DistinctCodes.Same(label, text));
        return level >= 0
            ? level
            : throw new InputException(
                $"--{option}: '{Names.Shorten(text)}' is not a level of {name}. {Names.Suggest(text, levels.Labels)}");
    }
}
