using System.Text.Json;
using System.Text.Json.Serialization;
using NatHist.Core.Text;

namespace NatHist.Core.Results;

/// <summary>One value of a result table: a finite number, text, true or false, or nothing.</summary>
[JsonConverter(typeof(CellConverter))]
internal readonly record struct Cell
{
    // A table may hold millions of numbers, so they are kept unboxed, and this marks them.
    private static readonly object IsNumber = new();

    private readonly object? _content;
    private readonly double _number;

    private Cell(object? content, double number = 0)
    {
        _content = content;
        _number = number;
    }

    /// <summary>A double, a string, a bool or null.</summary>
    public object? Value => _content == IsNumber ? _number : _content;

    public static implicit operator Cell(double number) => double.IsFinite(number) ? new(IsNumber, number) : default;

    public static implicit operator Cell(string? text) => new(text);

    public static implicit operator Cell(bool answer) => new(answer);

    public static Cell Of(object? value) => value switch
    {
        null => default(Cell),
        Cell cell => cell,
        double number => number,
        int number => number,
        long number => number,
        bool answer => answer,
        string text => text,
        _ => throw new ArgumentException($"A cell cannot hold a {value.GetType().Name}.", nameof(value)),
    };

    public override string ToString() => Value switch
    {
        double number => NumberText.Exact(number),
        bool answer => answer ? "true" : "false",
        _ => $"{Value}",
    };
}

internal sealed record NamedCell(string Name, Cell Value);

internal sealed class CellConverter : JsonConverter<Cell>
{
    public static void Write(Utf8JsonWriter writer, Cell cell)
    {
        switch (cell.Value)
        {
            case double number:
                writer.WriteNumberValue(number);
                break;
            case bool answer:
                writer.WriteBooleanValue(answer);
                break;
            default:
                writer.WriteStringValue(cell.Value as string);
                break;
        }
    }

    public override void Write(Utf8JsonWriter writer, Cell value, JsonSerializerOptions options) => Write(writer, value);

    public override Cell Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => reader.TokenType switch
    {
        JsonTokenType.Number => (Cell)reader.GetDouble(),
        JsonTokenType.True or JsonTokenType.False => (Cell)reader.GetBoolean(),
        _ => (Cell)reader.GetString(),
    };
}
