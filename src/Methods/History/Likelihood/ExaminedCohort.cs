using NatHist.Core;
using NatHist.Core.Tables;
using NatHist.Core.Text;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Models;

namespace NatHist.Methods.History.Likelihood;

/// <summary>A cohort with its exams. The women are put in an order of their own, so no digit depends on the order of the rows.</summary>
/// <param name="Rows">Each woman's row of the table.</param>
internal sealed record ExaminedCohort(Table Table, Study Study, Women Women, int[] Rows)
{
    public const string DataHelp =
        "A cohort, one row a woman: entry_age, exit_age, outcome (none, screen or symptoms), negative_exam_ages " +
        "(separated by spaces) or last_negative_age, and optionally id.";

    public const string NoRecentMissesWarning =
        "No woman has symptoms within half a year of a negative exam, as after history prepare, which counts such cases as " +
        "screen-detected. They are the main sign of missed disease: without them the sensitivity comes out too high, and " +
        "the sojourn too short.";

    // The information matrix has four times the square of this many cells, each summed over all women.
    private const int MostTerms = 100;

    public string[] Terms => Study.Grouping.Terms;

    private string ExamColumn => ExamColumnOf(Table);

    public static ExaminedCohort Read(Table table, IReadOnlyList<string> covariates)
    {
        if (!Cohort.RequiredColumns.Any(table.Has) && SummaryTable.RequiredColumns.Any(table.Has))
        {
            throw new InputException(
                $"{table.Source} is a summary table, and this likelihood needs a cohort with one row for each woman " +
                $"({Names.List(Cohort.RequiredColumns)}). Fit a summary table with history abc or history posterior.");
        }

        var study = Study.Read(table, covariates);
        if (study.Grouping.Terms.Length > MostTerms)
        {
            throw new InputException(
                $"--covariates makes {study.Grouping.Terms.Length:N0} terms, and the limit is {MostTerms}. " +
                "Leave out ids, and merge rare categories.");
        }

        var unsorted = InOrderOfRows(study, table.NumberLists(ExamColumnOf(table)));
        RequireExamsAgree(table, unsorted);
        var order = Comparer<int>.Create((first, second) => Compare(unsorted, first, second));
        int[] rows = [.. study.Groups.SelectMany(group => group.Rows.Order(order))];
        return new ExaminedCohort(table, study, unsorted.Take(rows), rows);
    }

    /// <summary>Refuses a woman whose record has no chance under the model, whatever its other parameters are.</summary>
    /// <param name="sensitivity">NaN if it is estimated, as for the indolent share.</param>
    /// <param name="allowMisses">How this command lets an exam miss disease.</param>
    public void RequirePossible(ModelName model, double sensitivity, double indolent, string allowMisses)
    {
        if (sensitivity != 1 && ExamColumn != Cohort.NegativeExamAges)
        {
            throw new InputException(
                $"A sensitivity below 1 needs every negative exam, and {Table.Source} has only {Cohort.LastNegativeAge}. " +
                $"Add the column {Cohort.NegativeExamAges}, or leave the sensitivity at 1.");
        }

        var impossible = Enumerable.Range(0, Women.RowCount)
            .Where(woman => Women.Outcomes[woman] != Outcome.None && ObstacleFor(woman) is not null)
            .ToList();
        if (impossible.Count > 0)
        {
            var first = impossible.MinBy(woman => Rows[woman]);
            var others = impossible.Count > 1 ? $" {impossible.Count:N0} women are impossible in all." : "";
            throw Fault(first, $"{ObstacleFor(first)}{others}");
        }

        string? ObstacleFor(int woman)
        {
            var exit = Women.ExitAges[woman];
            var earliestOnset = sensitivity == 1 && Women.ExamsOf(woman) is [.., var last] ? last : double.NaN;
            return Women.Outcomes[woman] switch
            {
                Outcome.Screen when sensitivity == 0 => "she was detected by screening, but the sensitivity is 0. Raise it.",
                Outcome.Symptoms when indolent == 1 => "she had symptoms, but all disease is indolent. Lower indolent.",
                _ when earliestOnset >= exit =>
                    $"she was diagnosed at {exit}, the very age of a negative exam, and no exam misses disease. " +
                    $"Remove that exam from {ExamColumn}, or {allowMisses}.",
                _ when earliestOnset >= OnsetLaw.BetaSpan && model.Onset == OnsetFamily.Beta =>
                    $"she was diagnosed after a negative exam at {earliestOnset}, but a beta onset ends at 100. Choose another onset.",
                _ when exit == 0 => "she was diagnosed at birth. Correct her ages, or remove the row.",
                _ => null,
            };
        }
    }

