using NatHist.Core.Options;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.Sparsity.Inference;
using NatHist.Methods.Sparsity.Laws;

namespace NatHist.Methods.Sparsity.Study;

/// <summary>The tables, words and figures of a study.</summary>
internal sealed class StudyFindings(IReadOnlyList<CellPerformance> cells, SparsityInterval[] methods, StudyOptions options)
{
    private const int MostPanels = 8;

    // An exact sum that comes this near the truth, as a share of it, is unbiased but for rounding.
    private const double Rounding = 1e-13;

    private readonly EstimatorRow[] _estimators =
    [
        .. cells.SelectMany(at => new[] { RowOf(at.Cell, "umvue", at.Umvue), RowOf(at.Cell, "t2", at.T2), RowOf(at.Cell, "mle", at.Mle) }),
    ];

    private readonly CoverageRow[] _coverage =
    [
        .. cells.SelectMany(at => methods.Zip(at.Intervals, (method, interval) =>
            new CoverageRow(at.Cell.N, at.Cell.Mu, at.Cell.Lambda, OptionText.Format(method), interval.Coverage, interval.MeanWidth))),
    ];

    private interface IRow
    {
        long N { get; }

        double Mu { get; }
    }

    public AnalysisResult ToResult()
    {
        var sizeBias = from cell in cells.Select(at => at.Cell).DistinctBy(cell => cell.Mu)
                       let bias = cell.Lambda * cell.Mu
                       select new SizeBiasRow(cell.Mu, cell.Lambda, 1 + cell.Lambda, 1 + cell.Lambda + bias, bias, bias * cell.Mu);
        ResultTable[] tables =
        [
            ResultTable.From("size_bias", "How far the mean sampled size overstates the mean size of a group.", sizeBias),
            ResultTable.From("estimators", "Each estimate of mu. Its efficiency is the Cramér-Rao bound over its mse.", _estimators),
            ResultTable.From("coverage", $"How often each {NumberText.Percent(options.Level)} interval holds mu.", _coverage),
        ];
        var method = options.Replicates is { } samples
            ? $"Each cell had {samples:N0} simulated samples."
            : "Every value is an exact sum over all samples. The randomised interval is averaged over its uniform number.";
        return new AnalysisResult(Answer(), $"{SizeLaw.Usual.Words} {method} Samples of all ones count, with estimates of 1.", tables)
        {
            References = [SparsityReferences.Thesis],
            Figures =
            [
                new Figure(
                    "Coverage",
                    "How often each interval holds the truth. The grey line is the level that it claims.",
                    Panels(_coverage, "coverage", row => row.Method, row => row.Coverage, guide: options.Level)),
                new Figure(
                    "Mean width",
                    "Of two intervals that reach their level, the narrower is better.",
                    Panels(_coverage, "mean width", row => row.Method, row => row.MeanWidth)),
                new Figure(
                    "Bias",
                    "The mean of each estimate, less the truth.",
                    Panels(_estimators, "bias", row => row.Estimator, row => row.Bias)),
                new Figure(
                    "Efficiency",
                    "The least variance that an unbiased estimate could have, over the mean squared error. A biased one can pass 1.",
                    Panels(_estimators, "efficiency", row => row.Estimator, row => row.Efficiency, guide: 1)),
            ],
        };
    }

    private static EstimatorRow RowOf(StudyCell cell, string estimator, EstimatorPerformance performance)
    {
        var (mean, deviation, error) = performance;
        var bias = Math.Abs(mean - cell.Mu) < Rounding * cell.Mu ? 0 : mean - cell.Mu;
        return new EstimatorRow(cell.N, cell.Mu, cell.Lambda, estimator, mean, deviation, bias, error, cell.VarianceBound / error);
    }

    // Whichever of n and μ has more values runs along the axis, and the other makes the panels.
    private static Panel[] Panels<TRow>(TRow[] rows, string label, Func<TRow, string> name, Func<TRow, double> value, double? guide = null)
        where TRow : IRow
    {
        var isOverMu = rows.DistinctBy(row => row.Mu).Count() >= rows.DistinctBy(row => row.N).Count();
        double Across(TRow row) => isOverMu ? row.Mu : row.N;

        double[] ends = [rows.Min(Across), rows.Max(Across)];
        Curve[] guides = guide is { } height && ends[0] < ends[1] ? [new("", CurveStyle.Line, ends, [height, height])] : [];
        var panels = rows.OrderBy(Across).GroupBy(row => isOverMu ? $"n = {row.N:N0}" : $"mu = {NumberText.Rounded(row.Mu, 4)}").ToList();
        var stride = ((panels.Count - 1) / MostPanels) + 1;
        return
        [
            .. from panel in panels.Where((_, index) => index % stride == 0)
               let curves = panel.GroupBy(name).Select(line =>
                   new Curve(line.Key, CurveStyle.Line, [.. line.Select(Across)], [.. line.Select(value)]))
               select new CurvePanel(panel.Key, isOverMu ? "mu" : "n", label, [.. guides, .. curves]),
        ];
    }

    private string Answer()
    {
        var lowest = _coverage.GroupBy(row => row.Method).Select(rows => $"{100 * rows.Min(row => row.Coverage):0.0}% for {rows.Key}");
        var worst = _estimators.Where(row => row.Estimator == "mle").MaxBy(row => Math.Abs(row.Bias))!;
        return $"The lowest coverage of {NumberText.Percent(options.Level)} limits is {string.Join(", ", lowest)}. " +
            $"The maximum likelihood estimate is most biased, by {NumberText.Rounded(worst.Bias, 2)}, " +
            $"at n = {worst.N:N0} and mu = {NumberText.Rounded(worst.Mu)}.";
    }

    private sealed record SizeBiasRow(double Mu, double Lambda, double MeanSize, double BiasedMean, double Bias, double RelativeBias);

    private sealed record EstimatorRow(
        long N, double Mu, double Lambda, string Estimator, double Mean, double Sd, double Bias, double Mse, double Efficiency) : IRow;

    private sealed record CoverageRow(long N, double Mu, double Lambda, string Method, double Coverage, double MeanWidth) : IRow;
}
