using NatHist.Core.Numerics;
using NatHist.Core.Options;
using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Methods.Simfit.Estimation;
using NatHist.Methods.Simfit.Fit;

namespace NatHist.Methods.Simfit.Rounds;

/// <summary>The fit of the last round, with the estimates of the confirming rounds and the record of all.</summary>
/// <param name="Simulator">In words.</param>
internal sealed record RunFindings(Experiment Experiment, SearchResult Search, string Simulator, RoundOptions Options)
{
    private string[] Terms => Experiment.First.Terms;

    /// <summary>How each round simulates, for the account of the method.</summary>
    public static string Setting(Experiment experiment, string simulator, NamedNumber[] fix)
    {
        var held = fix.Length > 0 ? $", holding {string.Join(", ", fix.Select(pair => pair.ToString()))}" : "";
        return $"A round made {experiment.Runs:N0} simulations by {simulator}{held}, at each of {experiment.First.InWords}.";
    }

    public AnalysisResult ToResult(double[] observed, double varianceFactor)
    {
        var columns = Search.Last.Columns;
        var table = new SimulationTable(columns[..Terms.Length], Array.ConvertAll(Experiment.InUse, i => columns[Terms.Length + i]));
        var findings = new FitFindings(Search.Last.Inversion, table, observed, varianceFactor, Options.Level)
        {
            Estimates = Search.Estimates,
            WeightErrors = Search.Confirming.Count > 1 ? WeightErrors() : null,
            MoreOfFit = [new NamedCell("iterations", Search.Rounds.Count), new NamedCell("converged", true)],
        };
        var source = Search.Confirming.Count > 1 ? $"are the mean of the last {Search.Confirming.Count}" : "are those of the last";
        var result = findings.ToResult(
            $"{Setting(Experiment, Simulator, Options.Fix)} The design was moved to its estimates until they lay inside it. " +
            $"That took {Search.Rounds.Count} rounds, and the estimates {source}.");
        var named = Terms.Concat(Experiment.Summaries).Zip(columns, (name, column) => new NumberColumn(name, column));
        return result with
        {
            Tables = [.. result.Tables, RoundsTable()],
            Figures = [.. result.Figures, RoundsFigure()],
            BulkFiles = [new BulkFile("simulations", Table.Of("simulations", [.. named]))],
        };
    }

    private double[][] WeightErrors()
    {
        double Spread(int term, int summary) =>
            Moments.Of([.. Search.Confirming.Select(round => round.Estimator.Weights[term][summary])]).StandardDeviation;

        return [.. Terms.Select((_, term) => Experiment.InUse.Select((_, summary) => Spread(term, summary)).ToArray())];
    }

    private ResultTable RoundsTable()
    {
        var rows = Search.Rounds.SelectMany((round, index) => Terms.Select((term, j) =>
            new RoundRow(index + 1, term, round.Design.Centre[j], round.Design.Spacing[j], round.Estimates[j], round.IsInside)));
        var table = ResultTable.From("rounds", "Each round's design and estimates, and whether all of them lay inside it.", rows);
        return table with { IsDetail = true };
    }

    private Figure RoundsFigure()
    {
        var rounds = Search.Rounds;
        double[] numbers = [.. rounds.Select((_, index) => index + 1.0)];
        double[] Edge(int j, int side) => [.. rounds.Select(round => round.Design.Centre[j] + (side * round.Design.Spacing[j]))];
        CurvePanel PanelOf(string term, int j) => new(
            term,
            "round",
            term,
            [
                Curve.Band("design", numbers, Edge(j, -1), Edge(j, 1)),
                new Curve("design", CurveStyle.Line, numbers, Edge(j, 0)),
                new Curve("estimate", CurveStyle.Points, numbers, [.. rounds.Select(round => round.Estimates[j])]),
            ]);

        return new Figure(
            "How the rounds went",
            "The band is where each round simulated, and the dot is its estimate. The rounds end when the dots stay inside the band.",
            [.. Terms.Take(FitFigures.MostPanels).Select(PanelOf)]);
    }

    private sealed record RoundRow(int Round, string Term, double Centre, double Spacing, double Estimate, bool Inside);
}
