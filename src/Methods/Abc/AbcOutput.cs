using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Core.Text;
using NatHist.Methods.Abc.Posteriors;
using NatHist.Methods.Abc.Sampling;

namespace NatHist.Methods.Abc;

/// <summary>The row of the table "fit".</summary>
/// <param name="More">Columns that only some methods have.</param>
internal sealed record FitRow(int Simulations, int Failed, int? Accepted, double Epsilon, double EffectiveSize, NamedCell[] More)
{
    public static FitRow Of(AcceptedSample sample, double effectiveSize) =>
        new(sample.Simulations, sample.Failed, sample.Rows.Count, sample.Epsilon, effectiveSize, []);

    /// <summary>For a method that uses every usable row.</summary>
    public static FitRow OfAll(int simulations, int failed) => new(simulations, failed, null, double.NaN, double.NaN, []);

    public ResultTable ToTable() =>
        ResultTable.From("fit", "Simulations made, failed (a value was undefined) and accepted (within epsilon of the data).", this);
}

/// <summary>The tables, files, figures and words that ABC fits share.</summary>
internal static class AbcOutput
{
    private const int MostTermsInAnswer = 4;
    private const int MostTermsPaired = 4;
    private const int MostDrawsPlotted = 500;

    public static ResultTable Estimates(IEnumerable<PosteriorEstimate> estimates, double level) => ResultTable.From(
        "estimates",
        $"Posterior mean and standard deviation, with {NumberText.Percent(level)} highest-density and equal-tail intervals.",
        estimates);

    public static ResultTable Scales(SummaryAxis[] axes) =>
        ResultTable.From("scales", "What each summary was divided by.", axes.Select(axis => new ScaleRow(axis.Name, axis.Scale)))
        with
        { IsDetail = true };

    public static BulkFile Draws(string[] names, double[][] draws, double[] weights)
    {
        var columns = names.Zip(draws, (name, column) => new NumberColumn(name, column));

        // A parameter that is itself called weight keeps its name.
        var weight = Names.IndexOf(names, "weight") < 0 ? "weight" : "posterior_weight";
        return new BulkFile("posterior", Table.Of("posterior", [.. columns, new NumberColumn(weight, weights)]));
    }

    public static Figure PriorsAgainstPosteriors(IEnumerable<Marginal> marginals, AbcProblem problem) => new(
        "Priors against posteriors",
        "The filled curve is what is believed after seeing the data, and the dashed one what was believed before. " +
        "Where they are alike, the data say little about that parameter.",
        [
            .. marginals.Zip(problem.Parameters, (marginal, parameter) => new CurvePanel(
                parameter.Name,
                parameter.Unit,
                YLabel: null,
                [
                    new Curve("posterior", CurveStyle.Filled, marginal.Grid, marginal.PosteriorDensity),
                    new Curve("prior", CurveStyle.Dashed, marginal.Grid, marginal.PriorDensity),
                ])),
        ]);

    /// <summary>The first few parameters against each other; nothing if there is only one.</summary>
    public static Figure[] Pairs(Posterior posterior)
    {
        var picks = posterior.Resample(Math.Min(posterior.Weights.Length, MostDrawsPlotted));
        double[] Picked(int parameter) => Array.ConvertAll(picks, draw => posterior.Draws[parameter][draw]);

        var names = posterior.Names;
        Panel[] panels =
        [
            .. from y in Enumerable.Range(0, Math.Min(names.Length, MostTermsPaired))
               from x in Enumerable.Range(0, y)
               let draws = new Curve("draws", CurveStyle.Points, Picked(x), Picked(y))
               select new CurvePanel($"{names[y]} against {names[x]}", names[x], names[y], [draws]),
        ];
        var howToRead = "Each dot is a draw from the posterior. A slanting or bent cloud means that one parameter can make up for another.";
        return panels.Length == 0 ? [] : [new Figure("Parameters together", howToRead, panels)];
    }

