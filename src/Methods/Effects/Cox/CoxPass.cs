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
        var risks = RiskSums.Risks(new LinearFit(0, Point).SlopeTerms(shard.Predictors, shard.Slots.Length)).Times(shard.Weights);
        var second = Columns.Zeros(Point.Length, Point.Length);
        Columns.AddProducts(second, 1, shard.Predictors, risks);
        return [new RiskTotals(risks.Sum(), Array.ConvertAll(shard.Predictors, column => VectorAlgebra.Dot(column, risks)), second)];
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
        var later = Later[shard.FirstSlot / shard.ShardSize];
        var sums = new RiskSums(shard, Point, later);
        var information = Columns.Zeros(Point.Length, Point.Length);
        if (shard.RowCount == 0 || !sums.IsInRange)
        {
            return new Evaluation(double.NegativeInfinity, new double[Point.Length], information);
        }

        var times = new TimeTerms(this, shard, sums);
        var expected = new double[shard.Slots.Length];
        var residuals = new double[expected.Length];
        FillExpected(shard, sums, times, expected, residuals);

        var score = new double[Point.Length];
        for (var term = 0; term < score.Length; term++)
        {
            score[term] = VectorAlgebra.Dot(shard.Predictors[term], residuals) - (times.Cumulative[0] * later.First[term]);
            VectorAlgebra.AddMultiple(information[term], times.Cumulative[0], later.Second[term]);
        }

        Columns.AddProducts(information, 1, shard.Predictors, expected);
        SubtractMeans(shard, sums, times, later, information);
        return new Evaluation(VectorAlgebra.Dot(shard.Events, sums.Linear) - times.LogDenominators, score, information);
    }

    public Evaluation Merge(Evaluation earlier, Evaluation later) => earlier.Plus(later);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FillExpected(CoxRows shard, RiskSums sums, TimeTerms times, double[] expected, double[] residuals)
    {
        for (var change = 0; change < expected.Length; change++)
        {
            var slot = shard.Slots[change];
            expected[change] = (sums.Changes[change] * times.Cumulative[slot]) - (sums.EventRisks[change] * times.Shared[slot]);
            residuals[change] = (shard.Events[change] * times.Weights[slot]) - expected[change];
        }
    }

    // Σ (S₁ − fE₁)(S₁ − fE₁)ᵀ/D², where S₁ and E₁ sum r·x. Completing the square in f leaves two sums of products.
    private static void SubtractMeans(CoxRows shard, RiskSums sums, TimeTerms times, RiskTotals later, double[][] information)
    {
        double[][] atRisk = [.. shard.Predictors.Select((column, term) => sums.Running(column.Times(sums.Changes), later.First[term]))];
        if (times.HasTies)
        {
            var failing = Array.ConvertAll(shard.Predictors, column => sums.BySlot(column.Times(sums.EventRisks)));
            Columns.AddProducts(information, -1, failing, times.ShareSpread);
            for (var term = 0; term < atRisk.Length; term++)
            {
                VectorAlgebra.AddMultiple(atRisk[term], -1, failing[term].Times(times.MeanShare));
            }
        }

        Columns.AddProducts(information, -1, atRisk, times.InverseSquared);
    }

    /// <summary>The <see cref="Denominators"/> of every time, each times its weight.</summary>
    private sealed class TimeTerms
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public TimeTerms(CoxPass pass, CoxRows shard, RiskSums sums)
        {
            var count = shard.RowCount;
            Weights = new double[count];
            Cumulative = new double[count];
            Shared = new double[count];
            InverseSquared = new double[count];
            MeanShare = new double[count];
            ShareSpread = new double[count];
            var cumulative = 0.0;
            for (var slot = count - 1; slot >= 0; slot--)
            {
                var here = sums.At(slot, pass.Ties);
                var weight = Weights[slot] = pass.TimeWeights?[shard.FirstSlot + slot] ?? 1;
                LogDenominators += here.Log;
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
        }

        public double LogDenominators { get; }

        public bool HasTies { get; }

        public double[] Weights { get; }

        /// <summary>Σ 1/D over this time and the shard's earlier ones.</summary>
        public double[] Cumulative { get; }

        public double[] Shared { get; }

        public double[] InverseSquared { get; }

        /// <summary>The mean of f, weighted by 1/D².</summary>
        public double[] MeanShare { get; }

        /// <summary>Σ (f − its mean)²/D².</summary>
        public double[] ShareSpread { get; }
    }
}
