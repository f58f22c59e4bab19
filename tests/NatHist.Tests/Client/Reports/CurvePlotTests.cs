using System.Text.Json;
using System.Xml.Linq;
using NatHist.Client.Reports;
using NatHist.Core.Numerics;
using NatHist.Core.Results;
using NatHist.Grains.Storage;

namespace NatHist.Tests.Client.Reports;

public sealed class CurvePlotTests
{
    [Fact]
    public void CurvesOfOneName_ShareAColourAndALineOfTheLegend()
    {
        var plot = Draw(
            new Curve("first", CurveStyle.Line, [0, 1], [1, 2]),
            Curve.Band("first", [0, 1], [0, 1], [2, 3]),
            new Curve("second", CurveStyle.Steps, [0, 1], [0, 3]),
            new Curve("", CurveStyle.Dashed, [0, 1], [0, 0]));

        var styles = plot.Elements("path").Select(path => (string)path.Attribute("class")!).Except(["grid", "axis"]);
        Assert.Equal(["area series-0", "curve series-0", "curve series-1", "dashed guide"], styles);
        Assert.Single(plot.Elements("text"), text => text.Value == "first");
    }

    [Fact]
    public void Labels_StayTextAndDoNotCoverEachOther()
    {
        string[] texts = ["<b>", "twin", "", "lost"];
        var plot = Draw(new Curve("points", CurveStyle.Points, [0, 0, 1, 2], [0, 0, 1, double.NaN]) { Labels = texts });

        var labels = plot.Elements("text").Where(text => text.Value is "<b>" or "twin" or "lost");
        Assert.Equal(3, plot.Elements("circle").Count());
        Assert.Equal(2, labels.Select(text => $"{text.Attribute("x")} {text.Attribute("y")}").Distinct().Count());
    }

    [Fact]
    public void Band_OfAStepCurve_MovesInSteps()
    {
        var plot = Draw(new Curve("s", CurveStyle.Steps, [0, 1], [1, 0.5]), Curve.Band("s", [0, 1], [0.9, 0.2], [1, 0.8]));

        var outline = plot.Elements("path").Single(path => (string)path.Attribute("class")! == "area series-0");
        Assert.Equal(6, outline.Attribute("d")!.Value.Split('L').Length);
    }

    [Fact]
    public void Panel_WithNoFiniteValue_SaysSo() =>
        Assert.Contains("no value", Draw(new Curve("s", CurveStyle.Line, [0, 1], [double.NaN, double.NaN])).Value);

    [Theory]
    [InlineData(0.1, 10, "0.1 0.2 0.5 1 2 5 10")]
    [InlineData(1e-20, 1, "1e-20 1e-18 1e-16 1e-14 1e-12 1e-10 1e-8 1e-6 0.0001 0.01 1")]
    [InlineData(1, 3, "1.0 1.5 2.0 2.5 3.0")]
    public void LogAxis_HasRoundTicks(double least, double most, string labels) => Assert.Equal(
        labels.Split(' '), new Axis([least, 0, most], 0, 500, margin: 0, AxisScale.Log).Ticks(spacing: 42).Select(tick => tick.Label));

    [Fact]
    public void Limits_SurviveTheStoreAndFixTheAxis()
    {
        var panel = new CurvePanel("t", "x", "y", [new Curve("s", CurveStyle.Line, [100, 200], [3, 9000])])
        {
            YLimits = new Interval(double.NegativeInfinity, 8),
        };
        var stored = new StoredResult(new AnalysisResult("", "", []) { Figures = [new Figure("", "", [panel])] }, []);

        var json = JsonSerializer.Serialize(stored, StoredJson.Default.StoredResult);
        var read = JsonSerializer.Deserialize(json, StoredJson.Default.StoredResult)!.Result.Figures[0].Panels[0];

        var plot = XElement.Parse(Plots.Draw(read, PlotSize.Usual));
        var ticks = plot.Elements().Where(text => (string?)text.Attribute("text-anchor") == "end");
        Assert.Equal(["3", "4", "5", "6", "7", "8"], ticks.Select(tick => tick.Value));
    }

    [Fact]
    public void SavedPlot_IsAnSvgDocumentWithItsOwnColours()
    {
        var svg = Plots.Draw(new CurvePanel("a # & \"b\"", "x", "y", [new Curve("s", CurveStyle.Line, [0, 1], [0, 1])]), PlotSize.Usual);

        var address = SvgFile.Address(svg);

        var file = XElement.Parse(Uri.UnescapeDataString(address.Split(',', 2)[1]));
        Assert.Equal(XName.Get("svg", "http://www.w3.org/2000/svg"), file.Name);
        Assert.Contains("color: #1f63b5", file.Value);
        Assert.DoesNotContain("var(", file.Value);
        Assert.DoesNotMatch("[\"#&<]", address);
    }

    private static XElement Draw(params Curve[] curves) =>
        XElement.Parse(CurvePlot.Draw(new CurvePanel("t", "x", "y", curves), PlotSize.Usual));
}
