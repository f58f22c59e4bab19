using NatHist.Core.Randomness;

namespace NatHist.Methods.Diagnostic.Hidden;

/// <summary>A model whose columns hold levels, numbered from 0.</summary>
[GenerateSerializer, Immutable]
internal abstract record DiscreteModel : HiddenModel
{
    private const int FewestOfADesign = 8;

    public abstract int LevelsOf(int column);

    /// <summary>The patterns of each design that occurs: what was never observed together cannot identify anything.</summary>
    public override Patterns PossibleRows(Patterns rows, RandomStream random)
    {
        var allowance = Math.Max(FewestOfADesign, (2_048 + (16 * Space.Freedom)) / rows.Designs.Length);
        var columns = Array.ConvertAll(rows.Columns, _ => new List<double>());
        var populations = new List<int>();
        foreach (var first in rows.Designs.Select(design => design.Start))
        {
            var possible = PatternCount(rows, first);
            for (var pattern = 0; pattern < Math.Min(possible, allowance); pattern++)
            {
                populations.Add(rows.PopulationOf(first));
                var digits = pattern;
                for (var column = 0; column < columns.Length; column++)
                {
                    var levels = rows.Has(column, first) ? LevelsOf(column) : 1;
                    var level = possible <= allowance ? digits % levels : random.Below(levels);
                    columns[column].Add(rows.Has(column, first) ? level : double.NaN);
                    digits /= levels;
                }
            }
        }

        return new Patterns(Array.ConvertAll(columns, column => column.ToArray()), Populations: [.. populations]);
    }

    public override Tabulation? Tabulate(Patterns rows) => rows.HasGaps
        ? null
        : new Tabulation(
            rows.Designs.Length * (PatternCount(rows, 0) - 1),
            [.. rows.Designs.SelectMany(design => Enumerable.Repeat(rows.Slice(design).Subjects, design.Count))]);

    private double PatternCount(Patterns rows, int row) =>
        Enumerable.Range(0, rows.Columns.Length).Aggregate(1.0, (count, column) => count * (rows.Has(column, row) ? LevelsOf(column) : 1));
}
