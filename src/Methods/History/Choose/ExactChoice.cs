using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.Abc.Choice;
using NatHist.Methods.History.Exact;

namespace NatHist.Methods.History.Choose;

/// <summary>The probabilities of models, from their marginal likelihoods.</summary>
internal sealed record ExactChoice(ExactStudy Data, ExactFit[] Fits, ModelSet Models, HistoryChooseOptions Options)
{
    public static PreparedAnalysis Prepare(HistoryChooseOptions options, AnalysisInput input)
    {
        var unused = options switch
        {
            { Engine: not null } => "--engine",
            { Metric: not 1 } => "--metric",
            { Lda: true } => "--lda",
            { Epsilon: not null } => "--epsilon",
            { Rate.Length: > 1 } => "the list in --rate",
            _ => null,
        };
        if (unused is not null)
        {
            throw new InputException($"--method exact simulates nothing, so {unused} has no meaning. Leave it out.");
        }

        var data = ExactStudy.Read(input, options.Disease.Covariates, options.Design);
        var fits = Array.ConvertAll(CandidateModels.PriorsOf(data.Study, options), data.Prepare);
        var labels = Array.ConvertAll(options.Models, name => name.ToString());
        var models = ModelSet.Of(labels, Array.ConvertAll(labels, _ => 1), options.ModelPrior);
        return new PreparedAnalysis(new ExactChoice(data, fits, models, options).Run);
    }

    // By the delta method: ∂p(m)/∂ ln Z(j) = p(m)·(1(m = j) − p(j)), and the models' errors are independent.
    private static double ErrorOfProbability(int model, double[] probabilities, List<MarginalLikelihood> evidence)
    {
        var parts = evidence.Select((z, j) => ((j == model ? 1 : 0) - probabilities[j]) * z.StdError);
        return probabilities[model] * Math.Sqrt(parts.Sum(part => part * part));
    }

    private async Task<AnalysisResult> Run(ICompute compute)
    {
        List<string> warnings = [.. Data.Warnings(Fits[0].Prior)];
        var evidence = new List<MarginalLikelihood>();
        var mixing = new List<FitRow>();
        foreach (var (fit, label) in Fits.Zip(Models.Labels))
        {
            var sample = await fit.Sample(compute, Options.EffectiveSize, Options.Seed, warnings);
            var converged = sample.Unmixed(Options.EffectiveSize).Length == 0;
            evidence.Add(await MarginalLikelihood.Of(compute, fit.Prior, sample, Options.Seed));
            mixing.Add(new FitRow(label, fit.Target.Dimension, sample.Evaluations, sample.EffectiveSize, sample.RHat, converged));
        }

        var highest = evidence.Max(z => z.Log);
        var probabilities = Models.Probabilities([.. evidence.Select(z => Math.Exp(z.Log - highest))]);
        var selected = Models.Best<double>(probabilities);
        var next = Enumerable.Range(0, Models.Count).Where(model => model != selected).MaxBy(model => probabilities[model]);
        ModelRow[] rows =
        [
            .. from m in Enumerable.Range(0, Models.Count)
               let error = ErrorOfProbability(m, probabilities, evidence)
               select new ModelRow(Models.Labels[m], evidence[m].Log, evidence[m].StdError, probabilities[m], error, m == selected),
        ];
        ResultTable[] tables =
        [
            ResultTable.From("models", "Each model's marginal likelihood and posterior probability, with their Monte Carlo errors.", rows),
            ResultTable.From("fit", "Each model's evaluations of the likelihood, and the worst mixing among its parameters.", mixing),
            BayesFactors(evidence),
        ];
        var answer = $"{rows[selected].Model} is the most probable model, at {NumberText.Rounded(probabilities[selected])}. " +
            $"Next is {rows[next].Model}, at {NumberText.Rounded(probabilities[next])}. These probabilities depend on each model's priors.";
        var method = $"{Models.Count} models were compared by {Data.Description}. For each model, {Fits[0].Description} " +
            "Its marginal likelihood came from bridge sampling between the chains and that mixture.";
        return new AnalysisResult(answer, method, tables)
        {
            Warnings = [.. warnings],
            References = [ModelledStudy.Reference, MarginalLikelihood.Reference],
            Figures = [Figure(rows)],
        };
    }

    private ResultTable BayesFactors(List<MarginalLikelihood> evidence)
    {
        var rows = from model in Enumerable.Range(0, Models.Count)
                   from against in Enumerable.Range(0, Models.Count)
                   where model != against
                   let log = evidence[model].Log - evidence[against].Log
                   let error = double.Hypot(evidence[model].StdError, evidence[against].StdError)
                   select new BayesFactorRow(Models.Labels[model], Models.Labels[against], Math.Exp(log), log, error);
        var table = ResultTable.From("bayes_factors", "Ratios of marginal likelihoods, with the errors of their logarithms.", rows);
        return table with { IsDetail = Models.Count > 4 };
    }

    private Figure Figure(ModelRow[] rows)
    {
        var marks = rows.Select((row, m) =>
            new IntervalMark(row.Model, 0, row.Probability, row.Probability) { Observed = Models.Priors[m] });
        return new Figure(
            "Probabilities of the models",
            "The dot is a model's probability after seeing the data, and the diamond its probability before. A wider prior lowers a " +
            "model's probability, and the best of these models may still fit badly: see the predictive check of history posterior.",
            [new IntervalPanel("Posterior probability", "probability", [.. marks])]);
    }

    private sealed record ModelRow(
        string Model, double LogMarginalLikelihood, double MonteCarloError, double Probability, double ProbabilityError, bool Selected);

    private sealed record FitRow(string Model, int Parameters, long Evaluations, double EffectiveSize, double RHat, bool Converged);

    private sealed record BayesFactorRow(string Model, string Against, double BayesFactor, double LogBayesFactor, double MonteCarloError);
}
