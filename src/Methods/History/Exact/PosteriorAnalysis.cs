using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Mcmc;
using NatHist.Core.Options;
using NatHist.Core.Results;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Inference;
using NatHist.Methods.History.Models;
using NatHist.Methods.History.Simulation;

namespace NatHist.Methods.History.Exact;

internal sealed record PosteriorOptions : AnalysisOptions
{
    [Option($"{DesignFile.Help} A cohort needs it only for the predictive check.", "FILE")]
    public SettingsFile? Design { get; init; }

    [OptionGroup]
    public ModelOptions Disease { get; init; } = new();

    [OptionGroup]
    public PriorOptions Priors { get; init; } = new();

    [Option(ExactStudy.EffectiveSizeHelp, "N", AtLeast = 50, AtMost = 100_000)]
    public int EffectiveSize { get; init; } = 1_000;
}

/// <summary>The posterior of a disease model, from the exact likelihood of a summary table or of a cohort.</summary>
internal sealed class PosteriorAnalysis : Analysis<PosteriorOptions>
{
    public override string Name => "history posterior";

    public override string Purpose => "Infer onset and sojourn from the exact likelihood of a table or a cohort.";

    public override string DataHelp => Study.DataHelp;

    public override string Example => "milan.csv --design design.toml --covariates parous,educated,family_history --out results";

    public override IReadOnlyList<string> Columns => Study.Columns;

    public override IReadOnlyList<string> Outputs => ["estimates", "fit", "groups", "predictive", "check", "priors", "posterior"];

    protected override PreparedAnalysis Prepare(PosteriorOptions options, AnalysisInput input)
    {
        var data = ExactStudy.Read(input, options.Disease.Covariates, options.Design);
        var model = options.Disease.ModelFor(data.Study.Grouping);
        var fit = data.Prepare(JointPrior.Of(model, data.Study, options.Priors));
        return new PreparedAnalysis(compute => Run(compute, data, fit, options));
    }

    private static async Task<AnalysisResult> Run(ICompute compute, ExactStudy data, ExactFit fit, PosteriorOptions options)
    {
        var prior = fit.Prior;
        List<string> warnings = [.. data.Warnings(prior)];
        var sample = await fit.Sample(compute, options.EffectiveSize, options.Seed, warnings);
        var engine = data.Design is null ? null : StudyEngine.Choose(null, data.Design, [prior.Model], prior.TypicalOnsetSd);
        var findings = await PosteriorFindings.Of(compute, data.Study, engine, prior, sample.Pooled(), options, warnings);
        var evidence = await MarginalLikelihood.Of(compute, prior, sample, options.Seed);
        if (findings.Check?.FarOff is [var first, ..] farOff)
        {
            var others = farOff.Length > 1 ? $" and {farOff.Length - 1} more" : "";
            warnings.Add(
                $"The fit cannot reproduce {data.Study.NameOf(first)}{others}: no study simulated from the posterior comes near. " +
                "The intervals assume the model and the design, so do not trust them. See the table check, and try another --model.");
        }

        var draws = sample.Chains.Sum(chain => chain.States.Length);
        var row = new FitRow(
            $"{prior.Model.Name}",
            sample.Evaluations,
            draws,
            sample.EffectiveSize,
            sample.RHat,
            sample.Unmixed(options.EffectiveSize).Length == 0,
            evidence.Log,
            evidence.StdError);
        var caption = "Evaluations of the likelihood, draws kept, the worst mixing, and the marginal likelihood with its error.";
        var method = $"The model {prior.Model.Description} was fitted by {data.Description}. {fit.Description}" +
            (engine is null ? " There is no predictive check, which needs the screening programme in --design." : "");
        var result = findings.ToResult(method, [ResultTable.From("fit", caption, row)], adjusted: []);
        return result with
        {
            Tables = [WithMixing(result.Tables[0], sample), .. result.Tables[1..]],
            Figures = [.. result.Figures, Traces(sample)],
            References = [.. result.References, MarginalLikelihood.Reference],
            Warnings = [.. warnings],
        };
    }

    private static ResultTable WithMixing(ResultTable estimates, ChainSample sample)
    {
        IEnumerable<Cell> ByTerm(Func<ChainDiagnostics, double> figure) =>
            from row in estimates.Rows
            let free = Array.IndexOf(sample.Names, $"{row[0]}")
            select free >= 0 ? figure(sample.Mixing[free]) : default(Cell);
        return estimates
            .WithColumn("effective_size", ByTerm(mixing => Math.Floor(mixing.EffectiveSize)))
            .WithColumn("r_hat", ByTerm(mixing => mixing.RHat));
    }

    private static Figure Traces(ChainSample sample)
    {
        const int Shown = 2;
        var slowest = Enumerable.Range(0, sample.Names.Length).OrderBy(i => sample.Mixing[i].EffectiveSize).Take(Shown);
        return new Figure(
            "How the chains mixed",
            "These are the parameters that mixed most slowly. Chains that have mixed overlap, and none drifts or stays apart.",
            [.. slowest.Select(i => ChainSummary.Trace(sample.Names[i], sample.Draws[i]))]);
    }

    private sealed record FitRow(
        string Model,
        long Evaluations,
        int Draws,
        double EffectiveSize,
        double RHat,
        bool Converged,
        double LogMarginalLikelihood,
        double MonteCarloError);
}
