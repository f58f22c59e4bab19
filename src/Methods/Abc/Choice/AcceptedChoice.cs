using NatHist.Core.Numerics;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.Abc.Sampling;

namespace NatHist.Methods.Abc.Choice;

/// <summary>The probabilities of the models, from the simulations that were accepted.</summary>
/// <param name="Weights">Of the accepted rows in the logistic regression; null if there was none.</param>
internal sealed record AcceptedChoice(AcceptedSample Sample, ModelSet Models, int[] Accepted, double[] Probabilities, double[]? Weights)
{
    // With fewer, the standard error of a probability can pass 0.08.
    private const int FewestAccepted = 40;

    // Keeps the slopes finite when the models are separated.
    private const double SlopePenalty = 1e-6;

    private const int MostBayesFactorsPrinted = 12;

    public int Selected => Models.Best<double>(Probabilities);

    public static AcceptedChoice Of(AcceptedSample sample, ModelSet models, ChoiceRule rule, CancellationToken cancellation)
    {
        var modelOfRow = Array.ConvertAll(sample.Draws(0), model => (int)model);
        int[] accepted = [.. Enumerable.Range(0, models.Count).Select(model => modelOfRow.AsSpan().Count(model))];
        var weights = rule.Method == ChoiceMethod.Logistic ? sample.KernelWeights(rule.Kernel) : null;
        var shares = weights is null
            ? Array.ConvertAll(accepted, count => (double)count)
            : PredictedShares(sample.Offsets(), modelOfRow, weights, models.Count, cancellation);
        return new AcceptedChoice(sample, models, accepted, models.Probabilities(shares), weights);
    }

    public AnalysisResult ToResult(AbcProblem problem, Scaling scale, ICollection<string> warnings)
    {
        problem.WarnIfOutside(Sample.Ranges[1..], warnings);
        if (Sample.Rows.Count < FewestAccepted)
        {
            warnings.Add(
                $"The probabilities rest on only {Sample.Rows.Count} accepted simulations. Use more simulations or a larger --rate.");
        }

        var labels = Models.Labels;
        var selected = Selected;
        var next = Enumerable.Range(0, Models.Count).Where(model => model != selected).MaxBy(model => Probabilities[model]);
        var answer = $"The most probable model is {labels[selected]}, with probability {NumberText.Rounded(Probabilities[selected])}. " +
            $"Next is {labels[next]}, with {NumberText.Rounded(Probabilities[next])}.";
        var how = Weights is null
            ? "A model's probability is in proportion to its prior times the share of its simulations that were accepted."
            : "A weighted multinomial logistic regression of the model on the summaries gave the probabilities at the data.";
        var effectiveSize = Weights is null ? Sample.Rows.Count : Math.Pow(Weights.Sum(), 2) / VectorAlgebra.Dot(Weights, Weights);
        var rows = labels.Select((label, m) =>
            new ModelRow(label, Models.Simulations[m], Accepted[m], null, Probabilities[m], m == selected, []));
        ResultTable[] tables =
        [
            ResultTable.From("models", "Each model's simulations, those accepted, and its posterior probability.", rows),
            FitRow.Of(Sample, effectiveSize).ToTable(),
            BayesFactors(),
            AbcOutput.Scales(Sample.Axes),
        ];
        var marks = labels.Select((label, m) =>
            new IntervalMark(label, 0, Probabilities[m], Probabilities[m]) { Observed = Models.Priors[m] });
        return new AnalysisResult(answer, $"{AbcOutput.DescribeAcceptance(Sample, problem, new ScalingRule(scale))} {how}", tables)
        {
            References = [AbcReferences.Rejection],
            Figures =
            [
                new Figure(
                    "Probabilities of the models",
                    "The dot is a model's probability after seeing the summaries, and the diamond its probability before. Summaries " +
                    "that suit each model may still miss what tells them apart, so check how often the choice errs, by cross-validation.",
                    [new IntervalPanel("Posterior probability", "probability", [.. marks])]),
            ],
        };
    }

    // The prediction at the data, where every offset is 0. A model without weight is left out, and gets 0.
    private static double[] PredictedShares(
        double[][] offsets, int[] modelOfRow, double[] weights, int models, CancellationToken cancellation)
    {
        int[] present = [.. modelOfRow.Where((_, row) => weights[row] > 0).Distinct().Order()];
        var classes = Array.ConvertAll(modelOfRow, model => Math.Max(0, Array.IndexOf(present, model)));
        var lines = new MultinomialLogistic(offsets, classes, present.Length, weights, SlopePenalty).Fit(cancellation);
        var largest = lines.Max(line => line.Intercept);
        var shares = new double[models];
        foreach (var (model, line) in present.Zip(lines))
        {
            shares[model] = Math.Exp(line.Intercept - largest);
        }

        return shares;
    }

    private ResultTable BayesFactors()
    {
        var rows = from model in Enumerable.Range(0, Models.Count)
                   from against in Enumerable.Range(0, Models.Count)
                   where model != against
                   let factor = Probabilities[model] / Probabilities[against] / (Models.Priors[model] / Models.Priors[against])
                   select new BayesFactorRow(Models.Labels[model], Models.Labels[against], factor);
        var table = ResultTable.From("bayes_factors", "Posterior odds over prior odds, for each model against each other.", rows);
        return table with { IsDetail = table.Rows.Length > MostBayesFactorsPrinted };
    }

    private sealed record BayesFactorRow(string Model, string Against, double BayesFactor);
}

/// <summary>A row of the table "models".</summary>
internal sealed record ModelRow(
    string Model, int Simulations, int Accepted, int? Votes, double Probability, bool Selected, NamedCell[] More);
