using NatHist.Core.Numerics;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.Abc;
using NatHist.Methods.Simfit.Estimation;

namespace NatHist.Methods.Simfit.Fit;

internal sealed record CoefficientRow(string Term, string Summary, double Weight, double Standardised, NamedCell[] More);

internal sealed record SummaryRow(string Summary, double Observed, double Fitted, double Residual);

/// <summary>The tables, warnings and words of one fit to the observed summaries.</summary>
/// <param name="VarianceFactor">c, the size of a simulated sample over that of the data.</param>
internal sealed record FitFindings(Inversion Inversion, SimulationTable Table, double[] Observed, double VarianceFactor, double Level)
{
    private const double Misfit = 0.01;
    private const int MostRowsPrinted = 24;

    // A row with the observed summaries is as large, though its statistic may round otherwise.
    private const double TieTolerance = 1e-10;

    public static IReadOnlyList<string> TableNames { get; } = ["estimates", "tests", "summaries", "coefficients", "covariance", "fit"];

    /// <summary>By default, those that this fit's own weights give.</summary>
    public double[] Estimates { get; init; } = Inversion.Estimator.Estimate(Observed);

    /// <summary>The standard deviation of each weight over several rounds, if there were such.</summary>
    public double[][]? WeightErrors { get; init; }

    /// <summary>Further columns of the table "fit".</summary>
    public NamedCell[] MoreOfFit { get; init; } = [];

    private LinearResponse Response => Inversion.Response;

    private LinearEstimator Estimator => Inversion.Estimator;

    private int Failed => Table.Count - Response.Rows;

    private double Adequacy => Estimator.Adequacy(Observed) / VarianceFactor;

    private double AdequacyPValue => ChiSquare.UpperTail(Adequacy, Estimator.DegreesOfFreedom);

    /// <param name="setting">How the simulations were made, to begin the account of the method.</param>
    public AnalysisResult ToResult(string setting)
    {
        if (!Array.TrueForAll(Estimates, double.IsFinite) || double.IsInfinity(Adequacy))
        {
            throw UnfittableException.TooFar();
        }

        var estimates = EstimateRows();
        var coefficients = CoefficientRows();
        var summaries = SummaryRows();
        var ofRows = AdequacyOfRows();
        ResultTable[] tables =
        [
            ResultTable.From(
                "estimates",
                $"Estimates with {NumberText.Percent(Level)} limits. The simulation error would shrink with more runs.",
                estimates.Zip(Inversion.SimulationErrors(Observed), TermRow.Of)),
            ResultTable.From("tests", "Whether the model can give these summaries, and is linear over the design.", Tests(ofRows)),
            ResultTable.From("summaries", "Each summary, its value under the fitted model, and its standardised residual.", summaries),
            Brief(ResultTable.From("coefficients", "The weight of each summary in each estimate, raw and standardised.", coefficients)),
            ResultTable.From("covariance", "Covariances and correlations of the estimates.", CovarianceRows()) with { IsDetail = true },
            ResultTable.From("fit", "What the fit rests on. A large condition number means near redundancy.", FitRowOf()),
        ];
        var scaled = VarianceFactor == 1
            ? ""
            : $" Variances were multiplied by {NumberText.Rounded(VarianceFactor)} for the size of the data.";
        var tested = Estimator.DegreesOfFreedom > 0 ? " The fit was tested by the Mahalanobis length of the summaries' residuals." : "";
        var answer = $"Estimates with {NumberText.Percent(Level)} intervals: {AbcOutput.ListIntervals(estimates)}. {Verdict()}";
        return new AnalysisResult(answer, $"{setting} {Inversion.InWords()}{scaled}{tested}", tables)
        {
            Warnings = Warnings(),
            References = [SimfitReferences.Thesis],
            Figures = Estimator.DegreesOfFreedom == 0
                ? [FitFigures.Weights(coefficients)]
                :
                [
                    FitFigures.Residuals(summaries, Level),
                    FitFigures.Weights(coefficients),
                    FitFigures.AgainstChiSquare("simulations", ofRows, Estimator.DegreesOfFreedom, Adequacy),
                ],
        };
    }

    private static ResultTable Brief(ResultTable table) => table with { IsDetail = table.Rows.Length > MostRowsPrinted };

    private string Verdict()
    {
        var pValue = AdequacyPValue < 0.001 ? "p < 0.001" : $"p = {NumberText.Rounded(AdequacyPValue, 2)}";
        return AdequacyPValue switch
        {
            double.NaN => "With no more summaries than parameters, the fit cannot be tested.",
            < Misfit => $"The model does not fit the summaries ({pValue}).",
            < 0.05 => $"There is some evidence that the model does not give these summaries ({pValue}).",
            _ => $"The summaries are consistent with the model ({pValue}).",
        };
    }

