using NatHist.Client.Reading.Cells;
using NatHist.Client.Reading.Files;
using NatHist.Client.Reading.Layout;
using NatHist.Client.Reading.Rows;
using NatHist.Core;
using NatHist.Core.Options;
using NatHist.Core.Tables;
using NatHist.Core.Text;

namespace NatHist.Client.Reading;

/// <summary>Makes a table of the columns in use, from the rows of a text file or a sheet.</summary>
internal sealed class TableBuilder
{
    // Lists in the first rows may be shorter than those to come.
    private const double ListRoom = 1.25;

    private readonly TableOrigin _origin;
    private readonly ReadingOptions _options;
    private readonly ReadingLog _log;
    private readonly Header _header;
    private readonly int[] _inUse;
    private readonly int _expectedRows;

    public TableBuilder(TableOrigin origin, ReadingOptions options, ReadingLog log)
    {
        if (origin.Sample.Rows.Count == 0)
        {
            throw origin.Sample.Fault ?? new InputException($"{log.Source} is empty. It needs a header and at least one row.");
        }

        _origin = origin;
        _options = options;
        _log = log;
        _header = new Header(origin.Sample, origin.Separator, options.Columns);
        _header.Check(options.Columns, log);
        var wanted = options.Columns?.Select(Names.Normalise).ToHashSet();
        _inUse = [.. _header.Named.Where(column => wanted?.Contains(Names.Normalise(_header.ColumnNames[column])) ?? true)];
        _expectedRows = origin.Sample.IsWhole ? _header.Below.Length : Math.Max(0, origin.Lines - _header.Row.Number);
    }

    public Table Build()
    {
        var collectors = Array.ConvertAll(_inUse, CollectorFor);
        var log = new CellLog(_log, Collect(collectors, _log));
        if (log.SourceRows.Length == 0)
        {
            throw new InputException($"{_log.Source} has no rows below its header. Check that it is the right file.");
        }

        CollectAgainAsText(collectors, index => collectors[index] is NumberCollector { HasGivenUp: true });
        var notation = new Notation(_options, _origin.Separator, collectors, new Lazy<ColumnCollector[]>(SampleUnused), log);
        var built = Array.ConvertAll(collectors, collector => collector.Build(notation, log));
        CollectAgainAsText(collectors, index => built[index] is null);
        Column[] columns = [.. built.Select((column, index) => column ?? collectors[index].Build(notation, log)!)];
        return new Table(_log.Source, [.. _header.Named.Select(column => _header.ColumnNames[column])], columns, log.SourceRows);
    }

    // Returns each row's number in the file.
    private int[] Collect(ColumnCollector[] collectors, ReadingLog log)
    {
        var sourceRows = new GrowingArray<int>(_expectedRows);

        void Take(Row row)
        {
            sourceRows.Add(row.Number);
            foreach (var collector in collectors)
            {
                collector.Add(row[collector.Position], row.KindOf(collector.Position));
            }
        }

        _origin.WithRows(new DataRows(_header, _origin.Sample.IsWhole, _origin.Separator, log, Take).ReadAll);
        return sourceRows.Count <= InputLimits.Rows ? sourceRows.ToArray() : throw TextSurvey.TooManyRows(log.Source);
    }

    private void CollectAgainAsText(ColumnCollector[] collectors, Func<int, bool> isNeeded)
    {
        int[] again = [.. Enumerable.Range(0, collectors.Length).Where(isNeeded)];
        foreach (var index in again)
        {
            collectors[index] = TextCollectorFor(collectors[index].Position, _expectedRows);
        }

        if (again.Length > 0)
        {
            // The first pass has given the warnings about rows.
            Collect(Array.ConvertAll(again, index => collectors[index]), new ReadingLog(_log.Source));
        }
    }

    private ColumnCollector CollectorFor(int column) =>
        ShortCutFor(column) is { } shortCut ? shortCut : TextCollectorFor(column, _expectedRows);

    private TextCollector TextCollectorFor(int column, int rows) =>
        new(_header.ColumnNames[column], column, MissingCodesOf(column), rows) { Role = RoleOf(column) };

    private CellRole RoleOf(int column) => _options.RoleOf(_header.ColumnNames[column]);

    private MissingCodes MissingCodesOf(int column) => new(_options.Missing, _header.ColumnNames[column]);

    private NumberCollector? ShortCutFor(int column)
    {
        if (_origin.Sample.IsWhole || RoleOf(column) != CellRole.Values)
        {
            return null;
        }

        NumberCollector Make(DecimalMark mark, int rows, double? itemsPerRow) =>
            new(_header.ColumnNames[column], column, mark, MissingCodesOf(column), rows, itemsPerRow);

        var cells = _header.Below.Select(row => row.TextOf(column)).ToList();
        var holdsLists = cells.Any(WrittenNumber.IsOnlyList);
        double? itemsPerRow = holdsLists ? ListRoom * cells.Average(cell => cell.Count(' ') + Math.Sign(cell.Length)) : null;
        DecimalMark[] marks = _options.Decimal is { } given && !holdsLists ? [given] : [DecimalMark.Point, DecimalMark.Comma];
        foreach (var mark in marks)
        {
            if (!Fed(Make(mark, cells.Count, itemsPerRow)).HasGivenUp)
            {
                return Make(mark, _expectedRows, itemsPerRow);
            }
        }

        return null;
    }

    private ColumnCollector[] SampleUnused() =>
        [.. _header.Named.Except(_inUse).Select(column => Fed(TextCollectorFor(column, _header.Below.Length)))];

    private T Fed<T>(T collector)
        where T : ColumnCollector
    {
        Array.ForEach(_header.Below, row => collector.Add(row[collector.Position], row.KindOf(collector.Position)));
        return collector;
    }
}
