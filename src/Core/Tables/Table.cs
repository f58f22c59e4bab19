using NatHist.Core.Text;

namespace NatHist.Core.Tables;

/// <summary>Data by columns, which remembers where each row came from so that a message can point at it.</summary>
/// <param name="source">The file's name, as messages give it.</param>
/// <param name="header">Every column name in the file. Only the columns in use are loaded.</param>
/// <param name="sourceRows">Each row's number in the file, as a spreadsheet shows it: the header is row 1.</param>
internal sealed class Table(string source, IReadOnlyList<string> header, IReadOnlyList<Column> columns, int[] sourceRows)
{
    public string Source { get; } = source;

    public IReadOnlyList<string> Header { get; } = header;

    public IReadOnlyList<Column> Columns { get; } = columns;

    public int[] SourceRows { get; } = sourceRows;

    public int RowCount => SourceRows.Length;

    public Column this[string name] =>
        Find(name) ?? throw new InputException($"{Source} has no column '{name}'. {Names.Suggest(name, Header)}") { MissingColumn = name };

    /// <summary>A table that was computed, not read.</summary>
    public static Table Of(string source, params IReadOnlyList<Column> columns) =>
        new(source, [.. columns.Select(column => column.Name)], columns, [.. Enumerable.Range(2, columns[0].Length)]);

    public bool Has(string name) => Find(name) is not null;

    public Table Take(int[] rows) =>
        new(Source, Header, [.. Columns.Select(column => column.Take(rows))], Array.ConvertAll(rows, row => SourceRows[row]));

    /// <summary>The error for one cell. <paramref name="problem"/> names the value and the remedy.</summary>
    public InputException Fault(int row, string column, string problem) =>
        new($"{Source}, row {SourceRows[row]}, column {Find(column)?.Name ?? column}: {problem}");

    private Column? Find(string name)
    {
        var matches = Columns.Where(column => Names.Same(column.Name, name)).ToList();
        return matches.Count <= 1
            ? matches.FirstOrDefault()
            : throw new InputException($"{Source} has {matches.Count} columns named '{name}'. Rename or remove all but one.");
    }
}
