using NatHist.Methods.Abc.Sampling;
using NatHist.Methods.History.Simulation;

namespace NatHist.Methods.History.Inference;

/// <summary>The study as a simulator for ABC: from the free parameters to what the metric compares.</summary>
[GenerateSerializer, Immutable]
internal sealed record StudySimulator(FreePrior Prior, StudyMetric Metric, StudyEngine Engine) : ISimulator
{
    public int ParameterCount => Prior.Free.Length;

    public int SummaryCount => Metric.Summaries.Length;

    public int BatchSize => Engine.CohortsPerBatch;

    public void Simulate(SimulationBlock block)
    {
        var simulate = Metric.Start(Engine, Prior.Joint.Model);
        var vector = new double[Prior.Joint.Priors.Length];
        block.Fill((random, parameters, summaries) =>
        {
            Prior.Complete(parameters, vector);
            simulate(random, vector, summaries);
        });
    }
}
