using NatHist.Core.Compute;

namespace NatHist.Core.Regression;

/// <summary>The data of a generalised linear model, by column. The intercept is implied.</summary>
/// <param name="Response">For a binomial model, the number of successes.</param>
[GenerateSerializer, Immutable]
internal sealed record GlmRows(double[][] Predictors, double[] Response) : IShardable<GlmRows>
{
    public const int UsualShardSize = 65_536;

    /// <summary>Of a binomial model; null for one trial in each row.</summary>
    [Id(0)]
    public double[]? Trials { get; init; }

    /// <summary>How many rows each stands for, which may be 0; null for one.</summary>
    [Id(1)]
    public double[]? Weights { get; init; }

    /// <summary>Added to the linear predictor.</summary>
    [Id(2)]
    public double[]? Offset { get; init; }

    [Id(3)]
    public int ShardSize { get; init; } = UsualShardSize;

    public int RowCount => Response.Length;

    public GlmRows Slice(IndexRange rows) => this with
    {
        Predictors = Array.ConvertAll(Predictors, column => column[rows.Start..rows.End]),
        Response = Response[rows.Start..rows.End],
        Trials = Trials?[rows.Start..rows.End],
        Weights = Weights?[rows.Start..rows.End],
        Offset = Offset?[rows.Start..rows.End],
    };

    /// <summary>The same data with weights given and no trials: a binomial response becomes a share, weighted by its trials.</summary>
    public GlmRows PerTrial()
    {
        double[] weights = Weights ?? [.. Enumerable.Repeat(1.0, RowCount)];
        if (Trials is not { } trials)
        {
            return this with { Weights = weights };
        }

        var shares = new double[RowCount];
        var trialWeights = new double[RowCount];
        for (var row = 0; row < shares.Length; row++)
        {
            shares[row] = trials[row] > 0 ? Response[row] / trials[row] : 0;
            trialWeights[row] = weights[row] * trials[row];
        }

        return this with { Response = shares, Weights = trialWeights, Trials = null };
    }
}
