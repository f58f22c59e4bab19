using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Options;
using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Core.Text;
using NatHist.Methods.Effects.Cox;
using NatHist.Methods.Effects.Data;
using NatHist.Methods.Effects.Models;

namespace NatHist.Methods.Effects.Regress;

internal sealed record RegressOptions : RegressionOptions
{
    [Option("Columns that explain the response. a*b is a product, and a*a a square.", "TERM,...", Required = true, NamesColumns = true)]
    public string[] Terms { get; init; } = [];
}

internal sealed class RegressAnalysis : Analysis<RegressOptions>
{
    public override string Name => "effects regress";

    public override string Purpose => "Fit a linear, logistic, probit, Poisson, Cox, exponential or ordinal regression.";

    public override string DataHelp => "One row for each subject, with the response and the columns of --terms.";

    public override string Example => "cohort.csv --time years --event died --terms smoker,age,age*age";

    public override IReadOnlyList<string> Columns => [];

    public override IReadOnlyList<string> Outputs => ["estimates", "fit", "tests"];

    public override bool ReadsCounts => true;

    public override IReadOnlyList<string>? ColumnsInUse(AnalysisOptions options) =>
        [.. base.ColumnsInUse(options)!, .. ((RegressOptions)options).Terms.SelectMany(Split)];

    protected override PreparedAnalysis Prepare(RegressOptions options, AnalysisInput input)
    {
        var products = Array.ConvertAll(options.Terms, term => ColumnsOf(term, input.Data));
        var sorted = products.Select(product => string.Join('*', product.Order(StringComparer.OrdinalIgnoreCase)));
        Role.RequireDistinct(Role.Of("terms", sorted));
        var columns = products.SelectMany(product => product).DistinctBy(Names.Normalise);
        var subjects = new Subjects(input.Data, options, [.. Role.Of("terms", columns)]);
        var predictors = Array.ConvertAll(products, product => Array.ConvertAll(product, subjects.Predictor));
        var factors = predictors.Select(product => product.Select(predictor => predictor.Terms.AsEnumerable()));
        Term[] terms = [.. factors.SelectMany(product => product.Aggregate(Multiply)).Take(Predictor.MostTerms + 1)];
        if (terms.Length > Predictor.MostTerms)
        {
            throw new InputException(
                $"--terms gives more than {Predictor.MostTerms} terms, which is the limit. Merge levels, or name fewer.");
        }

        subjects.RequireEvents();
        var baselines = new Baselines(predictors.SelectMany(product => product).DistinctBy(predictor => Names.Normalise(predictor.Name)));
        return new PreparedAnalysis(compute => Run(subjects, terms, baselines, options, compute));
    }

    private static string[] Split(string term) => term.Split('*', StringSplitOptions.TrimEntries);

    // The name of a column may itself hold a star.
    private static string[] ColumnsOf(string term, Table data) =>
        data.Has(term) ? [term]
        : Split(term) is var columns && !columns.Contains("") ? columns
        : throw new InputException($"--terms: '{Names.Shorten(term)}' is not a product. Write a*b, with one star between two columns.");

    private static IEnumerable<Term> Multiply(IEnumerable<Term> firsts, IEnumerable<Term> seconds) =>
        from first in firsts
        from second in seconds
        select new Term($"{first.Name}*{second.Name}", first.Values.Times(second.Values));

    private static async Task<AnalysisResult> Run(
        Subjects subjects, Term[] terms, Baselines baselines, RegressOptions options, ICompute compute)
    {
        compute.BeginStage("Fitting");
        var names = Array.ConvertAll(terms, term => term.Name);
        var columns = Array.ConvertAll(terms, term => term.Values);
        var fitted = await FittedModel.Of(subjects.Response, columns, subjects.Counts, compute);
        fitted.Fit.Require($"The {subjects.Response.Model.InWords()} of {subjects.ResponseName}", names);

        var withoutTerms = fitted.Cox?.NullLogLikelihood
            ?? (await FittedModel.Of(subjects.Response, [], subjects.Counts, compute)).Fit.LogLikelihood;
        var ratio = TestRow.OfChiSquare("likelihood_ratio", Math.Max(0, 2 * (fitted.Fit.LogLikelihood - withoutTerms)), terms.Length);
        var proportional = fitted.Cox is { } cox ? await ProportionalHazards.Tests(cox, names) : [];
        var result = new RegressFindings(subjects, fitted, names, baselines, options).ToResult([ratio, .. proportional]);
        return result with { Warnings = [.. result.Warnings, .. FitWarnings.Of(fitted, columns, subjects.Counts)] };
    }
}
