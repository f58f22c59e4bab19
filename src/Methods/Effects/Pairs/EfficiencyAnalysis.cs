using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Core.Results;
using NatHist.Core.Text;

namespace NatHist.Methods.Effects.Pairs;

internal sealed record EfficiencyOptions : AnalysisOptions
{
    [Option("Log odds ratios within a pair.", "LIST", AtLeast = -50, AtMost = 50)]
    public double[] Theta { get; init; } = [0, 0.5, 1, 1.5, 2];

    [Option("Mean log odds of the two members.", "LIST", AtLeast = -50, AtMost = 50)]
    public double[] Nu { get; init; } = [-2, -1.5, -1, -0.5, 0, 0.5, 1, 1.5, 2];

    [Option("Standard deviation of the pairs' own log odds. It may be a list.", "LIST", AtLeast = 0, AtMost = 1_000)]
    public double[] Sigma { get; init; } = [0, 0.2, 0.4, 0.6, 0.8, 1];

    [Option("Pairs in the study.", "N", AtLeast = 1)]
    public int Pairs { get; init; } = 1_000;

    [Option("Data sets to simulate. Each point of the grid gets this many tables of pairs.", "R", AtLeast = 0)]
    public int Replicates { get; init; }
}

internal sealed class EfficiencyAnalysis : Analysis<EfficiencyOptions>
{
    private const int MostPoints = 200_000;
    private const int MostPrinted = 20;
    private const int MostPanels = 9;
    private const int MostCurves = 7;

    // At σ = θ = 0 the two variances are equal but for rounding.
    private const double Tie = 1e-9;

    public override string Name => "effects efficiency";

    public override string Purpose => "Compare the precision of the conditional and unconditional analyses of pairs.";

    public override DataNeed DataNeed => DataNeed.None;

    public override string DataHelp => "";

    public override string Example => "--theta 1 --nu 0 --sigma 0:2:0.5 --replicates 5000";

    public override IReadOnlyList<string> Columns => [];

    public override IReadOnlyList<string> Outputs => ["curve"];

    protected override PreparedAnalysis Prepare(EfficiencyOptions options, AnalysisInput input)
    {
        var grid = new EfficiencyGrid(
            [.. options.Theta.Distinct()], [.. options.Nu.Distinct()], [.. options.Sigma.Distinct()],
            options.Pairs, options.Replicates, options.Seed);
        if (grid.Size is 0 or > MostPoints)
        {
            throw new InputException(
                $"--theta, --nu and --sigma make {grid.Size:N0} points. Give lists that make from 1 to {MostPoints:N0}.");
        }

        return new PreparedAnalysis(async compute =>
        {
            compute.BeginStage("Grid", grid.Size);
            return ToResult([.. await compute.Replicate((int)grid.Size, grid)], grid);
        });
    }

    private static AnalysisResult ToResult(EfficiencyPoint[] points, EfficiencyGrid grid)
    {
        var caption = "Variances of the log odds ratio. A ratio above 1 means that the conditional estimate is the less precise.";
        var table = ResultTable.From("curve", caption, points.Select(RowOf)) with { IsDetail = points.Length > MostPrinted };
        var simulation = grid.Replicates > 0 ? $" {grid.Replicates:N0} tables were simulated at each point." : "";
        var method = $"Each of {grid.Pairs:N0} pairs has a normal log odds, and its members differ by θ. The chances of the four kinds of "
            + "pair were integrated adaptively. Variances are asymptotic: var_unconditional treats the members as independent, and "
            + $"var_paired does not. Both take σ as known.{simulation}";
        var sparse = points.Count(point => point.Simulated?.Failed > 0.1 * grid.Replicates);
        return new AnalysisResult(Answer(points), method, [table])
        {
            Warnings = sparse == 0
                ? []
                : [$"At {sparse:N0} of the points, over 10% of the simulated tables had an empty discordant cell and were left out."],
            References = [Sources.Thesis],
            Figures =
            [
                Plot(points, point => point.RatioPaired, "ratio_paired", "its variance allows for the pairing"),
                Plot(points, point => point.Ratio, "ratio", "its variance is that of two independent groups"),
            ],
        };
    }

