using MathNet.Numerics;
using NatHist.Core;
using NatHist.Core.Tables;
using NatHist.Core.Text;

namespace NatHist.Methods.Survival.Excess;

/// <summary>The rows of a life table that share the values of --match.</summary>
internal sealed record Stratum(string[] Labels, PopulationRates Rates);

internal sealed class LifeTableReader(Table table, ExcessOptions options)
{
    private const string AgeColumn = "age";
    private const string YearColumn = "year";
    private const string RateColumn = "rate";
    private const string SurvivorsColumn = "survivors";
    private const double LargestRate = 1_000;

    // In order of preference. The history commands call qx death_probability.
    private static readonly string[] RiskColumns = [RateColumn, "qx", "death_probability", SurvivorsColumn];

    private readonly string _riskColumn = Array.Find(RiskColumns, table.Has) ?? throw new InputException(
        $"{table.Source} has no column rate, qx or survivors. Add the yearly hazard, the yearly chance of death, or the number alive.");

    public static IReadOnlyList<string> Columns(ExcessOptions options) => [AgeColumn, YearColumn, .. RiskColumns, .. options.Match];

    /// <summary>Values of --match are compared in this form.</summary>
    public static string Label(string cell) => cell.Trim().ToLowerInvariant();

    public Stratum[] Read()
    {
        var ages = table.Numbers(AgeColumn);
        var years = options.Year is null ? new double[table.RowCount] : table.Numbers(YearColumn);
        var risks = table.Numbers(_riskColumn);
        Levels[] matched = [.. options.Match.Select(name => Levels.Of(table, name))];
        string[] LabelsOf(int row) => Array.ConvertAll(matched, levels => Label(levels.Labels[levels.Codes[row]]));

        return
        [
            .. from row in Enumerable.Range(0, table.RowCount)
               group row by string.Join('\0', LabelsOf(row)) into stratum
               let periods = stratum.GroupBy(row => years[row]).OrderBy(period => period.Key).ToList()
               let bands = periods.Select(period => BandsOf([.. period.OrderBy(row => ages[row])], ages, risks))
               select new Stratum(LabelsOf(stratum.First()), new PopulationRates([.. periods.Select(period => period.Key)], [.. bands])),
        ];
    }

    private AgeBands BandsOf(int[] rows, double[] ages, double[] risks)
    {
        for (var i = 1; i < rows.Length; i++)
        {
            if (ages[rows[i]] == ages[rows[i - 1]])
            {
                throw table.Fault(
                    rows[i],
                    AgeColumn,
                    $"{ages[rows[i]]} is repeated from row {table.SourceRows[rows[i - 1]]}. Keep one row for each age, or name the " +
                    "columns that tell them apart with --match and --year.");
            }
        }

        var rates = new double[rows.Length];
        for (var i = 0; i < rows.Length; i++)
        {
            var rate = RateOf(rows[i], i + 1 < rows.Length ? rows[i + 1] : null, ages, risks);
            rates[i] = double.IsFinite(rate) ? rate : i > 0 ? rates[i - 1] : throw table.Fault(
                rows[i], _riskColumn, $"{risks[rows[i]]} gives no finite rate at the youngest age. Add rows that do.");
            if (rates[i] > LargestRate)
            {
                throw table.Fault(
                    rows[i], _riskColumn, $"{risks[rows[i]]} gives a hazard above {LargestRate:N0} a year. Give it for one person.");
            }
        }

        return new AgeBands(Array.ConvertAll(rows, row => ages[row]), rates);
    }

    // Not finite where nobody is left, or where the table ends.
    private double RateOf(int row, int? nextRow, double[] ages, double[] risks)
    {
        var risk = risks[row];
        if (risk < 0)
        {
            throw table.Fault(row, _riskColumn, $"{risk} is negative. Give a number from 0 up.");
        }

        if (_riskColumn == RateColumn)
        {
            return risk;
        }

        if (_riskColumn != SurvivorsColumn)
        {
            return risk <= 1
                ? -SpecialFunctions.Log1p(-risk)
                : throw table.Fault(row, _riskColumn, $"{risk} is no probability. Give the chance of dying within a year, from 0 to 1.");
        }

        if (nextRow is not { } next)
        {
            return double.NaN;
        }

        return risks[next] <= risk
            ? Math.Log(risk / risks[next]) / (ages[next] - ages[row])
            : throw table.Fault(
                next, _riskColumn, $"{risks[next]} is more than the {NumberText.Exact(risk)} of the age before. Correct either.");
    }
}
