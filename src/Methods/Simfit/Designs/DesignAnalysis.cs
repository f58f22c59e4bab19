using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Core.Results;
using NatHist.Core.Text;

namespace NatHist.Methods.Simfit.Designs;

internal sealed record SimfitDesignOptions : AnalysisOptions
{
    [Option(DesignOptions.StartHelp, "NAME=X,...", Required = true)]
    public NamedNumber[] Start { get; init; } = [];

    [OptionGroup]
    public DesignOptions Design { get; init; } = new();
}

internal sealed class DesignAnalysis : Analysis<SimfitDesignOptions>
{
    private const string PointColumn = "point";
    private const int MostPlotted = 12;

    public override string Name => "simfit design";

    public override string Purpose => "List the points at which to run your simulator.";

    public override DataNeed DataNeed => DataNeed.None;

    public override string DataHelp => "";

    public override string Example => "--start infection=0.5,recovery=0.25 --spacing infection=0.03,recovery=0.02 --centre";

    public override IReadOnlyList<string> Columns => [];

    public override IReadOnlyList<string> Outputs => ["design"];

    protected override PreparedAnalysis Prepare(SimfitDesignOptions options, AnalysisInput input)
    {
        var design = Design.Of(options.Start, options.Design);
        return Names.IndexOf(design.Terms, PointColumn) < 0
            ? PreparedAnalysis.Instant(() => Describe(design))
            : throw new InputException($"--start: '{PointColumn}' is the column that numbers the points. Rename that parameter.");
    }

    private static AnalysisResult Describe(Design design)
    {
        var points = design.Points();
        var rows = points.Select((values, index) => (Cell[])[index + 1, .. values.Select(value => (Cell)value)]);
        var table = new ResultTable("design", "The values of the parameters at each point.", [PointColumn, .. design.Terms], [.. rows]);
        var answer = $"Simulate many times at each of these {points.Length} points. Give 'simfit fit' one row for each simulation, " +
            "with its parameters and its summaries. --out DIR writes the points to design.csv, with every digit.";
        var method = $"The design has {design.InWords}. Each parameter lies one spacing above or below its starting value, and the " +
            "columns are orthogonal.";
        double[] numbers = [.. points.Select((_, index) => index + 1.0)];
        CurvePanel PanelOf(string term, int j) => new(
            term,
            PointColumn,
            term,
            [
                new Curve("", CurveStyle.Dashed, [1, points.Length], [design.Centre[j], design.Centre[j]]),
                new Curve(term, CurveStyle.Points, numbers, Array.ConvertAll(points, point => point[j])),
            ]);

        return new AnalysisResult(answer, method, [table])
        {
            References = [SimfitReferences.Thesis],
            Figures =
            [
                new Figure(
                    "The points of the design",
                    "Each parameter is above its starting value, the dashed line, as often as below.",
                    [.. design.Terms.Take(MostPlotted).Select(PanelOf)]),
            ],
        };
    }
}
