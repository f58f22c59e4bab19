using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Randomness;
using NatHist.Core.Results;
using NatHist.Methods.Diagnostic.Hidden;

namespace NatHist.Methods.Diagnostic.Bayes;

internal sealed class BayesAnalysis : Analysis<BayesOptions>
{
    // A chain's draws travel in one message, and all draws are held at once.
    private const long MostValuesOfAChain = 10_500_000;
    private const long MostValues = 100_000_000;

    // A jump costs a fraction of a sweep, and helps most along the ridge of a model that is not identifiable.
    private const int JumpsOnARidge = 4;

    public override string Name => "diagnostic bayes";

    public override string Purpose => "Estimate prevalence and accuracy with no gold standard, from data and priors.";

    public override string DataHelp => "One row for each subject, with a column for each test or marker. A result may be missing.";

    public override string Example => "results.csv --tests stool,serology --prior sensitivity.stool=4.4:13.3,specificity.stool=71:3.8";

    public override IReadOnlyList<string> Columns => [];

    public override IReadOnlyList<string> Outputs => ["estimates", "fit", "profiles", "curve", "draws"];

    public override bool ReadsCounts => true;

    protected override PreparedAnalysis Prepare(BayesOptions options, AnalysisInput input)
    {
        var design = BayesDesign.Read(input.Data, options);
        var terms = design.Model.Labels.Length;
        var mostDraws = Math.Min(MostValuesOfAChain, MostValues / options.Chains) / terms;
        return options.Draws <= mostDraws
            ? new PreparedAnalysis(compute => Run(compute, design, options))
            : throw new InputException(
                $"--draws {options.Draws:N0} is too many for {terms:N0} terms in {options.Chains} chains. Give at most {mostDraws:N0}.");
    }

    private static async Task<AnalysisResult> Run(ICompute compute, BayesDesign design, BayesOptions options)
    {
        var rows = design.Markers ?? await CountPatterns.In(design.Subjects.Rows, compute);
        var likelihood = design.Model.Likelihood;
        var rank = Identifiability.Rank(likelihood, rows);
        var isIdentifiable = rank == likelihood.Space.Freedom;
        var start = await ChainStart.Find(compute, design, rows, isIdentifiable, options.Seed);

        compute.BeginStage("Markov chains", options.Chains);
        var jumps = design.Markers is not null || Ridge.IsIn(design.Model) ? 0 : isIdentifiable ? 1 : JumpsOnARidge;
        var key = StreamKey.For(options.Seed, "diagnostic chains");
        var work = new RunChain(design.Model, rows, start, jumps, options.Warmup, options.Draws, key);
        var chains = await compute.Replicate(options.Chains, work);
        return new BayesFindings(design, options, chains, rank).ToResult();
    }
}
