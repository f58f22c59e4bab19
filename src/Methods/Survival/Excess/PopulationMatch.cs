using NatHist.Core;
using NatHist.Core.Tables;
using NatHist.Core.Text;
using NatHist.Methods.Survival.Data;

namespace NatHist.Methods.Survival.Excess;

/// <summary>Finds each subject's place in the life table, and refuses a subject who has none.</summary>
internal sealed class PopulationMatch(Table table, ExcessOptions options, Stratum[] strata)
{
    private const double OldestAge = 130;

    public PopulationRates[] Rates { get; } = Array.ConvertAll(strata, stratum => stratum.Rates);

    /// <summary>The cohort with its backgrounds.</summary>
    public Cohort Place(Cohort cohort)
    {
        double[] Read(string column)
        {
            var values = table.NumbersOrMissing(column);
            return Array.ConvertAll(cohort.TableRows, row => values[row]);
        }

        var years = options.Year is { } year ? Read(year) : new double[cohort.TableRows.Length];
        var backgrounds = new Backgrounds(Read(options.Age!), years, StrataOf(cohort.TableRows));
        var youngestEverywhere = Array.ConvertAll(Rates, rates => rates.Periods.Max(period => period.Ages[0]));
        var followUp = cohort.FollowUp with { Backgrounds = backgrounds };
        long early = 0;
        for (var subject = 0; subject < followUp.RowCount; subject++)
        {
            var (age, stratum) = (backgrounds.Ages[subject], backgrounds.Strata[subject]);
            if (age + followUp.Exits[subject] > OldestAge)
            {
                throw TooOld(cohort.TableRows[subject], age + followUp.Exits[subject]);
            }

            if (age + followUp.EntryOf(subject) < youngestEverywhere[stratum])
            {
                RequireAgesInTable(followUp, subject, cohort.TableRows[subject]);
            }

            var isEarly = years[subject] + followUp.EntryOf(subject) + PopulationRates.Nudge < Rates[stratum].Years[0];
            early += isEarly ? followUp.CountOf(subject) : 0;
        }

        string[] warnings = early == 0 ? [] :
            [$"The life table begins after {early:N0} of the subjects entered. Its first year stands for the years before it."];
        return cohort with { FollowUp = followUp, Warnings = [.. cohort.Warnings, .. warnings] };
    }

    // Column by column, the strata that fit narrow down. Each distinct step is worked out once.
    private int[] StrataOf(int[] rows)
    {
        List<int[]> candidates = [[.. Enumerable.Range(0, strata.Length)]];
        var places = new int[rows.Length];
        foreach (var (position, name) in options.Match.Index())
        {
            var column = table[name].AsText();
            var narrowed = new Dictionary<long, int>();
            for (var subject = 0; subject < rows.Length; subject++)
            {
                var step = ((long)places[subject] * column.Levels.Length) + column.Codes[rows[subject]];
                if (narrowed.TryAdd(step, candidates.Count))
                {
                    candidates.Add(Narrow(candidates[places[subject]], position, rows[subject]));
                }

                places[subject] = narrowed[step];
            }
        }

        return Array.ConvertAll(places, place => candidates[place][0]);
    }

    private int[] Narrow(int[] candidates, int position, int row)
    {
        var name = options.Match[position];
        var value = table[name].TextAt(row);
        var fitting = Array.FindAll(candidates, stratum => strata[stratum].Labels[position] == LifeTableReader.Label(value));
        var known = candidates.Select(stratum => strata[stratum].Labels[position]).Distinct();
        return fitting.Length > 0 ? fitting : throw table.Fault(
            row, name, $"'{Names.Shorten(value)}' is not in the life table, which has {Names.List(known)}. Use the same codes in both.");
    }

    private void RequireAgesInTable(FollowUp followUp, int subject, int row)
    {
        var line = followUp.LifeLineOf(subject, Rates);
        do
        {
            if (line.IsBelowTable)
            {
                throw table.Fault(
                    row,
                    options.Age!,
                    $"{table[options.Age!].TextAt(row)} puts the subject at risk before {line.Bands.Ages[0]}, the life table's youngest " +
                    "age. Add the younger ages to it.");
            }
        }
        while (line.Advance(followUp.Exits[subject]));
    }

    private InputException TooOld(int row, double attained) => table.Fault(
        row,
        options.Time,
        $"{table[options.Time].TextAt(row)} takes a subject aged {table[options.Age!].TextAt(row)} to {NumberText.Rounded(attained)}, " +
        $"beyond {OldestAge}. Time must be in years: give --time-scale 365.25 for days, or 12 for months.");
}

internal static class LifeLines
{
    public static LifeLine LifeLineOf(this FollowUp followUp, int row, PopulationRates[] strata)
    {
        var backgrounds = followUp.Backgrounds!;
        return new LifeLine(strata[backgrounds.Strata[row]], backgrounds.Ages[row], backgrounds.Years[row], followUp.EntryOf(row));
    }
}
