using NatHist.Core.Mcmc;
using NatHist.Core.Numerics;
using NatHist.Core.Options;
using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Methods.Diagnostic.Hidden;
using NatHist.Methods.Diagnostic.Latent;
using NatHist.Methods.Diagnostic.Mixture;
using static NatHist.Methods.Diagnostic.Hidden.ClassShares;

namespace NatHist.Methods.Diagnostic.Bayes;

/// <summary>The tables, figures and words of a posterior.</summary>
internal sealed class BayesFindings
{
    private const int Bins = 40;
    private const int MostTracedChains = 6;
    private const double TolerableSwaps = 0.05;

    private readonly BayesDesign _design;
    private readonly BayesOptions _options;
    private readonly IReadOnlyList<ChainDraws> _chains;
    private readonly int _rank;
    private readonly Posterior[] _terms;

    /// <param name="rank">How many parameters the data alone could determine.</param>
    public BayesFindings(BayesDesign design, BayesOptions options, IReadOnlyList<ChainDraws> chains, int rank)
    {
        _design = design;
        _options = options;
        _chains = chains;
        _rank = rank;
        double[][] DrawsOf(int term) => [.. chains.Select(chain => chain.Terms[term])];

        _terms = [.. design.Model.Labels.Select((label, term) => Posterior.Of(label, DrawsOf(term), options.Level))];
    }

    private BayesModel Model => _design.Model;

    private int Parameters => Model.Likelihood.Space.Freedom;

    public AnalysisResult ToResult()
    {
        var mean = new double[_chains[0].MeanPoint.Length];
        foreach (var chain in _chains)
        {
            VectorAlgebra.AddMultiple(mean, 1.0 / _chains.Count, chain.MeanPoint);
        }

        var markers = Model.Likelihood is NormalMixture normal ? new NormalTerms(normal, mean) : null;
        var curves = markers?.Curves([.. _chains.SelectMany(chain => chain.SomePoints)]) ?? TestTerms.Curves(Model.OfTests!, mean);
        var fit = new Fit(_design.Subjects.Rows.Subjects, Parameters, _rank, _options.Chains, _options.Draws, _options.Warmup);
        ResultTable[] tables =
        [
            ResultTable.From("estimates", "Posterior means, SDs and equal-tailed limits. Class 1 is healthy, and 2 diseased.", Rows()),
            ResultTable.From("fit", "The model's parameters, how many of them data alone could determine, and the chains.", fit),
            .. Model.OfTests is { } tests ? [TestTerms.Profiles(tests, mean)] : Array.Empty<ResultTable>(),
            .. HiddenFigures.CurveTable(curves),
        ];
        return new AnalysisResult(Answer(), Method(), tables)
        {
            Warnings = [.. _design.Subjects.Warnings, .. Warnings(), .. (Model.OfTests ?? Model.Likelihood).Warnings(mean)],
            References = [.. References()],
            Figures =
            [
                .. PriorsAndPosteriors(),
                .. Populations(),
                .. markers is null ? ProfilesOfGrades(mean) : [markers.OverHistograms(_design.Subjects.Rows)],
                .. HiddenFigures.RocCurves(curves),
                Traces(),
            ],
            BulkFiles = [Draws()],
        };
    }

    private IEnumerable<Row> Rows() =>
        _terms.Select(term => term.ToRow())
            .Concat(_terms.Where(term => term.Row.Term == PrevalenceTerm).SelectMany(term => term.AsShares()));

    private string Answer()
    {
        string Words(string term, string opening) =>
            HiddenFindings.InWords(_terms.Select(found => found.Row), term, opening, _options.Level).Replace("% CI ", "% CrI ");

        return (Words(Hierarchy.MeanTerm, "The mean prevalence is") + Words(PrevalenceTerm, "The prevalence is") +
            Words(DiscreteTest.Sensitivity, "Sensitivity is") + Words(DiscreteTest.Specificity, "Specificity is") +
            Words(TestTerms.Area, "The area under the ROC curve is") +
            Words(NormalTerms.AreaDifference, "The first area less the second is")).TrimEnd();
    }

