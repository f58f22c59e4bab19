using NatHist.Methods.Abc.Distances;
using NatHist.Methods.Abc.Sampling;

namespace NatHist.Methods.Abc.Simulators;

/// <summary>A built-in model that gives its summaries and, if there is a <paramref name="Target"/>, the distance after them.</summary>
[GenerateSerializer, Immutable]
internal sealed record BuiltInSimulator(IBuiltInModel Model, int Size, ParameterLayout Layout, MeasuredTarget? Target) : ISimulator
{
    public const string Distance = "distance";

    // In nanoseconds.
    private const double CostOfBatch = 3e7;

    public int ParameterCount => Layout.Free.Length;

    public int SummaryCount => Model.SummaryNames.Length + (Target is null ? 0 : 1);

    public int BatchSize => (int)Math.Clamp(CostOfBatch / Cost, 1, 10_000);

    private double Cost => (Model.CostOfValue * Rows * Model.Width) + (Target?.Comparison.Cost(Target.Observed, Rows) ?? 0);

    private int Rows => Target is null ? Model.RowsSummarised(Size) : Size;

    public void Simulate(SimulationBlock block)
    {
        var sample = new Sample(Model.Width, new double[Rows * Model.Width]);
        var ranges = Array.ConvertAll(Model.Parameters, parameter => parameter.Range);
        block.Fill((random, free, summaries) =>
        {
            var parameters = Layout.Complete(free);
            if (!AreAllowed(parameters, ranges))
            {
                summaries.Fill(double.NaN);
                return;
            }

            Model.Draw(parameters, random, sample.Values);
            Model.Summarise(sample.Values, summaries);
            if (Target is not null)
            {
                summaries[^1] = Target.DistanceTo(sample, block.Cancellation);
            }
        });
    }

    private static bool AreAllowed(double[] parameters, AllowedRange[] ranges)
    {
        for (var i = 0; i < parameters.Length; i++)
        {
            if (!ranges[i].Contains(parameters[i]))
            {
                return false;
            }
        }

        return true;
    }
}

/// <summary>The observed sample, and the one measure by which simulated samples are compared with it.</summary>
/// <param name="Observed">Already rounded to the grid.</param>
[GenerateSerializer, Immutable]
internal sealed record MeasuredTarget(Sample Observed, SampleComparison Comparison, double? Grid)
{
    // Energy can fall below 0 for dissimilarities that are not of negative type, and a distance cannot.
    public double DistanceTo(Sample simulated, CancellationToken cancellation) => RowSource.IsUsable(simulated.Values)
        ? Math.Max(0, Comparison.Between(Observed, simulated.OnGrid(Grid), cancellation).Values[0])
        : double.NaN;
}
