using NatHist.Core;
using NatHist.Core.Tables;
using NatHist.Core.Text;

namespace NatHist.Methods.History.Data;

/// <summary>What a screening study observed, by covariate group. It has a cohort unless DATA was a summary table.</summary>
internal sealed record Study(string Source, CovariateGroups Grouping, GroupOutcome[] Outcomes, Cohort? Cohort)
{
    public const string DataHelp =
        "A cohort, one row a woman: entry_age, exit_age, outcome (none, screen or symptoms), and optionally id and " +
        "negative_exam_ages or last_negative_age. Or a summary table, one row a group: size, screen_detected, symptomatic, " +
        "median_age_screen, median_age_symptoms.";

    // Result tables set these beside the covariates.
    private static readonly string[] ResultColumns =
    [
        "diagnosed_share", "symptomatic_share", "quantity", "summary", "observed", "median", "lower", "upper",
        "lower_quartile", "upper_quartile", "inside", "onset_age",
    ];

    public static IReadOnlyList<string> Columns { get; } =
        [.. Cohort.RequiredColumns, Cohort.Id, Cohort.NegativeExamAges, Cohort.LastNegativeAge, .. SummaryTable.RequiredColumns];

    public CovariateGroup[] Groups => Grouping.Groups;

    public long Women => Outcomes.Sum(outcome => (long)outcome.Size);

    public long Diagnosed => Outcomes.Sum(outcome => (long)outcome.Diagnosed);

    public static Study Read(Table table, IReadOnlyList<string> covariates)
    {
        var isCohort = IsCohort(table);
        RequireOwnNames(covariates);
        if (isCohort)
        {
            var cohort = Cohort.Read(table);
            var women = CovariateGroups.Read(table, covariates);
            return new Study(table.Source, women, [.. women.Groups.Select(group => cohort.Summarise(group.Rows))], cohort);
        }

        var outcomes = SummaryTable.Read(table);
        var rows = CovariateGroups.Read(table, covariates);
        SummaryTable.RequireOneRowEach(table, rows);
        return new Study(table.Source, rows, [.. rows.Groups.Select(group => outcomes[group.Rows[0]])], null);
    }

    /// <summary>Refuses a covariate whose name the data or the results use for something else.</summary>
    public static void RequireOwnNames(IReadOnlyList<string> covariates)
    {
        var taken = ResultColumns.Concat(Columns).ToList();
        if (covariates.FirstOrDefault(name => Names.IndexOf(taken, name) >= 0) is { } clash)
        {
            throw new InputException(
                $"--covariates names '{clash}', which has a meaning of its own in the data or the results. " +
                "Copy the covariate to a column with another name.");
        }
    }

    /// <summary>The mean of each term over the women of a cohort.</summary>
    public double[] AverageTerms() =>
        [.. Grouping.Terms.Select((_, term) => Groups.Sum(group => group.TermValues[term] * group.Rows.Length) / Women)];

    public void RequireDiagnosis()
    {
        if (Diagnosed == 0)
        {
            throw new NoAnswerException(
                $"{Source} has no diagnosis at all, so it says nothing of onset or sojourn. Check the outcomes and --where.");
        }
    }

    /// <summary>A summary's name with its group, such as "median_age_screen[parous=1]".</summary>
    public string NameOf(GroupSummary summary) =>
        Groups[summary.Group].Values.Length == 0 ? summary.Name : $"{summary.Name}[{Groups[summary.Group].Label}]";

    // The kind that has the larger share of its columns; reading it then names any that is missing.
    public static bool IsCohort(Table table)
    {
        var cohortShare = Cohort.RequiredColumns.Average(name => table.Has(name) ? 1.0 : 0);
        var summaryShare = SummaryTable.RequiredColumns.Average(name => table.Has(name) ? 1.0 : 0);
        if (cohortShare + summaryShare == 0)
        {
            throw new InputException(
                $"{table.Source} is neither a cohort ({Names.List(Cohort.RequiredColumns)}) nor a summary table " +
                $"({Names.List(SummaryTable.RequiredColumns)}). Its columns are: {Names.List(table.Header)}. Rename them to match.");
        }

        return cohortShare >= summaryShare;
    }
}