    private string[] Warnings()
    {
        var warnings = new List<string>();
        AbcOutput.WarnOfFailures(Failed, Table.Count, warnings);
        warnings.AddRange(Inversion.Warnings());
        Interval RangeOf(int j) => Response.Points.Aggregate(Interval.Empty, (range, point) => range.Including(point.Parameters[j]));

        var own = Estimator.Estimate(Observed);
        if (Response.Parameters.Where((_, j) => !RangeOf(j).Contains(own[j])).ToList() is [_, ..] outside)
        {
            warnings.Add(
                $"These estimates lie beyond the values simulated, and so are extrapolated: {Names.List(outside)}. " +
                "Simulate again with the estimates as the centre.");
        }

        if (AdequacyPValue < Misfit)
        {
            warnings.Add(
                $"The model does not fit: no parameters give all the observed summaries (p < {Misfit}). " +
                "The residuals show which are at odds with it.");
        }

        return [.. warnings];
    }

    private EstimateRow[] EstimateRows()
    {
        var z = StandardNormal.CriticalValue(Level);
        return
        [
            .. from j in Enumerable.Range(0, Estimates.Length)
               let error = Math.Sqrt(VarianceFactor * Estimator.Covariance[j][j])
               select new EstimateRow(Response.Parameters[j], Estimates[j], error, Estimates[j] - (z * error), Estimates[j] + (z * error)),
        ];
    }

    private CoefficientRow[] CoefficientRows() =>
    [
        .. from j in Enumerable.Range(0, Estimates.Length)
           from i in Response.Whitening.Kept
           let weight = Estimator.Weights[j][i]
           select new CoefficientRow(
               Response.Parameters[j],
               Response.Summaries[i],
               weight,
               weight * Math.Sqrt(Response.Covariance[i, i]) / Math.Sqrt(Estimator.Covariance[j][j]),
               WeightErrors is null ? [] : [new NamedCell("std_error", WeightErrors[j][i])]),
    ];

    private SummaryRow[] SummaryRows()
    {
        var residuals = Inversion.Residuals(Observed);
        return
        [
            .. from i in Response.Whitening.Kept
               let standardised = residuals[i] / Math.Sqrt(VarianceFactor * Inversion.ResidualVariance(i))
               select new SummaryRow(Response.Summaries[i], Observed[i], Observed[i] - residuals[i], standardised),
        ];
    }

    private IEnumerable<CovarianceRow> CovarianceRows()
    {
        var spreads = Array.ConvertAll(Estimator.Variances, Math.Sqrt);
        return from j in Enumerable.Range(0, spreads.Length)
               from k in Enumerable.Range(0, spreads.Length)
               let covariance = Estimator.Covariance[j][k]
               let correlation = j == k ? 1 : covariance / (spreads[j] * spreads[k])
               select new CovarianceRow(Response.Parameters[j], Response.Parameters[k], VarianceFactor * covariance, correlation);
    }

    private double[] AdequacyOfRows() => Estimator.DegreesOfFreedom == 0
        ? []
        : [.. Enumerable.Range(0, Table.Count).Where(Table.IsUsable).Select(row => Estimator.Adequacy(Table.SummariesAt(row)))];

    private IEnumerable<TestRow> Tests(double[] ofRows)
    {
        if (Estimator.DegreesOfFreedom > 0)
        {
            var statistic = Adequacy;
            var asLarge = ofRows.Count(other => other >= statistic * (1 - TieTolerance));
            yield return new TestRow("adequacy", statistic, Estimator.DegreesOfFreedom, AdequacyPValue);
            yield return new TestRow("adequacy_simulated", statistic, null, (1.0 + asLarge) / (ofRows.Length + 1));
        }

        if (Response.LinearityDegreesOfFreedom is > 0 and var freedom)
        {
            yield return new TestRow("linearity", Response.Linearity, freedom, ChiSquare.UpperTail(Response.Linearity, freedom));
        }
    }

    private FitRow FitRowOf() => new(
        Table.Count,
        Failed,
        Response.Points.Length,
        Response.Whitening.Kept.Count,
        Inversion.ConditionNumber(Response.Covariance.ToRowArrays(), Response.Whitening.Kept),
        Inversion.ConditionNumber(Estimator.Covariance, [.. Enumerable.Range(0, Estimates.Length)]),
        MoreOfFit);

    private sealed record TermRow(string Term, double Estimate, double StdError, double Lower, double Upper, double SimulationError)
    {
        public static TermRow Of(EstimateRow row, double error) => new(row.Term, row.Estimate, row.StdError, row.Lower, row.Upper, error);
    }

    private sealed record TestRow(string Test, double Statistic, int? Df, double PValue);

    private sealed record CovarianceRow(string Term, string Other, double Covariance, double Correlation);

    private sealed record FitRow(
        int Simulations, int Failed, int Points, int Summaries, double ConditionSummaries, double ConditionEstimates, NamedCell[] More);
}
