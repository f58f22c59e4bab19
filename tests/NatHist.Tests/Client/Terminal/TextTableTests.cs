using CsCheck;
using NatHist.Client.Terminal;
using NatHist.Core.Results;
using NatHist.Tests.Support;

namespace NatHist.Tests.Client.Terminal;

public sealed class TextTableTests
{
    [Fact]
    public void Print_TableThatFitsOnlyWithNarrowGaps_StaysInOneBlock()
    {
        var cells = Enumerable.Repeat((Cell)123456789.0, 10);

        var lines = Lines(new ResultTable("table", "", [.. cells.Select((_, column) => $"c{column}")], [[.. cells]]));

        Assert.Equal([99, 99, 99], lines.Select(line => line.Length));
    }

    [Fact]
    public void Print_LogLikelihood_KeepsTwoDecimals() =>
        Assert.EndsWith("-5885.68", Lines(new ResultTable("fit", "", ["log_likelihood"], [[-5885.6789]]))[^1]);

    [Fact]
    public void Print_AnyTable_FitsTheWidthAndLosesNoText()
    {
        var column = Gen.Select(Gen.Int[1, 120], Gen.Int[1, 130], (heading, text) => new { Heading = heading, Text = text });
        column.Array[1, 12].Holds(columns =>
        {
            Cell[] Row(char letter) => [.. columns.Select(sizes => (Cell)new string(letter, sizes.Text))];

            string[] headings = [.. columns.Select(sizes => new string('h', sizes.Heading))];

            var lines = Lines(new ResultTable("table", "", headings, [Row('a'), Row('b')]));

            Assert.All(lines, line => Assert.InRange(line.Length, 0, TerminalText.Width));
            Assert.True(string.Concat(lines).Count('b') >= columns.Sum(sizes => sizes.Text));
        });
    }

    [Fact]
    public void Print_ColumnWithNoValue_IsLeftOut() =>
        Assert.Equal(["term", "----", "auc"], Lines(new ResultTable("estimates", "", ["term", "lower"], [["auc", double.NaN]])));

    private static string[] Lines(ResultTable table)
    {
        using var text = new StringWriter();
        TextTable.Print(table, text);
        return text.ToString().TrimEnd().Split(Environment.NewLine);
    }
}
