using NatHist.Core.Tables;
using NatHist.Core.Text;

namespace NatHist.Methods.Effects.Data;

/// <summary>The levels against which the terms of factors are measured, which the terms' names do not show.</summary>
internal sealed class Baselines(IEnumerable<Predictor> predictors)
{
    private readonly Predictor[] _factors = [.. predictors.Where(predictor => predictor.Levels is not null)];

    /// <summary>A sentence after a space, or nothing without factors.</summary>
    public string InWords => _factors.Length == 0
        ? ""
        : $" Levels are measured against {string.Join(", ", _factors.Select(factor => $"{factor.Name} = {LevelOf(factor)}"))}.";

    /// <summary>A term, with its baseline if it has one.</summary>
    public string Describe(string term) => Array.Find(_factors, factor => factor.Terms.Any(own => own.Name == term)) is { } found
        ? $"{term} against {LevelOf(found)}"
        : term;

    /// <summary>A group of --by that lacks the first level has another baseline, under the same names of terms.</summary>
    public IEnumerable<string> Warnings(Table rows, RegressionOptions options) =>
        from factor in options.By is null ? [] : _factors
        where !options.Reference.Any(pair => Names.Same(pair.Name, factor.Name)) && factor.Levels!.Numbers is null
        let first = rows[factor.Name].AsText().Levels.Where(level => level.Length > 0).Min(StringComparer.Ordinal)
        where first != LevelOf(factor)
        select $"No row has {factor.Name} = {first}, so its levels are measured against {LevelOf(factor)}. "
            + "To compare groups, name a level that all have in --reference.";

    private static string LevelOf(Predictor factor) => factor.Levels!.Labels[factor.Baseline];
}
