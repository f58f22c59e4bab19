using CsCheck;
using NatHist.Client.JobFiles;
using NatHist.Client.Reading;
using NatHist.Client.Reading.Cells;
using NatHist.Core.Options;
using NatHist.Core.Text;
using NatHist.Methods;
using NatHist.Methods.Abc;
using NatHist.Methods.History.Models;
using NatHist.Tests.Support;
using static NatHist.Tests.Client.Reading.TestFiles;

namespace NatHist.Tests.Client.Reading;

/// <summary>Texts are strung from pieces that mean something to a parser, since random letters fail its first test.</summary>
public sealed class FuzzTests
{
    private static readonly string[] NumberPieces =
    [
        "0", "1", "12", "234", "99999999999999999999", ".", ",", "-", "+", "\u2212", "e", "e400", "e-400", "%", " ", "\u00A0", "'",
        "Inf", "٣",
    ];

    private static readonly string[] TablePieces =
    [
        "\n", "\n", "\n", "\r", ",", ",", ";", "\t", "|", " ", "\"", "\"\"", "\\", "a", "b", "1", "2,5", "1.234", "5%", "Total",
        "all", "NA", "# ", "sep=", "Note: ", "03/04/2010", "25/04/2010", "\0", "\uFEFF", "é", "'", "1 2", "#REF!",
    ];

    [Fact]
    public void Read_AnyText_GivesATableOrAClearError() => Gen.Select(Strung(TablePieces, 40), Gen.Bool).Holds(
        drawn => AssertValueOrClearError(() => Load(drawn.Item1, new ReadingOptions { Columns = drawn.Item2 ? ["a", "b"] : null })),
        cases: 3_000);

    [Theory]
    [InlineData("text")]
    [InlineData("gzip")]
    [InlineData("xlsx")]
    public void Read_DamagedFile_GivesATableOrAClearError(string kind)
    {
        var text = Encoded("\uFEFFa,b\n1,x\n2,y\n", "utf-16le");
        var sound = kind switch
        {
            "gzip" => Gzipped(text),
            "xlsx" => Workbooks.Of(new TestSheet("Data", ["a", "b"], [1, "x"])),
            _ => text,
        };

        byte[] Damaged(int position, byte value, int replaced) => [.. sound[..position], value, .. sound[(position + replaced)..]];

        Gen.Select(Gen.Int[0, sound.Length - 1], Gen.Byte, Gen.Int[0, 1], Damaged)
            .Holds(damaged => AssertValueOrClearError(() => Load(damaged)), cases: 300);
    }

    [Fact]
    public void WrittenNumber_AnyText_GivesOnlyPlainNumbers() => Strung(NumberPieces, 6).Holds(
        text =>
        {
            var number = WrittenNumber.Parse(text);
            string?[] readings = [number.WithPoint, number.WithComma];
            Assert.All(readings.OfType<string>(), plain => Assert.True(NumberText.TryParseExtended(plain, out _)));

            // The short cut for long columns must never disagree with the full reading.
            foreach (var mark in Enum.GetValues<DecimalMark>().Where(mark => PlainNumber.TryParse(text, mark, out _)))
            {
                PlainNumber.TryParse(text, mark, out var quick);
                Assert.Equal(NumberText.Parse(number.With(mark)!), quick);
            }
        },
        cases: 20_000);

    [Fact]
    public void WrittenDate_AnyText_GivesNoDateOrOneOfTheYearWritten()
    {
        string[] pieces = ["2010", "2010", "9999", "0000", "0", "02", "13", "31", "/", "-", ".", " ", "Apr", "ju", "août", "T12:30", "٣"];

        Strung(pieces, 6).Holds(
            text =>
            {
                var date = WrittenDate.Parse(text);
                Assert.All(new[] { date.DayFirst, date.MonthFirst }.OfType<DateOnly>(), day => Assert.Contains($"{day.Year}", text));
                Assert.True(!date.IsDate || WrittenDate.LooksLikeOne(text));
            },
            cases: 30_000);
    }

    [Fact]
    public void Options_AnyText_GiveAValueThatReadsBackOrAClearError()
    {
        string[] pieces = [.. NumberPieces, ":", ":", "=", "/", "true", "normal", "constant", "uniform:0:1", "dmy", "cp", "utf-8"];
        var types = MethodCatalog.Analyses.All.SelectMany(analysis => analysis.Options.Options).Select(option => option.ValueType);

        foreach (var type in types.Concat([typeof(double[]), typeof(int[])]).Distinct())
        {
            Strung(pieces, 6).Holds(
                text => AssertValueOrClearError(() =>
                {
                    var written = OptionText.Format(OptionText.Parse(type, text));
                    Assert.Equal(written, OptionText.Format(OptionText.Parse(type, written)));
                    return written;
                }),
                cases: 800);
        }
    }

    [Fact]
    public void Prior_AnyText_GivesAPriorOrAClearError()
    {
        var families = Gen.OneOf("uniform", "loguniform", "normal", "lognormal", "gamma", "beta", "Beta ", "cauchy", "");

        Gen.Select(families, Strung(NumberPieces, 2).Array[0, 3], (family, numbers) => string.Join(':', [family, .. numbers]))
            .Holds(text => AssertValueOrClearError(() => Prior.Parse(text)), cases: 5_000);
    }

    [Fact]
    public void ModelName_AnyText_GivesAModelOrAClearError() =>
        Strung(["beta", "Normal", "+", "+", "piecewise", "log", "-", "_", " ", "exponential", "\0"], 5)
            .Holds(text => AssertValueOrClearError(() => ModelName.Parse(text)), cases: 3_000);

    [Fact]
    public void Toml_AnyText_GivesSettingsOrAClearError() =>
        Strung(["a", "b", " = ", " = ", "1", "\n", "\n", "[", "]", "{", "}", ",", ".", "\"", "'", "#", "\\", "nan", "2010-04-03", "é"], 12)
            .Holds(text => AssertValueOrClearError(() => TomlReader.Parse("job.toml", new SettingsText(text, false))), cases: 8_000);

    private static Gen<string> Strung(string[] pieces, int most) => Gen.OneOf(pieces).Array[0, most].Select(drawn => string.Concat(drawn));
}
