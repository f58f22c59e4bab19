using NatHist.Core;
using NatHist.Core.Options;
using NatHist.Core.Tables;
using NatHist.Methods.Diagnostic.Hidden;
using NatHist.Methods.Diagnostic.Latent;
using NatHist.Methods.Diagnostic.Mixture;
using static NatHist.Methods.Diagnostic.Hidden.ClassShares;

namespace NatHist.Methods.Diagnostic.Bayes;

/// <summary>The subjects, the model and the priors that the options of <c>bayes</c> describe, checked against each other.</summary>
/// <param name="Markers">Their standardised rows; null for tests.</param>
internal sealed record BayesDesign(Subjects Subjects, Patterns? Markers, BayesModel Model, Priors Priors)
{
    public static BayesDesign Read(Table data, BayesOptions options)
    {
        if (options.Tests.Length > 0 == options.Markers.Length > 0)
        {
            throw new InputException("Give --tests for binary or graded results, or --markers for continuous ones, but not both.");
        }

        if (options.Hierarchy is not null && options.Population is null)
        {
            throw new InputException("--hierarchy is a law of the populations' prevalences. Name their column with --population.");
        }

        return options.Tests.Length > 0 ? OfTests(data, options) : OfMarkers(data, options);
    }

    /// <summary>The prior of a term where it is a Beta law, and otherwise null.</summary>
    public BetaPrior? PriorOf(TermEstimate term)
    {
        var isSecond = term.Variable is not null && term.Variable == Model.OfTests?.Tests.ElementAtOrDefault(1)?.Name;
        var latent = term.Term == DiscreteTest.Sensitivity ? Diseased : Healthy;
        switch (term.Term)
        {
            case PrevalenceTerm when Model.Hierarchy is null:
                return Priors.Beta($"{PrevalenceTerm}.{term.Population}", PrevalenceTerm);
            case Hierarchy.MeanTerm:
                return Model.Hierarchy!.Mean;
            case DiscreteTest.Sensitivity or DiscreteTest.Specificity when Model.Dependence is Dependence.Joint:
                var cells = JointShapes(Priors, latent);
                var positive = cells[0] + cells[isSecond ? 2 : 1];
                var prior = new BetaPrior(positive, cells.Sum() - positive);
                return latent == Diseased ? prior : prior.Mirrored;
            case DiscreteTest.Sensitivity or DiscreteTest.Specificity when !(isSecond && Model.Dependence is Dependence.Conditional):
                return Priors.Beta($"{term.Term}.{term.Variable}");
            default:
                return null;
        }
    }

    private static BayesDesign OfMarkers(Table data, BayesOptions options)
    {
        if (options.Markers.Length > 2)
        {
            throw new InputException(
                $"--markers takes one marker or two here, not {options.Markers.Length}. diagnostic mixture takes more.");
        }

        if (options.Dependence is not null || options.Positive.Length > 0 || options.Levels.Length > 0)
        {
            throw new InputException("--dependence, --positive and --levels are for --tests. Leave them out with --markers.");
        }

        var (subjects, markers, rows) = MarkerData.Read(data, options, options.Markers, options.Population);
        var priors = new Priors(options.Prior, PrevalenceNames(subjects, options));
        var likelihood = new NormalMixture(new ClassShares(2, subjects.Populations), markers, options.Direction);
        return new BayesDesign(subjects, rows, ModelOf(likelihood, [], priors, subjects, options), priors);
    }

    private static BayesDesign OfTests(Table data, BayesOptions options)
    {
        var (tests, subjects) = TestReader.Read(data, options, repeats: []);
        if (options.Dependence is { } dependence)
        {
            var option = $"--dependence {OptionText.Format(dependence)}";
            LatentDesign.RequireBinary(option, tests);
            if (tests.Length < 2 || (tests.Length > 2 && dependence != Dependence.Random))
            {
                throw new InputException($"{option} is not for {tests.Length} of --tests. Give two or, with --dependence random, more.");
            }
        }

        var priors = new Priors(options.Prior, [.. PrevalenceNames(subjects, options), .. TestNames(tests, options.Dependence)]);
        TestPair[] pairs = options.Dependence is null or Dependence.Random ? [] : [new TestPair(0, 1)];
        var marginal = new LatentClassModel(new ClassShares(2, subjects.Populations), tests, pairs, options.Direction);
        HiddenModel likelihood = options.Dependence is Dependence.Random ? new RandomEffectModel(marginal, RandomEffect.Common) : marginal;
        BetaPrior[][] classPriors = [.. Enumerable.Range(0, 2).Select(latent => ClassPriors(tests, latent, priors, options.Dependence))];
        return new BayesDesign(subjects, null, ModelOf(likelihood, classPriors, priors, subjects, options), priors);
    }

    private static BayesModel ModelOf(
        HiddenModel likelihood, BetaPrior[][] classPriors, Priors priors, Subjects subjects, BayesOptions options)
    {
        var prevalences =
            Array.ConvertAll(subjects.Populations, population => priors.Beta($"{PrevalenceTerm}.{population}", PrevalenceTerm));
        var gamma = priors.Shapes(Hierarchy.ConcentrationTerm) ?? [2, 0.2];
        var hierarchy = options.Hierarchy is null ? null : new Hierarchy(priors.Beta(Hierarchy.MeanTerm), gamma[0], gamma[1]);
        return new BayesModel(likelihood, options.Dependence, prevalences, classPriors, hierarchy, Relabels: options.Prior.Length == 0);
    }

    private static string[] PrevalenceNames(Subjects subjects, BayesOptions options) =>
        options.Hierarchy is null ? LatentDesign.PrevalenceNames(subjects) : [Hierarchy.MeanTerm, Hierarchy.ConcentrationTerm];

    private static IEnumerable<string> TestNames(DiscreteTest[] tests, Dependence? dependence) => dependence switch
    {
        Dependence.Joint => Priors.ClassNames,
        Dependence.Conditional =>
            tests[0].TermNames.Concat(Priors.ClassNames.SelectMany(name => new[] { $"lambda.{name}", $"gamma.{name}" })),
        _ => tests.SelectMany(test => test.TermNames),
    };

    private static double[] JointShapes(Priors priors, int latent) => priors.Shapes(Priors.ClassNames[latent]) ?? [1, 1, 1, 1];

    // The user's priors are on the chance of a right result, and the laws' on that of a positive one.
    private static BetaPrior[] ClassPriors(DiscreteTest[] tests, int latent, Priors priors, Dependence? dependence)
    {
        BetaPrior OfPositive(string name) => latent == Diseased ? priors.Beta(name) : priors.Beta(name).Mirrored;
        IEnumerable<BetaPrior> OfTest(DiscreteTest test) => test.IsBinary
            ? [OfPositive($"{(latent == Diseased ? DiscreteTest.Sensitivity : DiscreteTest.Specificity)}.{test.Name}")]
            : IndependentLaw.UniformOver(test.Levels.Length);

        var lambda = OfPositive($"lambda.{Priors.ClassNames[latent]}");
        var gamma = OfPositive($"gamma.{Priors.ClassNames[latent]}");
        return dependence switch
        {
            Dependence.Joint => ConditionalLaw.OfDirichlet(JointShapes(priors, latent)),
            Dependence.Conditional when latent == Diseased => [.. OfTest(tests[0]), gamma, lambda],
            Dependence.Conditional => [.. OfTest(tests[0]), lambda, gamma],
            Dependence.Covariance => [.. tests.SelectMany(OfTest), BetaPrior.Uniform],
            _ => [.. tests.SelectMany(OfTest)],
        };
    }
}
