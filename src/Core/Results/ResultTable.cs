using System.Reflection;
using System.Text.Json;

namespace NatHist.Core.Results;

/// <summary>A tidy table of a result: one row for each thing, and snake_case columns.</summary>
/// <param name="Caption">One sentence on what the table holds.</param>
internal sealed record ResultTable(string Name, string Caption, string[] Columns, Cell[][] Rows)
{
    /// <summary>The table goes to the files and the report, but would only crowd the terminal.</summary>
    public bool IsDetail { get; init; }

    /// <summary>
    /// Makes a table from records: each property is a column. A property that holds an array of <see cref="NamedCell"/>
    /// gives one column for each of them.
    /// </summary>
    public static ResultTable From<TRow>(string name, string caption, params IEnumerable<TRow> rows)
        where TRow : class
    {
        PropertyInfo[] properties = [.. typeof(TRow).GetProperties().OrderBy(property => property.MetadataToken)];
        NamedCell[][] cells = [.. rows.Select(row => properties.SelectMany(property => CellsOf(property, row)).ToArray())];
        var columns = cells.Length > 0
            ? cells[0].Select(cell => cell.Name)
            : properties.Where(property => property.PropertyType != typeof(NamedCell[])).Select(ColumnName);
        return new ResultTable(name, caption, [.. columns], [.. cells.Select(row => Array.ConvertAll(row, cell => cell.Value))]);
    }

    /// <summary>The rows of several tables in one. A column that some table lacks is empty in its rows.</summary>
    public static ResultTable Stack(IReadOnlyList<ResultTable> tables)
    {
        string[] columns = [.. tables.SelectMany(table => table.Columns).Distinct()];
        var rows = from table in tables
                   let positions = Array.ConvertAll(columns, column => Array.IndexOf(table.Columns, column))
                   from row in table.Rows
                   select Array.ConvertAll(positions, position => position < 0 ? default : row[position]);
        return tables[0] with { Columns = columns, Rows = [.. rows] };
    }

    /// <summary>The table with a first column that holds this text in every row.</summary>
    public ResultTable Labelled(string column, string label) =>
        this with { Columns = [column, .. Columns], Rows = [.. Rows.Select(row => (Cell[])[label, .. row])] };

    /// <summary>The table with a last column of these cells, one for each row.</summary>
    public ResultTable WithColumn(string column, IEnumerable<Cell> cells) =>
        this with { Columns = [.. Columns, column], Rows = [.. Rows.Zip(cells, (row, cell) => (Cell[])[.. row, cell])] };

    private static NamedCell[] CellsOf(PropertyInfo property, object row)
    {
        var value = property.GetValue(row);
        return value as NamedCell[] ?? [new NamedCell(ColumnName(property), Cell.Of(value))];
    }

    private static string ColumnName(PropertyInfo property) => JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name);
}
