using NatHist.Core.Text;

namespace NatHist.Client.Reading.Cells;

/// <summary>Keeps spellings that look alike from silently making two groups of one.</summary>
internal static class Labels
{
    // A column with more spellings than this holds ids or remarks, and not groups.
    private const int MostCompared = 1_000;

    public static string[] Tidy(DistinctCells cells, CellLog log)
    {
        var labels = cells.Texts;
        if (labels.Length > MostCompared)
        {
            return labels;
        }

        if (labels.All(label => label.Length == 0 || YesNo.Parse(label) is not null))
        {
            return Array.ConvertAll(labels, label => labels.First(first => YesNo.Parse(first) == YesNo.Parse(label)));
        }

        var alike = labels.Distinct().GroupBy(label => Names.Narrow(label).TrimEnd('.'), StringComparer.OrdinalIgnoreCase);
        if (alike.FirstOrDefault(spellings => spellings.Count() > 1)?.ToList() is [var one, var other, ..])
        {
            WarnOfTwoGroups(cells.Column, one, other, log);
        }

        return labels;
    }

    public static void WarnOfTwoGroups(string column, string one, string other, CellLog log) => log.Warn(
        column,
        $"it has both '{Names.Shorten(one)}' and '{Names.Shorten(other)}', which as groups are two. If they are one, spell them alike.");
}
