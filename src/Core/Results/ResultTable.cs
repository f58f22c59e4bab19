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
        TRow[] records = [.. rows];
        string[] columns = [.. properties.SelectMany(property => ColumnsOf(property, records.FirstOrDefault()))];
        return new ResultTable(name, caption, columns, Array.ConvertAll(records, record => CellsOf(record, properties, columns.Length)));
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

    private static IEnumerable<string> ColumnsOf(PropertyInfo property, object? firstRecord)
    {
        if (property.PropertyType != typeof(NamedCell[]))
        {
            return [JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name)];
        }

        return firstRecord is not null && property.GetValue(firstRecord) is NamedCell[] cells ? cells.Select(cell => cell.Name) : [];
    }

    private static Cell[] CellsOf(object record, PropertyInfo[] properties, int columns)
    {
        var cells = new Cell[columns];
        var column = 0;
        foreach (var property in properties)
        {
            var value = property.GetValue(record);
            if (value is not NamedCell[] named)
            {
                cells[column++] = Cell.Of(value);
                continue;
            }

            foreach (var cell in named)
            {
                cells[column++] = cell.Value;
            }
        }

        return cells;
    }
}
