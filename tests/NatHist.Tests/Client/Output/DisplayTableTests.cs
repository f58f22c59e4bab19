using NatHist.Client.Output;
using NatHist.Core.Results;

namespace NatHist.Tests.Client.Output;

public sealed class DisplayTableTests
{
    [Theory]
    [InlineData(0, "<0.0001")]
    [InlineData(3e-12, "<0.0001")]
    [InlineData(0.00012345, "0.00012")]
    [InlineData(0.04949, "0.049")]
    [InlineData(1, "1.000")]
    public void PValue_IsWrittenAsInAJournal(double p, string shown) => Assert.Equal([shown], Shown("p_value", p));

    [Fact]
    public void Estimate_HasTheDigitsThatItsErrorAllows_AndOtherColumnsTheirOwn() => Assert.Equal(
        ["68", "13", "41", "94", "1.04"], Shown("estimate std_error lower upper r_hat", 67.61234, 13.4123, 41.3123, 93.9123, 1.04123456));

    [Fact]
    public void LimitOfARatio_DoesNotRoundToZero() =>
        Assert.Equal("0.03", Shown("estimate std_error lower upper", 25.1234, 31.1234, 0.03123, 400.1234)[2]);

    [Fact]
    public void LimitsOnAnotherScale_IgnoreTheError() =>
        Assert.Equal("0.0123", Shown("estimate std_error lower upper", -2.1234, 1.1234, 0.0123456789, 1.1234)[2]);

    [Fact]
    public void RatioNearOne_DiffersFromItsLimits() =>
        Assert.Equal(["1.00005", "0.99960", "1.00049"], Shown("ratio ratio_lower ratio_upper", 1.0000466, 0.9996021, 1.0004913));

    [Fact]
    public void Threshold_KeepsSixDigits() => Assert.Equal(["0.223457"], Shown("threshold", 0.223456789));

    [Theory]
    [InlineData("1990.0 1990.5 1991.0", 1990.0, 1990.5, 1991.0)]
    [InlineData("0.2996 0.3000 0.3004", 0.2996, 0.3, 0.3004)]
    [InlineData("0.29961 0.30001 0.30041", 0.29961234, 0.30001234, 0.30041234)]
    [InlineData("113 0.731 1234568", 113.0, 0.7313686, 1234567.8)]
    public void Column_ShowsGridsAndCountsInFull(string shown, params double[] values) => Assert.Equal(
        shown.Split(' '),
        DisplayTable.ColumnsOf(new ResultTable("t", "", ["value"], [.. values.Select(value => (Cell[])[value])]))[0].Cells);

    private static string[] Shown(string columns, params double[] row) =>
    [
        .. DisplayTable.ColumnsOf(new ResultTable("t", "", columns.Split(' '), [[.. row.Select(value => (Cell)value)]]))
            .Select(column => column.Cells[0]),
    ];
}
