using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.Abc.Posteriors;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Models;
using NatHist.Methods.History.Simulation;

namespace NatHist.Methods.History.Inference;

/// <summary>Each observed summary beside what the fitted model would give if the study were run again.</summary>
internal sealed record PredictiveCheck(Study Study, IReadOnlyDictionary<GroupSummary, Spread> Predicted, double Level)
{
    private const int Cohorts = 1_000;

    // Simulated ages are good to about this.
    private const double SinglePrecision = 1e-5;

    /// <summary>The observed summaries that lie far outside the range of the simulated ones.</summary>
    public GroupSummary[] FarOff { get; private init; } = [];

    public ResultTable Table => ResultTable.From(
        "check",
        $"Each observed summary beside its posterior predictive median and {NumberText.Percent(Level)} interval.",
        Rows);

    public Figure[] Figures => SummaryOutput.Figures(
        Study.Groups,
        summary => Predicted[summary].ToMark("") with { Observed = summary.In(Study.Outcomes) },
        $"The diamond is what the study saw. The box holds half, and the line {NumberText.Percent(Level)}, of the cohorts " +
        "simulated from the posterior. Many diamonds off their lines mean that the model or the design does not fit.",
        title: "Predictive check");

    public string Verdict
    {
        get
        {
            var compared = Rows.Where(row => row.Inside is not null).ToList();
            return $"{compared.Count(row => row.Inside == true)} of the {compared.Count} observed summaries lie within their " +
                $"{NumberText.Percent(Level)} predictive intervals.";
        }
    }

    private IEnumerable<Row> Rows =>
        from summary in GroupSummary.AllOf(Study.Groups.Length)
        let observed = summary.In(Study.Outcomes)
        let spread = Predicted[summary]
        let inside = double.IsNaN(observed) ? (bool?)null : observed >= spread.Lower && observed <= spread.Upper
        select new Row(Study.Groups[summary.Group].Values, summary.Name, observed, spread.Median, spread.Lower, spread.Upper, inside);

    public static async Task<PredictiveCheck> Simulate(
        ICompute compute, Study study, StudyEngine engine, DiseaseModel model, ModelPosterior posterior, double level, long seed)
    {
        var work = new SimulateAtDraws(engine, model, posterior.Resample(Cohorts), StreamKey.For(seed, "history check"));
        var cohorts = await compute.Draw(new IndexRange(0, Cohorts), work).SelectMany(batch => batch).ToListAsync();

        var spreads = new Dictionary<GroupSummary, Spread>();
        var farOff = new List<GroupSummary>();
        foreach (var summary in GroupSummary.AllOf(study.Groups.Length))
        {
            double[] defined = [.. cohorts.Select(outcomes => summary.In(outcomes)).Where(double.IsFinite)];
            spreads[summary] = defined.Length == 0 ? Spread.Undefined : Spread.Of(new WeightedSample(defined), level);
            if (IsFarOff(summary.In(study.Outcomes), defined))
            {
                farOff.Add(summary);
            }
        }

        return new PredictiveCheck(study, spreads, level) { FarOff = [.. farOff] };
    }

    // A quarter of the range beyond it is some five standard deviations out, which chance does not reach even in many groups.
    private static bool IsFarOff(double observed, double[] simulated)
    {
        var range = simulated.Aggregate(Interval.Empty, (hull, value) => hull.Including(value));
        var beyond = Math.Abs(observed - range.Middle) - (range.Width / 2);
        return simulated.Length >= Cohorts / 2 && beyond > (range.Width / 4) + SinglePrecision;
    }

    private sealed record Row(
        NamedCell[] Covariates, string Summary, double Observed, double Median, double Lower, double Upper, bool? Inside);
}

/// <summary>Simulates one cohort at each vector, leaving out any that no woman could enter.</summary>
[GenerateSerializer, Immutable]
internal sealed record SimulateAtDraws(StudyEngine Engine, DiseaseModel Model, double[][] Vectors, StreamKey Key)
    : IDrawWork<GroupOutcome[][]>
{
    public int BatchSize => Math.Max(1, Engine.CohortsPerBatch / 4);

    public GroupOutcome[][] Run(IndexRange draws, CancellationToken cancellation)
    {
        var simulator = Engine.Start(Model);
        var cohorts = new List<GroupOutcome[]>();
        for (var draw = draws.Start; draw < draws.End; draw++)
        {
            cancellation.ThrowIfCancellationRequested();
            cohorts.Add(simulator.Simulate(Vectors[draw], Key.StreamAt(draw)).ToArray());
        }

        return [.. cohorts.Where(outcomes => outcomes.Length == Engine.Design.Groups.Length)];
    }
}
