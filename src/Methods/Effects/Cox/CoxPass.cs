using System.Runtime.CompilerServices;
using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Optimisation;
using NatHist.Methods.Effects.Models;

namespace NatHist.Methods.Effects.Cox;

/// <summary>What each shard adds to the risk set, in the order of the shards.</summary>
[GenerateSerializer, Immutable]
internal sealed record TotalsPass(double[] Point) : IShardWork<CoxRows, RiskTotals[]>
{
    public RiskTotals[] Map(CoxRows shard, CancellationToken cancellation)
    {
        using var workspace = new Workspace();
        var risks = workspace.Zeros(shard.Slots.Length);
        Columns.Combine(shard.Predictors, Point, risks);
        RiskSums.Exponentiate(risks);
        var total = VectorAlgebra.Dot(risks, shard.Weights);
        VectorAlgebra.Multiply(risks, shard.Weights, risks);
        var second = Columns.Zeros(Point.Length, Point.Length);
        Columns.AddProducts(second, 1, [.. shard.Predictors], risks);
        return [new RiskTotals(total, Array.ConvertAll(shard.Predictors, column => VectorAlgebra.Dot(column, risks)), second)];
    }

    public RiskTotals[] Merge(RiskTotals[] earlier, RiskTotals[] later) => [.. earlier, .. later];
}

/// <summary>The log partial likelihood, the score and the information of a shard's event times.</summary>
/// <param name="Later">For each shard, the risk set that the shards of later times leave.</param>
/// <param name="TimeWeights">Multiplies each event time's score and information; null for 1.</param>
[GenerateSerializer, Immutable]
internal sealed record CoxPass(double[] Point, Ties Ties, RiskTotals[] Later, double[]? TimeWeights) : IShardWork<CoxRows, Evaluation>
{
    // The sums of r·x·xᵀ are never formed for each time. Each change enters once, weighted by the hazard of all its times.
    public Evaluation Map(CoxRows shard, CancellationToken cancellation)
    {
        using var workspace = new Workspace();
        var later = Later[shard.FirstSlot / shard.ShardSize];
        var sums = new RiskSums(shard, Point, later.Risk, workspace);
        var score = new double[Point.Length];
        var information = Columns.Zeros(Point.Length, Point.Length);
        if (shard.RowCount == 0 || !sums.IsInRange)
        {
            return new Evaluation(double.NegativeInfinity, score, information);
        }

        var times = new TimeTerms(this, shard, sums, workspace);
        var expected = workspace.Zeros(shard.Slots.Length);
        var residuals = workspace.Zeros(shard.Slots.Length);
        FillExpected(shard, sums, times, expected, residuals);
        for (var term = 0; term < score.Length; term++)
        {
            score[term] = VectorAlgebra.Dot(shard.Predictors[term], residuals) - (times.Cumulative[0] * later.First[term]);
            VectorAlgebra.AddMultiple(information[term], times.Cumulative[0], later.Second[term]);
        }

        Columns.AddProducts(information, 1, [.. shard.Predictors], expected);
        var atRisk = Array.ConvertAll(score, _ => workspace.Zeros(shard.RowCount));
        var failing = Array.ConvertAll(score, _ => workspace.Zeros(shard.RowCount));
        for (var term = 0; term < score.Length; term++)
        {
            sums.FirstMoments(shard.Predictors[term], later.First[term], atRisk[term], failing[term]);
        }

        SubtractMeans(information, atRisk, failing, times);
        return new Evaluation(sums.EventsLinear - times.LogDenominators, score, information);
    }

    public Evaluation Merge(Evaluation earlier, Evaluation later) => earlier.Plus(later);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillExpected(CoxRows shard, RiskSums sums, TimeTerms times, Span<double> expected, Span<double> residuals)
    {
        ReadOnlySpan<double> changes = sums.Changes, eventRisks = sums.EventRisks;
        ReadOnlySpan<double> cumulative = times.Cumulative, shared = times.Shared, weights = times.Weights;
        var hasEnds = shard.Ends is not null;
        if (hasEnds)
        {
            var hazards = new double[shard.RowCount];
            for (var slot = 0; slot < hazards.Length; slot++)
            {
                hazards[slot] = weights[slot] * sums.At(slot, Ties).Inverse;
            }

            new SpanSums(shard.Slots, shard.Ends!).OverTimes(hazards, expected);
        }

        for (var change = 0; change < expected.Length; change++)
        {
            var slot = shard.Slots[change];
            var hazard = hasEnds ? expected[change] : cumulative[slot];
            expected[change] = (changes[change] * hazard) - (eventRisks[change] * shared[slot]);
            residuals[change] = (shard.Events[change] * weights[slot]) - expected[change];
        }
    }

    // Σ (S₁ − fE₁)(S₁ − fE₁)ᵀ/D². Completing the square in f leaves two sums of products. S₁ and E₁ are overwritten.
    private static void SubtractMeans(
        double[][] information, ArraySegment<double>[] atRisk, ArraySegment<double>[] failing, TimeTerms times)
    {
        if (times.HasTies)
        {
            Columns.AddProducts(information, -1, failing, times.ShareSpread);
            for (var term = 0; term < atRisk.Length; term++)
            {
                VectorAlgebra.Multiply(failing[term], times.MeanShare, failing[term]);
                VectorAlgebra.AddMultiple(atRisk[term], -1, failing[term]);
            }
        }

        Columns.AddProducts(information, -1, atRisk, times.InverseSquared);
    }

    /// <summary>The <see cref="Denominators"/> of every time, each times its weight.</summary>
    private readonly ref struct TimeTerms
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public TimeTerms(CoxPass pass, CoxRows shard, RiskSums sums, Workspace workspace)
        {
            var count = shard.RowCount;
            Weights = workspace.Zeros(count);
            Cumulative = workspace.Zeros(count);
            Shared = workspace.Zeros(count);
            InverseSquared = workspace.Zeros(count);
            MeanShare = workspace.Zeros(count);
            ShareSpread = workspace.Zeros(count);
            double cumulative = 0, logs = 0;
            for (var slot = count - 1; slot >= 0; slot--)
            {
                var here = sums.At(slot, pass.Ties);
                var weight = Weights[slot] = pass.TimeWeights?[shard.FirstSlot + slot] ?? 1;
                logs += here.Log;
                Cumulative[slot] = cumulative += weight * here.Inverse;
                InverseSquared[slot] = weight * here.InverseSquared;
                if (here.Shared > 0)
                {
                    HasTies = true;
                    Shared[slot] = weight * here.Shared;
                    MeanShare[slot] = here.InverseTimesShared / here.InverseSquared;
                    ShareSpread[slot] = weight * (here.SharedSquared - (MeanShare[slot] * here.InverseTimesShared));
                }
            }

            LogDenominators = logs;
        }

        public double LogDenominators { get; }

        public bool HasTies { get; }

        public Span<double> Weights { get; }

        /// <summary>Σ 1/D over this time and the shard's earlier ones.</summary>
        public Span<double> Cumulative { get; }

        public Span<double> Shared { get; }

        public Span<double> InverseSquared { get; }

        /// <summary>The mean of f, weighted by 1/D².</summary>
        public Span<double> MeanShare { get; }

        /// <summary>Σ (f − its mean)²/D².</summary>
        public Span<double> ShareSpread { get; }
    }
}
