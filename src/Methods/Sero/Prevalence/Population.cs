using NatHist.Core.Tables;
using NatHist.Methods.Sero.Data;

namespace NatHist.Methods.Sero.Prevalence;

/// <summary>A share of positives, with the number of sera that a simple random sample of the same variance would have.</summary>
internal sealed record SampledShare(double Positive, double Tested, double Variance)
{
    public double Share => Positive / Tested;

    public static SampledShare Crude(SurveyCell[] cells)
    {
        var (positive, tested) = (cells.Sum(cell => cell.Positive), cells.Sum(cell => cell.Tested));
        return new SampledShare(positive, tested, positive / tested * (1 - (positive / tested)) / tested);
    }
}

/// <summary>The number of people in each cell, from whom its sera were drawn.</summary>
internal sealed record Population(double[] Sizes, string[] Warnings)
{
    /// <summary>Rows of counts each bring their own people. The subjects of one age repeat its size, which counts once.</summary>
    /// <param name="written">The ages before any pooling.</param>
    public static Population Read(SurveyInput sera, AgeColumn written, string column)
    {
        var (rows, _, testedInRow, _) = sera.Counts;
        var given = rows.Numbers(column);
        var firstRows = new int[written.Bands.Length];
        Array.Fill(firstRows, -1);
        var sizes = new double[sera.Ages.Bands.Length];
        var sampled = new double[written.Bands.Length];
        for (var row = 0; row < given.Length; row++)
        {
            var band = written.Codes[row];
            var first = firstRows[band] = firstRows[band] < 0 ? row : firstRows[band];
            if (testedInRow is null && given[row] != given[first])
            {
                throw rows.Fault(
                    row, column, $"{given[row]} differs from {given[first]} in row {rows.SourceRows[first]}. Give each age one size.");
            }

            var tested = testedInRow?[row] ?? ++sampled[band];
            if (tested > given[row])
            {
                throw rows.Fault(row, column, $"{given[row]} is fewer people than were tested. Give the size of the population.");
            }

            sizes[sera.Ages.Codes[row]] += testedInRow is not null || row == first ? given[row] : 0;
        }

        var pooled = firstRows.GroupBy(row => sera.Ages.Codes[row], row => given[row]).Where(same => same.Count() > 1).ToList();
        var looksRepeated = pooled.Count > 0 && pooled.All(same => same.Distinct().Count() == 1);
        string[] warnings = looksRepeated
            ? [$"{column} is the same for the ages within each band of --breaks. It was taken as the size of each age, and added up."]
            : [];
        return new Population(sizes, warnings);
    }

    /// <summary>Σ W·p, with variance Σ W²(1 − n/N)p(1 − p)/n, over the cells in which somebody was tested.</summary>
    public SampledShare Standardise(SurveyCell[] cells)
    {
        double people = 0, positive = 0, variance = 0;
        foreach (var (cell, size) in cells.Zip(Sizes).Where(stratum => stratum.First.Tested > 0))
        {
            people += size;
            positive += size * cell.Apparent;
            variance += size * (size - cell.Tested) * cell.Apparent * (1 - cell.Apparent) / cell.Tested;
        }

        var share = positive / people;
        variance /= people * people;
        var effectiveSize = variance > 0 ? share * (1 - share) / variance : cells.Sum(cell => cell.Tested);
        return new SampledShare(share * effectiveSize, effectiveSize, variance);
    }
}