    private string Method()
    {
        var within = Model.Dependence switch
        {
            _ when Model.OfTests is null => "the markers were normal. Standardised, their means had N(0, 10²) priors, their precisions " +
                "Gamma(0.01, 0.01), and their correlation a uniform one",
            null => "the tests were independent",
            Dependence.Covariance => "the tests had a covariance that was uniform from 0 to its highest value",
            Dependence.Random => "the tests shared a normal random effect, whose loading was half-normal with scale 1",
            Dependence.Conditional => "the second test depended on the result of the first",
            _ => "the four results of the two tests had a Dirichlet prior",
        };
        var hierarchy = Model.Hierarchy is { } law
            ? $" Prevalences came from one Beta law, whose concentration had a Gamma prior of shape {law.Shape} and rate {law.Rate}."
            : "";
        var priors = _options.Prior.Length == 0
            ? "Probabilities had uniform priors, and each draw's classes were ordered by their mean results."
            : $"The priors were {string.Join(", ", _options.Prior.Select(OptionText.Format))}, and uniform on all other probabilities.";
        return $"A Bayesian model of two classes was fitted to {_design.Subjects.Rows.Subjects:N0} subjects. Within a class, {within}." +
            $"{hierarchy} {priors} Each of {_options.Chains:N0} chains of Gibbs sampling, with slice and Metropolis steps, kept " +
            $"{_options.Draws:N0} draws after {_options.Warmup:N0}. Estimates are posterior means, and limits are equal-tailed.";
    }

    private IEnumerable<string> Warnings()
    {
        if (_rank < Parameters)
        {
            yield return $"The data determine only {_rank} of the model's {Parameters} parameters, so the answer rests on the prior, " +
                "however many subjects there are. Report how it changes with --prior.";
        }

        if (_chains.Sum(chain => chain.Collapsed) is > 0 and var collapsed)
        {
            yield return $"A class was all but empty in {collapsed:N0} of {_options.Chains * _options.Draws:N0} draws, and there its " +
                "means and SDs come from the prior alone. The data may not show two classes: try diagnostic mixture --classes 1,2.";
        }

        var swapped = _chains.SelectMany(chain => chain.SomePoints).Average(point => Model.Likelihood.IsOrdered(point) ? 0.0 : 1);
        if (Math.Min(swapped, 1 - swapped) > TolerableSwaps)
        {
            yield return $"The diseased class has the healthier results in {100 * swapped:F0}% of the draws, so the estimates mix the " +
                "two classes. Give priors that tell them apart, or no --prior, which puts each draw in order.";
        }

        string[] labels = [.. _terms.Select(term => term.Row.Label)];
        foreach (var warning in ChainSummary.Warnings(labels, [.. _terms.Select(term => term.Summary)], "Raise --draws and --warmup."))
        {
            yield return warning;
        }
    }

    private IEnumerable<string> References()
    {
        var model = Model.Dependence switch
        {
            null => Model.OfTests is null ? HiddenSources.Choi : HiddenSources.Joseph,
            Dependence.Conditional => HiddenSources.Georgiadis,
            Dependence.Joint => HiddenSources.Hanson,
            _ => HiddenSources.Dendukuri,
        };
        return Model.Hierarchy is null ? [model] : new[] { model, HiddenSources.Hanson }.Distinct();
    }

    // Many populations would crowd out the tests, and have a figure of their own.
    private IEnumerable<Posterior> Shown() => _terms
        .Where(term => term.Summary.Limits.Width > 0 && (term.Row.Population is null || Model.Prevalences.Length <= 4))
        .OrderBy(term => term.Row.Class is not null)
        .Take(HiddenFigures.MostPanels);

