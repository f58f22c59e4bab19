using NatHist.Core.Compute;
using NatHist.Core.Randomness;
using NatHist.Core.Results;
using NatHist.Methods.Abc.Forests;
using NatHist.Methods.Abc.Posteriors;
using NatHist.Methods.Abc.Sampling;

namespace NatHist.Methods.Abc.Fit;

/// <summary>Each parameter's posterior from the weights of its own regression forest (Raynal and others 2019).</summary>
internal static class ForestFit
{
    public static async Task<AnalysisResult> Run(ICompute compute, TableFit fit, PriorCurve[] priors, ICollection<string> warnings)
    {
        var (table, problem, options) = fit;
        problem.WarnIfOutside(table.Ranges()[table.Parameters.Length..], warnings);
        if (options.Project)
        {
            warnings.Add("--project has no effect on a forest, which grows on the summaries as they are.");
        }

        var forests = await Grow(compute, fit, problem.ObservedValues, testRows: []);
        var names = problem.ParameterNames;
        Marginal[] marginals =
        [
            .. forests.Select((forest, i) =>
                Marginal.Of(names[i], Draws(forest.Weights[0], table.Parameters[i]), priors[i], options.Level)),
        ];

        var estimates = AbcOutput.Estimates(marginals.Select(marginal => marginal.Estimate), options.Level);
        estimates = estimates with
        {
            Columns = [.. estimates.Columns, "oob_mse"],
            Rows = [.. estimates.Rows.Zip(forests, (row, forest) => (Cell[])[.. row, forest.OutOfBagMse])],
        };
        var summaries = Array.ConvertAll(problem.Observed, summary => summary.Name);
        Importance[] importance = [.. forests.Select((forest, i) => new Importance(names[i], summaries, forest.Importance))];
        var method = $"For each parameter, a regression forest of {options.Trees:N0} trees on {summaries.Length} summaries weighted the " +
            $"{table.Count:N0} usable simulations by how often they share a leaf with the data. Each parameter has weights of its own, " +
            "so there are no joint draws.";
        ResultTable[] tables = [estimates, FitRow.OfAll(table.Simulations, table.Failed).ToTable(), Importance.Table(importance)];
        return new AnalysisResult(AbcOutput.Answer(marginals, options.Level), method, tables)
        {
            References = [AbcReferences.ForestFit],
            Figures = [AbcOutput.PriorsAgainstPosteriors(marginals, problem), Importance.Figure(importance)],
            BulkFiles = [StackedDraws(forests, fit)],
        };
    }

    /// <summary>One forest for each parameter.</summary>
    public static async Task<List<RegressionForest>> Grow(ICompute compute, TableFit fit, double[]? observed, int[] testRows)
    {
        compute.BeginStage("Growing trees", (long)fit.Options.Trees * fit.Table.Parameters.Length);
        var rows = BinnedRows.Of(fit.Table.Summaries);
        if (rows.Levels.All(levels => levels.Length == 1))
        {
            throw SummaryScaling.AllConstant();
        }

        var codes = observed is null ? null : rows.Encode(observed);
        var forests = new List<RegressionForest>();
        foreach (var (name, targets) in fit.Problem.ParameterNames.Zip(fit.Table.Parameters))
        {
            var set = new TrainingSet(rows, targets, StreamKey.For(fit.Options.Seed, $"abc forest {name}"));
            forests.Add(await RegressionForest.Grow(compute, set, fit.Options.Trees, codes, testRows));
        }

        return forests;
    }

    public static WeightedSample Draws(RowWeights weights, double[] column) =>
        new(weights.Rows.Select(row => column[row]), weights.Weights);

    // A stretch of rows for each parameter, in which the other parameters are empty.
    private static BulkFile StackedDraws(List<RegressionForest> forests, TableFit fit)
    {
        IEnumerable<double> Stretch(int parameter, int forest) =>
            forests[forest].Weights[0].Rows.Select(row => parameter == forest ? fit.Table.Parameters[parameter][row] : double.NaN);

        var all = Enumerable.Range(0, forests.Count);
        double[][] draws = [.. all.Select(parameter => all.SelectMany(forest => Stretch(parameter, forest)).ToArray())];
        return AbcOutput.Draws(fit.Problem.ParameterNames, draws, [.. forests.SelectMany(forest => forest.Weights[0].Weights)]);
    }
}
