using NatHist.Core.Compute;
using NatHist.Methods.Sparsity.Inference;
using NatHist.Methods.Sparsity.Laws;

namespace NatHist.Methods.Sparsity.Study;

/// <summary>The exact performance in each cell, as sums over the law of S.</summary>
[GenerateSerializer, Immutable]
internal sealed record SumOverSamples(StudyCell[] Cells, SparsityInterval[] Methods, double Level) : IReplicateWork<CellPerformance>
{
    private const double Negligible = 1e-14;

    // A wide law and the limits are both smooth in m, so a sum over every so many values misses nothing but rounding.
    private const double WidthsInDeviation = 4;
    private const double SmallestDeviationToStride = 32;

    private double Tail => (1 - Level) / 2;

    public CellPerformance Run(int index, CancellationToken cancellation)
    {
        var cell = Cells[index];
        var model = new UsualSizes();
        var stretch = UsualSizes.StretchOfSum(cell.N, cell.Lambda);
        var law = UsualSizes.SumLaw(cell.N, cell.Lambda, stretch);
        var umvues = UsualSizes.Umvues(cell.N, stretch);
        EstimatorPerformance Of(Func<long, double> estimate) => new(
            law.Expect(estimate), Math.Sqrt(law.Covariance(estimate, estimate)), law.Expect(m => Math.Pow(estimate(m) - cell.Mu, 2)));

        var t2Error = model.ErrorsAt(cell.Lambda).T2 / Math.Sqrt(cell.N);
        var coverages = Coverages(model, cell, law, cancellation);
        var widths = MeanWidths(model, cell, law, cancellation);
        return new CellPerformance(
            cell,
            Of(m => umvues[m - stretch.First]),
            new EstimatorPerformance(cell.Mu, t2Error, t2Error * t2Error),
            Of(m => model.Mu(model.Mle((double)m / cell.N))),
            [.. coverages.Zip(widths, (coverage, width) => new IntervalPerformance(coverage, width))]);
    }

    // An inverted test covers the truth just when it does not reject it, so no limit need be found.
    private double[] Coverages(SizeModel model, StudyCell cell, DiscreteLaw law, CancellationToken cancellation)
    {
        var coverages = new double[Methods.Length];
        double below = 0;
        for (var m = law.First; m <= law.Last; below += law[m++])
        {
            cancellation.ThrowIfCancellationRequested();
            if (law[m] < Negligible)
            {
                continue;
            }

            var tails = new Tails(below, law[m], 1 - below - law[m]);
            var sample = new SampleSum(model, cell.N, m);
            bool Accepts(double share) => Math.Min(tails.Below, tails.Above) + (share * tails.At) >= Tail;

            foreach (var (position, method) in Methods.Index())
            {
                coverages[position] += law[m] * method switch
                {
                    SparsityInterval.Exact => Accepts(1) ? 1 : 0,
                    SparsityInterval.MidP => Accepts(0.5) ? 1 : 0,
                    SparsityInterval.Randomised => tails.UpperCut(Tail) - tails.LowerCut(Tail),
                    _ => sample.Limits(method, Level).Contains(cell.Mu) ? 1 : 0,
                };
            }
        }

        return coverages;
    }

    private double[] MeanWidths(SizeModel model, StudyCell cell, DiscreteLaw law, CancellationToken cancellation)
    {
        var deviation = Math.Sqrt(law.Covariance(m => m, m => m));
        var stride = deviation < SmallestDeviationToStride ? 1 : (long)(deviation / WidthsInDeviation);
        var widths = new double[Methods.Length];
        for (var m = law.First; m <= law.Last; m += stride)
        {
            cancellation.ThrowIfCancellationRequested();
            if (law[m] * stride < Negligible)
            {
                continue;
            }

            var sample = new SampleSum(model, cell.N, m);
            foreach (var (position, method) in Methods.Index())
            {
                var width = method == SparsityInterval.Randomised
                    ? sample.Test.MeanRandomisedWidth(Tail)
                    : sample.Limits(method, Level).Width;
                widths[position] += law[m] * stride * width;
            }
        }

        return widths;
    }
}