    /// <summary>A row for each label with a dot at its value, which suits shares and probabilities.</summary>
    public static IntervalPanel Bars(string title, string unit, IEnumerable<string> labels, IEnumerable<double> values) =>
        new(title, unit, [.. labels.Zip(values, (label, value) => new IntervalMark(label, 0, value, value))]);

    public static string Answer(IReadOnlyList<Marginal> marginals, double level)
    {
        var rows = from marginal in marginals
                   let estimate = marginal.Estimate
                   select new EstimateRow(estimate.Term, estimate.Estimate, estimate.StdError, estimate.Lower, estimate.Upper);
        var split = marginals.Where(marginal => marginal.IsSplit()).Select(marginal => marginal.Estimate.Term).ToList();
        var caution = split.Count == 0 ? "" : $" For {Names.List(split)} the mean lies between two peaks, and is itself unlikely.";
        var subject = marginals.Count == 1
            ? $"mean, with its {NumberText.Percent(level)} highest-density interval, is"
            : $"means, with {NumberText.Percent(level)} highest-density intervals, are";
        return $"The posterior {subject} {ListIntervals([.. rows])}.{caution}";
    }

    /// <summary>The first few estimates with their limits, for an answer.</summary>
    public static string ListIntervals(EstimateRow[] estimates)
    {
        var terms = from estimate in estimates.Take(MostTermsInAnswer)
                    let digits = DigitsToTellApart(estimate)
                    select $"{estimate.Term} = {NumberText.Rounded(estimate.Estimate, digits)} " +
                        $"({NumberText.Rounded(estimate.Lower, digits)} to {NumberText.Rounded(estimate.Upper, digits)})";
        var more = estimates.Length > MostTermsInAnswer ? $", and {estimates.Length - MostTermsInAnswer} more in the table" : "";
        return string.Join(", ", terms) + more;
    }

    /// <summary>The distance in words, to follow "by".</summary>
    public static string DescribeDistance(AbcProblem problem, ScalingRule rule)
    {
        if (problem.Comparison == Comparison.Distance)
        {
            return $"the distance '{problem.Observed[0].Name}'";
        }

        if (problem.Comparison == Comparison.Statistics && !rule.Project)
        {
            return "the length of the vector of test statistics";
        }

        var compared = rule.Project ? "the linear predictions of the parameters from the summaries" : "the summaries";
        var scaled = rule.Scale switch
        {
            Scaling.Mad => ", each divided by its median absolute deviation",
            Scaling.Sd => ", each divided by its standard deviation",
            _ => "",
        };
        return $"the Euclidean distance between {compared}{scaled}";
    }

    public static string DescribeAcceptance(AcceptedSample sample, AbcProblem problem, ScalingRule rule)
    {
        var fitted = rule.Project ? "The predictions and their scales" : "The scales";
        var isScaled = rule.Project || (problem.Comparison == Comparison.Summaries && rule.Scale != Scaling.None);
        var source = isScaled && sample.ScaledOn is { } first ? $" {fitted} came from the first {first:N0} simulations." : "";
        return $"Of {sample.Simulations:N0} simulations from the prior, the {sample.Rows.Count:N0} nearest the data were accepted, " +
            $"by {DescribeDistance(problem, rule)}.{source}";
    }

    public static void WarnOfFailures(int failed, int simulations, ICollection<string> warnings)
    {
        if (failed > 0)
        {
            warnings.Add(
                $"{failed:N0} of {simulations:N0} simulations failed, as a value in use is missing or not finite. They are left out.");
        }
    }

    // Three digits, or more where a narrow interval lies far from 0.
    private static int DigitsToTellApart(EstimateRow estimate)
    {
        var ratio = Math.Abs(estimate.Estimate) / (estimate.Upper - estimate.Lower);
        return double.IsFinite(ratio) && ratio > 10 ? Math.Min(12, 2 + (int)Math.Ceiling(Math.Log10(ratio))) : 3;
    }

    private sealed record ScaleRow(string Summary, double Scale);
}