    /// <summary>Many women had symptoms after a negative exam, but none within half a year of it, which chance hardly explains.</summary>
    public bool LacksRecentMisses()
    {
        const int Many = 60;
        var gaps = Enumerable.Range(0, Women.RowCount)
            .Where(woman => Women.Outcomes[woman] == Outcome.Symptoms && !Women.ExamsOf(woman).IsEmpty)
            .Select(woman => Women.ExitAges[woman] - Women.ExamsOf(woman)[^1])
            .ToList();
        return gaps.Count >= Many && gaps.Min() >= 0.5;
    }

    /// <summary>The error that names a woman who is impossible under the model.</summary>
    public InputException Fault(int woman, string reason)
    {
        var id = Table.Has(Cohort.Id) ? Table[Cohort.Id].TextAt(Rows[woman]) : "";
        var who = id.Length > 0 ? $"the woman with id {Names.Shorten(id)}" : "this woman";
        return Table.Fault(Rows[woman], Cohort.OutcomeColumn, $"{who} is impossible under the model: {reason}");
    }

    private static string ExamColumnOf(Table table) =>
        new[] { Cohort.NegativeExamAges, Cohort.LastNegativeAge }.FirstOrDefault(table.Has) ?? throw new InputException(
            $"{table.Source} has neither {Cohort.NegativeExamAges} nor {Cohort.LastNegativeAge}, and the likelihood needs the " +
            "negative exams. Add one of them, with an empty cell for a woman who had none.");

    // Only the list is used, so a last exam that it lacks would be lost without a word.
    private static void RequireExamsAgree(Table table, Women inOrderOfRows)
    {
        const double Rounding = 0.01;
        if (!table.Has(Cohort.NegativeExamAges) || !table.Has(Cohort.LastNegativeAge))
        {
            return;
        }

        foreach (var (row, last) in table.NumbersOrMissing(Cohort.LastNegativeAge).Index())
        {
            var exams = inOrderOfRows.ExamsOf(row);
            if (!double.IsNaN(last) && (exams.IsEmpty || Math.Abs(exams[^1] - last) > Rounding))
            {
                throw table.Fault(
                    row, Cohort.LastNegativeAge, $"{last} is not the last of {Cohort.NegativeExamAges}. Correct one, or remove a column.");
            }
        }
    }

    private static Women InOrderOfRows(Study study, NumberListColumn exams)
    {
        var cohort = study.Cohort!;
        var termCount = study.Grouping.Terms.Length;
        var terms = new double[exams.Length * termCount];
        double[] examAges = [.. exams.Values];
        foreach (var group in study.Groups)
        {
            foreach (var row in group.Rows)
            {
                group.TermValues.CopyTo(terms, row * termCount);
                examAges.AsSpan(exams.Starts[row]..exams.Starts[row + 1]).Sort();
            }
        }

        double[] weights = [.. Enumerable.Repeat(1.0, exams.Length)];
        return new Women(cohort.EntryAges, cohort.ExitAges, cohort.Outcomes, weights, exams.Starts, examAges, terms);
    }

    private static int Compare(Women women, int first, int second)
    {
        var order = (int)women.Outcomes[first] - (int)women.Outcomes[second];
        order = order != 0 ? order : women.ExitAges[first].CompareTo(women.ExitAges[second]);
        order = order != 0 ? order : women.EntryAges[first].CompareTo(women.EntryAges[second]);
        return order != 0 ? order : women.ExamsOf(first).SequenceCompareTo(women.ExamsOf(second));
    }
}