    private static string Answer(EfficiencyPoint[] points)
    {
        string Span(Func<EfficiencyPoint, double> ratio) => points.Length == 1
            ? NumberText.Rounded(ratio(points[0]))
            : $"from {NumberText.Rounded(points.Min(ratio))} to {NumberText.Rounded(points.Max(ratio))}";

        var better = points.Count(point => point.RatioPaired < 1 - Tie);
        var share = points.Length == 1 ? "" : $" It is the more precise of the two at {better:N0} of the {points.Length:N0} points.";
        return $"The conditional estimate has {Span(point => point.RatioPaired)} times the variance of the unconditional one from the "
            + $"same pairs.{share} Against two independent groups the ratio is {Span(point => point.Ratio)}.";
    }

    private static Row RowOf(EfficiencyPoint point)
    {
        NamedCell[] simulated = point.Simulated is var (conditional, unconditional, failed)
            ? [
                new("sim_mean_conditional", conditional.Mean),
                new("sim_var_conditional", Math.Pow(conditional.StandardDeviation, 2)),
                new("sim_mean_unconditional", unconditional.Mean),
                new("sim_var_unconditional", Math.Pow(unconditional.StandardDeviation, 2)),
                new("sim_failed", failed),
            ]
            : [];
        return new Row(
            point.Theta, point.Nu, point.Sigma, point.Discordant, point.DiscordantTaylor,
            point.VarConditional, point.VarUnconditional, point.VarPaired, point.Ratio, point.RatioTaylor, point.RatioPaired,
            point.EfficacyConditional, point.EfficacyUnconditional, simulated);
    }

    private static Figure Plot(EfficiencyPoint[] points, Func<EfficiencyPoint, double> ratio, string column, string meaning)
    {
        // The longer of the lists of ν and σ runs along the axis.
        var alongNu = points.DistinctBy(point => point.Nu).Count() > points.DistinctBy(point => point.Sigma).Count();
        double Across(EfficiencyPoint point) => alongNu ? point.Nu : point.Sigma;

        Curve CurveOf(IGrouping<double, EfficiencyPoint> line)
        {
            EfficiencyPoint[] sorted = [.. line.OrderBy(Across)];
            var style = sorted.Length > 1 ? CurveStyle.Line : CurveStyle.Points;
            return new Curve($"{(alongNu ? "σ" : "ν")} = {line.Key}", style, [.. sorted.Select(Across)], [.. sorted.Select(ratio)]);
        }

        Panel PanelOf(IGrouping<double, EfficiencyPoint> same)
        {
            var equal = new Curve("", CurveStyle.Dashed, [same.Min(Across), same.Max(Across)], [1, 1]);
            var lines = Spread([.. same.GroupBy(point => alongNu ? point.Sigma : point.Nu)], MostCurves);
            return new CurvePanel($"θ = {same.Key}", alongNu ? "ν" : "σ", column, [equal, .. lines.Select(CurveOf)]);
        }

        return new Figure(
            $"Conditional over unconditional variance: {column}",
            $"Above the dashed line the unconditional estimate is the more precise. Here {meaning}.",
            [.. Spread([.. points.GroupBy(point => point.Theta)], MostPanels).Select(PanelOf)]);
    }

    private static IEnumerable<T> Spread<T>(T[] items, int most) =>
        items.Length <= most ? items : Enumerable.Range(0, most).Select(index => items[index * (items.Length - 1) / (most - 1)]);

    private sealed record Row(
        double Theta, double Nu, double Sigma, double Discordant, double DiscordantTaylor,
        double VarConditional, double VarUnconditional, double VarPaired, double Ratio, double RatioTaylor, double RatioPaired,
        double EfficacyConditional, double EfficacyUnconditional, NamedCell[] Simulated);
}
