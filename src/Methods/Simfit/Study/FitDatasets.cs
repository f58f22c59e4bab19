using NatHist.Core.Compute;
using NatHist.Methods.Abc.Sampling;
using NatHist.Methods.Simfit.Estimation;
using NatHist.Methods.Simfit.Rounds;

namespace NatHist.Methods.Simfit.Study;

/// <summary>What one simulated data set gave, or else why it gave nothing.</summary>
[GenerateSerializer, Immutable]
internal sealed record DatasetFit(double[] Estimates, double[] Variances, double Adequacy, int DegreesOfFreedom, string? Failure = null)
{
    public static DatasetFit Of(LinearEstimator estimator, double[] estimates, double[] observed) =>
        new(estimates, estimator.Variances, estimator.Adequacy(observed), estimator.DegreesOfFreedom);

    public static DatasetFit Failed(string why) => new([], [], double.NaN, 0, why);
}

/// <summary>Simulates data sets at the truth, and fits each.</summary>
/// <param name="Estimator">One for all data sets; null to give each a search of its own.</param>
[GenerateSerializer, Immutable]
internal sealed record FitDatasets(RowSource AtTruth, Experiment Experiment, SearchRule Rule, LinearEstimator? Estimator)
    : IDrawWork<DatasetFit[]>
{
    public int BatchSize => Estimator is null
        ? Math.Max(1, AtTruth.BatchSize / Experiment.SimulationsInRound / (Rule.Confirm + 2))
        : AtTruth.BatchSize;

    public DatasetFit[] Run(IndexRange draws, CancellationToken cancellation)
    {
        var rows = AtTruth.Run(draws, cancellation).Chunk(AtTruth.Width);
        double[] InUse(double[] row) => Array.ConvertAll(Experiment.InUse, summary => row[AtTruth.Simulator.ParameterCount + summary]);

        return [.. rows.Select((row, index) => Fit(draws.Start + index, InUse(row), cancellation))];
    }

    private DatasetFit Fit(int dataset, double[] observed, CancellationToken cancellation)
    {
        if (!RowSource.IsUsable(observed))
        {
            return DatasetFit.Failed("A summary of the data set was undefined.");
        }

        if (Estimator is not null)
        {
            return DatasetFit.Of(Estimator, Estimator.Estimate(observed), observed);
        }

        try
        {
            // Work in this process is over by the time that its task is returned.
            var search = new Search(Experiment, Rule, new InProcessCompute(cancellation)) { Name = $"data set {dataset} " };
            var found = search.Run(observed).GetAwaiter().GetResult();
            return DatasetFit.Of(found.Last.Inversion.Estimator, found.Estimates, observed);
        }
        catch (UnfittableException error)
        {
            return DatasetFit.Failed(error.Message);
        }
    }
}
