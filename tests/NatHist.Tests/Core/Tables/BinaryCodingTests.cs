using NatHist.Core;
using NatHist.Core.Tables;

namespace NatHist.Tests.Core.Tables;

public sealed class BinaryCodingTests
{
    [Theory]
    [InlineData("YES no Pos NEG positive Negative true FALSE 1 0 _", "", "1010101010_")]
    [InlineData("Poor Good _ Good", "poor", "10_0")]
    [InlineData("1 2 2", "2.0", "011")]
    [InlineData("1 0 0", "0", "011")]
    [InlineData("mild none severe", "mild,severe", "101")]
    [InlineData("<50 >=50", ">=50", "01")]
    [InlineData("a b", "X=b", "01")]
    public void Read_GivesOneForThePositiveCodes(string cells, string positive, string expected) =>
        Assert.Equal(expected, Digits(Coding(positive).Read(TableOf(cells), "x")));

    [Theory]
    [InlineData("Good Poor", "", "--positive", "Good, Poor")]
    [InlineData("0 1 2", "", "row 4", "'2'")]
    [InlineData("Good Poor", "Pour", "Did you mean 'Poor'")]
    [InlineData("odd Good Poor Good", "Poor", "row 2", "'odd' is a third code")]
    [InlineData("1 2", "3", "has no '3'")]
    public void Read_GuessesNothing(string cells, string positive, params string[] words)
    {
        var error = Assert.Throws<InputException>(() => Coding(positive).Read(TableOf(cells), "x"));

        Assert.All(words, word => Assert.Contains(word, error.Message, StringComparison.Ordinal));
    }

    [Fact]
    public void Read_WithANegativeCode_DropsThirdCodesAndCountsThem()
    {
        var column = new BinaryCoding("R") { Negative = "N" }.Read(TableOf("R equivocal N equivocal"), "x");

        Assert.Equal("1_0_", Digits(column));
        Assert.Contains("'equivocal', neither positive nor negative, in 2", Assert.Single(column.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Read_WhereOthersAreNegative_TakesAnyNumberOfThem() =>
        Assert.Equal("0010", Digits(new BinaryCoding("2") { OthersAreNegative = true }.Read(TableOf("0 1 2 3"), "x")));

    [Fact]
    public void ReadAll_AppliesAPlainCodeOnlyToTheColumnsThatHoldIt()
    {
        var table = Table.Of("t", ColumnOf("test", "1 0 1"), ColumnOf("state", "1 1 2"), ColumnOf("ones", "1 1 1"));

        Assert.Equal(["101", "001"], Coding("2").ReadAll(table, "test", "state").Select(Digits));
        Assert.Throws<InputException>(() => Coding("2").ReadAll(table, "ones", "state"));
        Assert.Throws<InputException>(() => Coding("9").ReadAll(table, "test", "ones"));
    }

    [Fact]
    public void CompleteRows_DropsRowsWithAnyGap()
    {
        var complete = CompleteRows.Of(Table.Of("t", ColumnOf("a", "1 _ 3 4"), ColumnOf("b", "x y _ z")), "a", "b");

        Assert.Equal([2, 5], complete.Rows.SourceRows);
        Assert.Equal(["2 of 4 rows were dropped for a missing a or b."], complete.Warnings);
    }

    private static BinaryCoding Coding(string positive) => new(positive.Split(',', StringSplitOptions.RemoveEmptyEntries));

    private static Table TableOf(string cells) => Table.Of("t", ColumnOf("x", cells));

    private static Column ColumnOf(string name, string cells)
    {
        var text = TextColumn.Of(name, cells.Split(' ').Select(cell => cell.Trim('_')));
        return cells.All(letter => char.IsDigit(letter) || letter is ' ' or '_')
            ? new NumberColumn(name, Table.Of("t", text).NumbersOrMissing(name))
            : text;
    }

    private static string Digits(BinaryColumn column) =>
        string.Concat(column.Values.Select(value => double.IsNaN(value) ? "_" : $"{value}"));
}
