using NatHist.Client.Reading.Rows;
using NatHist.Core.Tables;
using NatHist.Core.Text;

namespace NatHist.Client.Reading.Cells;

/// <summary>Keeps any column as its distinct cells, so that each spelling is read once and with all the others in view.</summary>
internal sealed class TextCollector(string name, int position, MissingCodes missing, int rows) : ColumnCollector(name, position)
{
    // Comparing with a few levels is quicker than hashing, and most text columns have only a few.
    private const int FewLevels = 6;

    private readonly GrowingArray<int> _codes = new(rows);
    private readonly List<string> _levels = [];
    private readonly Dictionary<string, int> _codeOfNumber = [];
    private Dictionary<string, int>? _codeOfText;
    private bool _isRising = true;

    public CellRole Role { get; init; }

    private DistinctCells Cells => field ??= Finish();

    public override void Add(ReadOnlySpan<char> cell, CellKind kind) => _codes.Add(CodeOf(cell, kind == CellKind.Number));

    public override IEnumerable<MarkWitness> MarkWitnesses() => Cells.Numbers?.Witnesses() ?? [];

    public override DateOrder? DateOrderShown() => Cells.Dates?.Shown;

    public override Column Build(Notation notation, CellLog log)
    {
        Cells.RefuseFormulaErrors(log);
        if (Cells.Numbers is { } numbers)
        {
            return numbers.Build(notation, missing, log, Role);
        }

        return Cells.AsText(Cells.Dates?.InIso(notation, log) ?? Labels.Tidy(Cells, log));
    }

    private static bool Follows(ReadOnlySpan<char> cell, string previous) =>
        cell.Length == previous.Length ? cell.SequenceCompareTo(previous) > 0 : cell.Length > previous.Length;

    private int CodeOf(ReadOnlySpan<char> cell, bool isNumber)
    {
        if (_codeOfText is null && !isNumber)
        {
            // Sorted ids are each new, which spares them an index that would be as large as the column.
            if (_levels.Count == 0 || (_isRising && Follows(cell, _levels[^1])))
            {
                return AddLevel(cell);
            }

            _isRising = false;
            if (_levels.Count <= FewLevels)
            {
                return PositionAmongFew(cell);
            }
        }

        _codeOfText ??= _levels.Index().ToDictionary(level => level.Item, level => level.Index);
        var codes = isNumber ? _codeOfNumber : _codeOfText;
        if (!codes.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(cell, out var code))
        {
            code = AddLevel(cell);
            codes.Add(_levels[code], code);
        }

        return code;
    }

    private int PositionAmongFew(ReadOnlySpan<char> cell)
    {
        for (var code = 0; code < _levels.Count; code++)
        {
            if (cell.SequenceEqual(_levels[code]))
            {
                return code;
            }
        }

        return AddLevel(cell);
    }

    private int AddLevel(ReadOnlySpan<char> cell)
    {
        _levels.Add(cell.ToString());
        return _levels.Count - 1;
    }

    private DistinctCells Finish()
    {
        string[] texts = [.. _levels.Select(level => missing.Holds(level) ? "" : level)];

        // With an id in each row, these hold as much memory as the column does.
        _codeOfText = null;
        _levels.Clear();
        _levels.TrimExcess();
        return new DistinctCells(Name, texts, _codes.ToArray(), _codeOfNumber.Values.ToHashSet());
    }
}
