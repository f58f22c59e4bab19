using NatHist.Core.Compute;
using NatHist.Core.Resampling;
using NatHist.Core.Results;
using NatHist.Core.Tables;

namespace NatHist.Methods.Diagnostic.Tabular;

/// <summary>Rows as cells of a small table.</summary>
/// <param name="Counts">The subjects that each row stands for; null for one.</param>
[GenerateSerializer, Immutable]
internal sealed record CellRows(byte[] Cells, double[]? Counts) : IShardable<CellRows>
{
    public int RowCount => Cells.Length;

    public int ShardSize => 1 << 22;

    public CellRows Slice(IndexRange rows) => new(Cells[rows.Start..rows.End], Counts?[rows.Start..rows.End]);
}

[GenerateSerializer, Immutable]
internal sealed record CountCells(int CellCount) : IShardWork<CellRows, double[]>
{
    public double[] Map(CellRows shard, CancellationToken cancellation)
    {
        var totals = new double[CellCount];
        for (var row = 0; row < shard.RowCount; row++)
        {
            totals[shard.Cells[row]] += shard.Counts?[row] ?? 1;
        }

        return totals;
    }

    public double[] Merge(double[] earlier, double[] later) => [.. earlier.Zip(later, (first, second) => first + second)];
}

/// <summary>A statistic of a small table, which is cheap enough always to give its errors.</summary>
internal interface ITableStatistic : IBootstrapStatistic
{
    double IBootstrapStatistic.Cost => 1e4;

    TermEstimate[] Terms(double[] counts);

    TermValues? IBootstrapStatistic.Evaluate(double[] counts, bool withErrors, CancellationToken cancellation) =>
        TermEstimate.ValuesOf(Terms(counts));
}

/// <summary>
/// Binary columns, read to be cross-tabulated. A cell's number has the first column as its highest digit, with 0 for positive,
/// 1 for negative and, in a column that may be empty, 2 for empty. Two columns thus give ++, +−, −+, −−.
/// </summary>
internal sealed class CrossTable
{
    private readonly CellRows _rows;
    private readonly int _cellCount = 1;

    /// <param name="optional">A last column, whose empty cells are kept.</param>
    public CrossTable(Table data, TabularOptions options, IReadOnlyList<string> names, string? optional = null)
    {
        string[] all = [.. names, .. new[] { optional }.OfType<string>()];
        Roles.RequireDistinct(data, all.Concat(new[] { options.Count }.OfType<string>()));
        var complete = CountedRows.Read(data, options.Count, names);
        Rows = complete.Rows;
        Columns = new BinaryCoding(options.Positive).ReadAll(Rows, all);
        _rows = new CellRows(new byte[Rows.RowCount], complete.Counts);
        foreach (var (index, column) in Columns.Index())
        {
            var digits = index < names.Count ? 2 : 3;
            _cellCount *= digits;
            for (var row = 0; row < _rows.RowCount; row++)
            {
                _rows.Cells[row] = (byte)((digits * _rows.Cells[row]) + (column.Values[row] switch { 1 => 0, 0 => 1, _ => 2 }));
            }
        }

        Subjects = complete.Total;
        Warnings = complete.Warnings;
        Plan = options.PlanBootstrap();
        complete.RequireDrawable(Plan);
    }

    public Table Rows { get; }

    public BinaryColumn[] Columns { get; }

    public double Subjects { get; }

    public string[] Warnings { get; }

    public BootstrapPlan? Plan { get; }

    public ResultTable FitTable => ResultTable.From("fit", "The subjects used.", new FitRow(Subjects)) with { IsDetail = true };

    public static Figure FigureOf(string title, string howToRead, IEnumerable<TermEstimate> shares) =>
        new(title, howToRead, [new IntervalPanel("Estimates and limits", "share", [.. shares.Select(MarkOf)])]);

    public async Task<double[]> Count(ICompute compute)
    {
        compute.BeginStage("Counting");
        return await (await compute.Shard(_rows)).Reduce(new CountCells(_cellCount));
    }

    private static IntervalMark MarkOf(TermEstimate share) => share.ToMark() with { Label = share.Term };

    private sealed record FitRow(double N);
}
