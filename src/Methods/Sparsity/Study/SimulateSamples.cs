using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Core.Text;
using NatHist.Methods.Sparsity.Inference;
using NatHist.Methods.Sparsity.Laws;

namespace NatHist.Methods.Sparsity.Study;

/// <summary>What some simulated samples of one cell gave.</summary>
/// <param name="Covered">For each method, as is <paramref name="Widths"/>.</param>
[GenerateSerializer, Immutable]
internal sealed record SampleTally(Moments Umvue, Moments T2, Moments Mle, double[] Covered, double[] Widths)
{
    public SampleTally Merge(SampleTally later) => new(
        Umvue.Merge(later.Umvue),
        T2.Merge(later.T2),
        Mle.Merge(later.Mle),
        [.. Covered.Zip(later.Covered, (first, second) => first + second)],
        [.. Widths.Zip(later.Widths, (first, second) => first + second)]);

    public CellPerformance In(StudyCell cell)
    {
        EstimatorPerformance Of(Moments estimates) => new(
            estimates.Mean,
            estimates.StandardDeviation,
            (estimates.SquaredDeviations / estimates.Count) + Math.Pow(estimates.Mean - cell.Mu, 2));

        var intervals = Covered.Zip(Widths, (covered, width) => new IntervalPerformance(covered / Mle.Count, width / Mle.Count));
        return new CellPerformance(cell, Of(Umvue), Of(T2), Of(Mle), [.. intervals]);
    }
}

/// <summary>Each replicate is one block of one cell's samples.</summary>
[GenerateSerializer, Immutable]
internal sealed record SimulateSamples(StudyCell[] Cells, SparsityInterval[] Methods, double Level, int Samples, long Seed)
    : IReplicateWork<SampleTally>
{
    private const int SamplesInBlock = 500;

    public int BlocksInCell => ((Samples - 1) / SamplesInBlock) + 1;

    public SampleTally Run(int index, CancellationToken cancellation)
    {
        var cell = Cells[index / BlocksInCell];
        var model = new UsualSizes();
        var one = model.OneSizeAt(cell.Lambda).Law;
        var hazards = HazardsOf(one);
        var streams = StreamKey.For(Seed, $"sparsity study {cell.N} {NumberText.Exact(cell.Mu)}");
        var first = index % BlocksInCell * SamplesInBlock;
        var tally = new SampleTally(default, default, default, new double[Methods.Length], new double[Methods.Length]);
        for (var replicate = first; replicate < Math.Min(first + SamplesInBlock, Samples); replicate++)
        {
            cancellation.ThrowIfCancellationRequested();
            var random = streams.StreamAt(replicate);
            var uniform = random.Uniform();

            // The number of each size is binomial among those not yet given one, so a large n costs no more than a small one.
            long m = 0;
            double inverses = 0;
            for (int left = (int)cell.N, i = 0; left > 0; i++)
            {
                var count = random.Binomial(left, hazards[i]);
                left -= count;
                m += count * (one.First + i);
                inverses += count * model.Law.Inverse(one.First + i);
            }

            var sample = new SampleSum(model, cell.N, m);
            foreach (var (position, method) in Methods.Index())
            {
                var limits = sample.Limits(method, Level, uniform);
                tally.Covered[position] += limits.Contains(cell.Mu) ? 1 : 0;
                tally.Widths[position] += limits.Width;
            }

            var umvue = Umvue.Of(model, cell.N, m, UmvueAlgorithm.Direct, cancellation);
            tally = tally with { Umvue = tally.Umvue.Add(umvue), T2 = tally.T2.Add(inverses / cell.N), Mle = tally.Mle.Add(sample.Mle) };
        }

        return tally;
    }

    // The chance of each size among those at least as large.
    private static double[] HazardsOf(DiscreteLaw law)
    {
        var hazards = new double[law.Probabilities.Length];
        double onward = 0;
        for (var i = hazards.Length - 1; i >= 0; i--)
        {
            onward += law.Probabilities[i];
            hazards[i] = onward > 0 ? law.Probabilities[i] / onward : 1;
        }

        return hazards;
    }
}