    private Figure[] ProfilesOfGrades(double[] mean) =>
        Model.OfTests!.Tests.All(test => test.IsBinary) ? [] : [TestTerms.ProfileFigure(Model.OfTests, mean)];

    private Figure[] Populations() => Model.Prevalences.Length > 1
        ? HiddenFigures.Forest(_terms.Select(term => term.Row), "Each line is a credible interval.", PrevalenceTerm)
        : [];

    private Figure[] PriorsAndPosteriors()
    {
        Panel PanelOf(Posterior term)
        {
            var limits = term.Summary.Limits;
            var range = new Interval(limits.Lower - (0.4 * limits.Width), limits.Upper + (0.4 * limits.Width)).Intersect(term.Row.Range);
            var bars = HiddenFigures.Histogram("posterior", term.Pooled, counts: null, range, Bins);
            if (_design.PriorOf(term.Row) is not { } prior)
            {
                return new CurvePanel(term.Row.Label, "value", null, [bars]);
            }

            var x = range.Grid(2 * Bins)[1..^1];
            var line = new Curve("prior", CurveStyle.Dashed, x, Array.ConvertAll(x, new BetaLaw(prior.A, prior.B).Density));
            return new CurvePanel(term.Row.Label, "value", null, [bars, line]);
        }

        const string HowToRead = "Where a posterior lies on its prior, the data have added nothing. Only Beta priors are drawn.";
        return [new Figure("Priors and posteriors", HowToRead, [.. Shown().Select(PanelOf)])];
    }

    private Figure Traces() => new(
        "Traces",
        "Chains that have converged overlap, and none drifts.",
        [.. Shown().Select(term => ChainSummary.Trace(term.Row.Label, [.. term.Chains.Take(MostTracedChains)]))]);

    private BulkFile Draws()
    {
        static string NameOf(TermEstimate row) =>
            string.Join('.', new[] { row.Term, row.Variable, row.Population, row.Class?.ToString("D", null) }.OfType<string>());

        var chains = new double[_options.Chains * _options.Draws];
        var draws = new double[chains.Length];
        for (var row = 0; row < draws.Length; row++)
        {
            chains[row] = (row / _options.Draws) + 1;
            draws[row] = (row % _options.Draws) + 1;
        }

        var terms = _terms.Select(term => new NumberColumn(NameOf(term.Row), term.Pooled));
        return new BulkFile("draws", Table.Of("draws", [new NumberColumn("chain", chains), new NumberColumn("draw", draws), .. terms]));
    }

    private sealed record Posterior(TermEstimate Row, ChainSummary Summary, double[][] Chains, double[] Pooled)
    {
        public static Posterior Of(TermEstimate label, double[][] chains, double level)
        {
            var summary = ChainSummary.Of(chains, level);
            var row = label with { Estimate = summary.Mean, StdError = summary.StandardDeviation, Limits = summary.Limits };
            return new Posterior(row, summary, chains, [.. chains.SelectMany(chain => chain)]);
        }

        public Row ToRow() =>
            new(Row.Keys, Row.Estimate, Row.StdError, Row.Limits.Lower, Row.Limits.Upper, Summary.RHat, Summary.EffectiveSize);

        /// <summary>A prevalence as the shares of the two classes.</summary>
        public Row[] AsShares()
        {
            var diseased = Row with { Term = ShareTerm, Class = Diseased + 1 };
            var healthy = diseased with
            {
                Class = Healthy + 1,
                Estimate = 1 - Row.Estimate,
                Limits = new Interval(1 - Row.Limits.Upper, 1 - Row.Limits.Lower),
            };
            return [(this with { Row = healthy }).ToRow(), (this with { Row = diseased }).ToRow()];
        }
    }

    private sealed record Row(
        NamedCell[] Keys, double Estimate, double StdError, double Lower, double Upper, double RHat, double EffectiveSize);

    private sealed record Fit(double N, int Parameters, int Rank, int Chains, int Draws, int Warmup);
}
