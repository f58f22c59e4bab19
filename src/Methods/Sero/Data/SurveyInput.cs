using NatHist.Core.Compute;
using NatHist.Core.Tables;

namespace NatHist.Methods.Sero.Data;

/// <summary>Rows that have been checked and assigned to cells, but not yet added up.</summary>
internal sealed class SurveyInput
{
    private readonly SurveyCell[] _cells;
    private readonly int[] _cellOfRow;
    private readonly bool _isNotified;

    public SurveyInput(SerumCounts counts, AgeColumn ages, string[] covariates, bool isNotified = false)
    {
        Counts = counts;
        Ages = ages;
        _isNotified = isNotified;
        if (covariates.Length == 0)
        {
            Groups = new CovariateGroups([], [new CovariateGroup([], [], [])]);
            _cells = Array.ConvertAll(ages.Bands, band => new SurveyCell(band, 0, 0, 0));
            _cellOfRow = ages.Codes;
            return;
        }

        Groups = CovariateGroups.Read(counts.Rows, covariates);
        _cellOfRow = new int[ages.Codes.Length];
        _cells = SplitByCovariates();
    }

    public SerumCounts Counts { get; }

    public AgeColumn Ages { get; }

    public CovariateGroups Groups { get; }

    public async Task<Survey> Tabulate(ICompute compute)
    {
        compute.BeginStage("Counting by age");
        var shards = await compute.Shard(new SerumRows(_cellOfRow, Counts.Positive, Counts.Tested));
        var sums = await shards.Reduce(new Tabulate(_cells.Length));
        return new Survey(
            [.. _cells.Select((cell, index) => cell with { Positive = sums.Positive[index], Tested = sums.Tested[index] })],
            Groups.Terms,
            Array.ConvertAll(Groups.Groups, group => group.TermValues),
            _isNotified);
    }

    // Cells are found group by group, and then numbered by age and, within an age, by group.
    private SurveyCell[] SplitByCovariates()
    {
        var found = new List<SurveyCell>();
        var latestOfBand = new int[Ages.Bands.Length];
        Array.Fill(latestOfBand, -1);
        for (var group = 0; group < Groups.Groups.Length; group++)
        {
            var firstOfGroup = found.Count;
            foreach (var row in Groups.Groups[group].Rows)
            {
                var band = Ages.Codes[row];
                if (latestOfBand[band] < firstOfGroup)
                {
                    latestOfBand[band] = found.Count;
                    found.Add(new SurveyCell(Ages.Bands[band], group, 0, 0));
                }

                _cellOfRow[row] = latestOfBand[band];
            }
        }

        int[] order = [.. Enumerable.Range(0, found.Count).OrderBy(cell => found[cell].Band)];
        var rank = new int[order.Length];
        for (var position = 0; position < order.Length; position++)
        {
            rank[order[position]] = position;
        }

        for (var row = 0; row < _cellOfRow.Length; row++)
        {
            _cellOfRow[row] = rank[_cellOfRow[row]];
        }

        return Array.ConvertAll(order, cell => found[cell]);
    }
}
