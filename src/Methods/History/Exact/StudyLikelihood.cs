using NatHist.Core;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Law;
using NatHist.Methods.History.Likelihood;
using NatHist.Methods.History.Models;
using NatHist.Methods.History.Simulation;

namespace NatHist.Methods.History.Exact;

/// <summary>The log-likelihood at a model's whole vector, which must be possible. It serves one thread.</summary>
internal delegate double LogLikelihood(double[] parameters);

/// <summary>The exact likelihood of DATA under one model.</summary>
internal interface IStudyLikelihood
{
    /// <summary>Evaluations in one unit of work, which then takes a few seconds at most.</summary>
    int EvaluationsPerUnit { get; }

    /// <summary>A sampler gives up once it has spent this many evaluations for each effective draw that is wanted.</summary>
    int MostEvaluationsPerDraw { get; }

    LogLikelihood Start(CancellationToken cancellation);
}

/// <summary>The chance of a summary table's counts and medians, from the law of what the design observes.</summary>
[GenerateSerializer, Immutable]
internal sealed record TableLikelihood(StudyDesign Design, DiseaseModel Model, GroupOutcome[] Observed) : IStudyLikelihood
{
    public int EvaluationsPerUnit => (int)Math.Clamp(500_000_000 / (DesignSums.Of(Design).Lattices[0].Pairs * Observed.Length), 10, 20_000);

    public int MostEvaluationsPerDraw => 1_000;

    /// <summary>Refuses a table that the design could not give under any disease.</summary>
    public static void RequirePossible(Study study, StudyDesign design)
    {
        StudyEngine.RequireLattice(design, "Use history abc");

        // This disease can be diagnosed in either way at any age at which the design could see it.
        var broad = new DiseaseModel(new ModelName(OnsetFamily.Normal, SojournFamily.Constant), [], []);
        var law = StudyLaw.For(design with { Groups = Array.ConvertAll(design.Groups, group => group with { TermValues = [] }) }, broad);
        law.Compute([60, 30, 0.5, -2, 0.5, 0]);
        var rounding = RowChance.RoundingOf(study.Outcomes);
        foreach (var (group, observed) in study.Outcomes.Index())
        {
            var row = new RowChance(observed, rounding);
            var impossible = !double.IsFinite(row.LogChanceByScreen(law.Groups[group])) ? SummaryKind.MedianAgeScreen
                : !double.IsFinite(row.LogChanceBySymptoms(law.Groups[group])) ? SummaryKind.MedianAgeSymptoms
                : (SummaryKind?)null;
            if (impossible is { } kind)
            {
                var how = kind == SummaryKind.MedianAgeScreen ? "screened" : "followed";
                throw new InputException(
                    $"{study.Source} has {study.NameOf(new GroupSummary(group, kind))} = {observed[kind]}, but by --design no woman is " +
                    $"{how} at that age, so the table has no chance at all. Correct the table, or the ages in the design.");
            }
        }
    }

    public LogLikelihood Start(CancellationToken cancellation)
    {
        var law = StudyLaw.For(Design, Model);
        var rounding = RowChance.RoundingOf(Observed);
        var rows = Array.ConvertAll(Observed, observed => new RowChance(observed, rounding));
        return parameters =>
        {
            cancellation.ThrowIfCancellationRequested();
            law.Compute(parameters);
            var total = 0.0;
            for (var group = 0; group < rows.Length; group++)
            {
                total += rows[group].LogChance(law.Groups[group]);
            }

            return total;
        };
    }
}

/// <summary>The chance of every woman's record. A chain holds all the women, so that a step needs no message.</summary>
[GenerateSerializer, Immutable]
internal sealed record CohortLikelihood(Women Women, DiseaseModel Model) : IStudyLikelihood
{
    public int EvaluationsPerUnit => Math.Clamp(5_000_000 / Women.RowCount, 5, 5_000);

    public int MostEvaluationsPerDraw => Math.Clamp(2_000_000 / Women.RowCount, 60, 1_000);

    public LogLikelihood Start(CancellationToken cancellation) => parameters =>
    {
        var total = 0.0;
        void Add(int woman, double logLikelihood, ReadOnlySpan<double> score) => total += Women.Weights[woman] * logLikelihood;
        return new WomenLikelihood(Model, parameters).TryEvaluate(Women, Add, cancellation) ? total : double.NegativeInfinity;
    };
}
