using System.Globalization;
using CsCheck;
using NatHist.Client.Reading;
using NatHist.Client.Reading.Cells;
using NatHist.Core.Text;
using NatHist.Tests.Support;
using static NatHist.Tests.Client.Reading.TestFiles;

namespace NatHist.Tests.Client.Reading;

public sealed class ReadBackTests
{
    private static readonly Gen<object?> Labels = Gen.OneOf<object?>(
        "none", "Cantù", "San Donà di Piave", "a,b", "c;d", "e|f", "tab\there", "5'4\"", "two\nlines", "0-4", "<b>", "ALL");

    private static readonly Gen<Gen<object?>> Kinds = Gen.OneOf<Gen<object?>>(
        Gen.Int[-50_000, 5_000_000].Select(number => (object?)(decimal)number),
        Gen.Int[-9_000_000, 9_000_000].Select(Gen.OneOf(100m, 1_000m, 10_000m), (digits, scale) => (object?)(digits / scale)),
        Gen.Int[0, 40_000].Select(days => (object?)new DateTime(1920, 1, 1).AddDays(days)),
        Gen.Bool.Select(answer => (object?)answer),
        Labels);

    [Theory]
    [InlineData(1, 12, 600)]
    [InlineData(1_001, 1_100, 40)]
    public void Read_AnyTableInAnyForm_GivesItsValues(int fewestRows, int mostRows, int cases)
    {
        var tables = from rowCount in Gen.Int[fewestRows, mostRows]
                     from kinds in Kinds.Array[1, 4]
                     from rows in RowOf(kinds).Array[rowCount]
                     select rows;

        Gen.Select(tables, SavedForm.Any, Gen.Bool, (rows, form, namesColumns) => new Case(rows, form, namesColumns)).Holds(Check, cases);
    }

    [Fact]
    public void PlainNumber_AnyDigits_AgreesWithTheRuntimeToTheBit() =>
        Gen.Select(Gen.Long[-99_999_999_999_999_999, 99_999_999_999_999_999], Gen.Int[0, 16], Gen.Int[1, 18]).Holds(
            drawn =>
            {
                var (digits, dropped, decimals) = drawn;
                var number = (digits / (long)Math.Pow(10, dropped)) / (decimal)Math.Pow(10, decimals);
                var text = number.ToString($"F{decimals}", CultureInfo.InvariantCulture);

                Assert.True(PlainNumber.TryParse(text.Replace('.', ','), DecimalMark.Comma, out var value));
                Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), value);
            },
            cases: 20_000);

    private static Gen<object?[]> RowOf(Gen<object?>[] kinds) => kinds.Aggregate(
        Gen.Const<object?[]>([]),
        (row, kind) => Gen.Select(row, kind, Gen.Int[0, 5], (cells, cell, draw) => (object?[])[.. cells, draw == 0 ? null : cell]));

    private static void Check(Case example)
    {
        // Two columns settle the decimal mark and the order of day and month for the whole file.
        object?[][] rows = [.. example.Rows.Select((row, index) => (object?[])[$"W{index}", .. row, 70.5m, new DateTime(2010, 4, 25)])];
        string[] names = [.. rows[0].Select((_, column) => $"column_{(char)('a' + column)}")];
        var inUse = example.NamesColumns ? names[..^2] : names;
        var options = new ReadingOptions { Columns = example.NamesColumns ? inUse : null, Missing = ["-99999"] };

        var table = Load(example.Form.Save(names, rows), options).Table;

        Assert.Equal(inUse.Length, table.Columns.Count);
        foreach (var (column, name) in inUse.Index())
        {
            Assert.Equal(rows.Select(row => Plain(row[column])), table[name].Cells());
        }
    }

    private static string Plain(object? cell) => cell switch
    {
        decimal number => NumberText.Exact((double)number),
        DateTime day => WrittenDate.Iso(DateOnly.FromDateTime(day)),
        bool answer => answer ? "true" : "false",
        _ => $"{cell}",
    };

    private sealed record Case(object?[][] Rows, SavedForm Form, bool NamesColumns);
}
